"""Read the labels that an accessor's `interp` is asked for, to go with those that the data has."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._containers import frames, unmasked
from .._interp import times, units
from . import indexes, stamps

# The start of a date such as 30/03/2024, whose first two numbers may come in either order.
_DAY_AND_MONTH = re.compile(r"(?<![\d:/.+-])(\d\d?)([/. -])(\d\d?)(?=\2(?:\d\d){1,2}(?![\d:]))")
_NO_YEAR_FIRST = re.compile(r"\n(?!\d{4}[-/])")  # far quicker to look for


def read(labels: Any, own: pd.Index, name: str) -> pd.Index:
    """Read labels or a frequency. Text is parsed, and is in the zone of `own` unless it has one."""
    if (offset := stamps.frequency(labels, own)) is not None:
        return stamps.at_frequency(own, offset, name)
    if isinstance(labels, stamps.FREQUENCIES):
        choices = "labels or a frequency such as '5min'" if indexes.holds_times(own) else "numbers"
        raise ValueError(f"{name} holds {own.dtype}, so interp takes {choices}; got {labels!r}")

    subject = f"the new labels for {name}"
    values = labels if frames.is_pandas(labels) else unmasked(labels, subject)
    if values.ndim != 1:
        raise ValueError(f"{subject} must be one-dimensional; got shape {values.shape}")
    if not len(values):
        return own[:0]
    new = pd.Index(values) if frames.is_pandas(values) else _from_other(labels, values, name)
    try:
        new = _as_times(new, own)
    except (TypeError, ValueError, FutureWarning) as error:  # pandas 2 warns of mixed zones
        raise ValueError(f"{subject} must be valid times: {error}") from None
    new = indexes.read(new, subject)
    if _kind(new) != _kind(own):
        raise TypeError(f"{subject} must be {_kind(own)}, as the old ones are; got {_kind(new)}")
    return new.rename(own.name) if new.name is None else new


def _from_other(labels: Any, values: Any, name: str) -> pd.Index:
    """Index the values of another library's column, with the zone that numpy has dropped."""
    if values.dtype.kind == "U":  # pandas' own dtype for text would be a detour
        return pd.Index(values, dtype=object)
    if values.dtype.kind not in "iufmM":
        return pd.Index(values)
    if isinstance(labels, Sequence):
        return indexes.of_values(values)
    if type(labels) is np.ndarray:
        return indexes.of_values(values.copy())
    units.warn_if_any(labels, "the array of new labels", name)
    return indexes.of_values(values.copy(), times.zone(labels))


def _as_times(new: pd.Index, own: pd.Index) -> pd.Index:
    """Turn text and objects into times of the kind of `own`. Leave all else as it is."""
    held = pd.api.types.infer_dtype(new, skipna=True) if new.dtype.kind in "OU" else None
    if new.dtype == object and held != "string":
        new = new.infer_objects()
    if new.dtype.kind not in "OU":
        return new
    if own.dtype.kind == "M" and held == "string":
        return _datetimes(_in_one_order(new), own.tz, is_local=True)
    if own.dtype.kind == "M" and held in ("date", "datetime"):
        return _datetimes(new, own.tz, is_local=held == "date")
    if own.dtype.kind == "m" and held in ("string", "timedelta"):
        return pd.TimedeltaIndex(new)
    if own.dtype == object and held == "string":
        return indexes.cftime_index(indexes.cftime_date(text, own.calendar) for text in new)
    return indexes.cftime_index(new) if own.dtype == object else new


def _datetimes(new: pd.Index, zone: Any, is_local: bool) -> pd.Index:
    """Read datetimes. If they state no zone, `is_local` tells whether they are in `zone`."""
    first = new[new.notna().argmax()]
    if pd.Timestamp(first).tz is not None:  # their offsets from UTC may differ
        new = new.map(lambda each: pd.Timestamp(each).tz_convert(zone or "UTC"))
    new = pd.DatetimeIndex(new)
    return new.tz_localize(zone) if is_local and new.tz is None else new


def _in_one_order(texts: pd.Index) -> pd.Index:
    """Put the month first in every date, if any of them shows that the day comes first.

    pandas reads each on its own, so 30/03/2024 and 01/04/2024 would be in March and January.
    """
    lines = "\n" + "\n".join(texts.dropna().tolist())
    if not _NO_YEAR_FIRST.search(lines):
        return texts
    dates = _DAY_AND_MONTH.findall(lines)
    firsts = {int(first) for first, _, _ in dates}
    seconds = {int(second) for _, _, second in dates}
    if max(firsts, default=0) <= 12 or min(firsts) > 31:  # all are months, or all are years
        return texts
    if max(firsts) > 31 or max(seconds) > 12:
        raise ValueError("their days and months are not in one order; write them as 2024-03-30")
    return texts.map(lambda text: _DAY_AND_MONTH.sub(r"\3\2\1", text), na_action="ignore")


def _kind(index: pd.Index) -> str:
    if index.dtype == object:
        return f"cftime dates of the {index.calendar} calendar"
    if index.dtype.kind == "M":
        return "datetimes with no time zone" if index.tz is None else "datetimes with a time zone"
    return "durations" if index.dtype.kind == "m" else "numbers"
