"""The one reader of times, zones and durations, for `interp` and the accessors alike.

Times are read as datetime64, in UTC if they have a zone. The zone is found apart, by `zones`.
"""

import datetime
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._base.checks import is_instance
from .._containers import frames

_SECONDS = {"weeks": 604_800, "days": 86_400, "hours": 3_600, "minutes": 60, "seconds": 1}
_NANOSECONDS = {name: seconds * 10**9 for name, seconds in _SECONDS.items()}
_NANOSECONDS |= {"milliseconds": 10**6, "microseconds": 10**3, "nanoseconds": 1}
_ISO_PART = r"(?:(?P<{}>\d+(?:\.\d+)?){})?"
_ISO_DURATION = "P{}{}(?:T{}{}{})?".format(*(_ISO_PART.format(k, k[0].upper()) for k in _SECONDS))


def plain(item: Any) -> Any:
    """Return a time or duration of Python or pandas as numpy's, and anything else as it is."""
    if hasattr(item, "to_numpy"):  # pandas keeps nanoseconds
        return item.to_numpy()
    if isinstance(item, datetime.datetime) and item.tzinfo is not None:
        item = item.astimezone(datetime.UTC).replace(tzinfo=None)
    if isinstance(item, datetime.date):
        return np.datetime64(item)
    return np.timedelta64(item) if isinstance(item, datetime.timedelta) else item


def unit(time: Any) -> str:
    """Return the unit, such as "ns", of numpy's times or of their dtype."""
    return np.datetime_data(getattr(time, "dtype", time))[0]


def zones(times: Any) -> list[Any]:
    """Return the zone of each time, or one for a whole column: None if it has none.

    NaT and an empty column have no say.
    """
    if not isinstance(times, Iterable):
        if hasattr(times, "columns"):  # an Arrow table
            return zones(times.columns)
        return [getattr(times, "tzinfo", None)] if times == times else []
    dtype = _item_dtype(times)
    if dtype is not None and getattr(dtype, "kind", "M") != "O":
        return [] if _is_empty(times) else [frames.zone(dtype)]
    items = times if dtype is None else np.asarray(times).flat
    return [each for item in items for each in zones(item)]


def _is_empty(column: Any) -> bool:
    return 0 in column.shape if hasattr(column, "shape") else len(column) == 0


def zone(column: Any) -> Any:
    """Return the zone that a column's dtype states, or None."""
    return frames.zone(_item_dtype(column))


def _item_dtype(column: Any) -> Any:
    """Return the dtype of a column's items, however Arrow or Polars has encoded or nested them."""
    dtype = getattr(column, "dtype", None)
    if dtype is None:
        dtype = getattr(column, "type", None)
    dtype = getattr(dtype, "pyarrow_dtype", dtype)
    while (inner := getattr(dtype, "value_type", getattr(dtype, "inner", None))) is not None:
        dtype = inner
    return dtype


class Length(NamedTuple):
    """A duration, and whether it was given in days or weeks, which follow the local clock."""

    duration: Any
    is_in_days: bool


def duration(value: Any) -> Any:
    """Return a duration as numpy's, and anything else as it is. Days of a calendar are none."""
    fixed = length(value)
    return plain(value) if fixed is None or fixed.is_in_days else fixed.duration


def length(value: Any) -> Length | None:
    """Read a pandas offset or ISO 8601 text, such as "PT2H". Return None unless it is fixed."""
    counts = _counts(value)
    if not counts or not counts.keys() <= _NANOSECONDS.keys():
        return None
    total = round(sum(Fraction(count) * _NANOSECONDS[part] for part, count in counts.items()))
    is_in_days = counts.keys() <= {"weeks", "days"}
    for name, size in (("s", 10**9), ("ms", 10**6), ("us", 10**3), ("ns", 1)):
        if total % size == 0 and abs(total // size) < 2**63:
            return Length(np.array(total // size, f"m8[{name}]")[()], is_in_days)
    return None


def _counts(value: Any) -> dict[str, Any]:
    """Return how many weeks, days, hours and so on an offset or ISO text holds."""
    if isinstance(value, str):  # pandas reads "P1M" as a minute, and misreads "PT1.5H"
        match = re.fullmatch(_ISO_DURATION, value)
        return {part: count for part, count in match.groupdict().items() if count} if match else {}
    if not is_instance(value, "pandas.tseries.offsets", "BaseOffset"):
        return {}
    kind = type(value).__name__
    if kind == "DateOffset":  # which is a day if it names no part
        return {part: value.n * count for part, count in (value.kwds or {"days": 1}).items()}
    if kind in ("Day", "Week"):
        return {f"{kind.lower()}s": value.n}
    is_tick = is_instance(value, "pandas.tseries.offsets", "Tick")
    return {"nanoseconds": value.nanos} if is_tick else {}
