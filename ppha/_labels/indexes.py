"""Read labels as an index of plain numbers, times or cftime dates. Only the last are objects."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import is_instance
from .._base.lazy import importing
from .._base.types import Array
from .._containers import frames, is_lazy
from .._interp import times

_ADVICE = {
    "PeriodIndex": "A period is a span, not a position: choose one with to_timestamp()",
    "MultiIndex": "Unstack it, or take one group at a time",
}
_DATE_FIELDS = "year", "month", "day", "hour", "minute", "second", "microsecond"


def read(index: pd.Index, name: str) -> pd.Index:
    """Return the labels in a dtype that numpy and pandas can both work with."""
    dtype = index.dtype
    is_native = isinstance(dtype, np.dtype) and dtype.kind in "iufmM" and dtype.isnative
    if is_native or isinstance(dtype, pd.DatetimeTZDtype):
        return index
    if is_instance(index, "xarray", "CFTimeIndex"):
        is_generic = len(index) and type(index[0]).__name__ == "datetime"
        return cftime_index(index, index.name) if is_generic else index
    if are_decimals(index):
        return pd.Index(from_decimals(index), name=index.name)
    if index.dtype.kind not in "iufmM":
        kind = type(index).__name__
        raise TypeError(
            f"{name} must hold real numbers, datetimes or durations; got {kind} of dtype "
            f"{index.dtype}. {_ADVICE.get(kind, 'Use pandas.to_numeric or to_datetime')}"
        )
    return of_values(frames.values(index, name), times.zone(index)).rename(index.name)


def read_own(index: pd.Index, name: str) -> pd.Index:
    """Read the labels of samples, each of which needs a position."""
    index = read(index, name)
    if index.dtype.kind in "iu":
        return index
    missing = ~np.isfinite(plain(index)) if index.dtype.kind == "f" else index.isna()
    if missing.any():
        i = missing.argmax()
        raise ValueError(f"{name} must have no missing or infinite label; got {index[i]} at {i}")
    return index


def holds_times(index: pd.Index) -> bool:
    """Tell whether labels that have been read are datetimes, durations or cftime dates."""
    return index.dtype.kind in "mMO"


def are_decimals(values: Any) -> bool:
    """Tell Arrow's decimals, and the column of Decimal objects that pandas makes of them."""
    if values.dtype.type is Decimal:
        return True
    if values.dtype.type is not np.object_ or is_lazy(values):
        return False
    objects = np.asarray(values)
    first = next((each for each in objects.flat if pd.isna(each) is not True), None)
    return isinstance(first, Decimal) and pd.api.types.infer_dtype(objects.ravel()) == "decimal"


def from_decimals(values: Any) -> Array:
    objects = np.asarray(values)
    return np.where(pd.isna(objects), np.nan, objects).astype(np.float64)


def cftime_index(dates: Iterable[Any], name: Any = None) -> pd.Index:
    """Index cftime dates, each in its calendar's own class: xarray takes no cftime.datetime."""
    with importing:
        from xarray import CFTimeIndex

    classes: dict[str, type] = {}

    def in_own_class(date: Any) -> Any:
        if type(date).__name__ != "datetime" or not hasattr(date, "calendar"):
            return date
        if date.calendar not in classes:
            classes[date.calendar] = type(cftime_date("2000", date.calendar))
        fields = (getattr(date, each) for each in _DATE_FIELDS)
        return classes[date.calendar](*fields, has_year_zero=date.has_year_zero)

    return CFTimeIndex([in_own_class(date) for date in dates], name=name)


def cftime_date(text: str, calendar: str) -> Any:
    with importing:
        from xarray import date_range

    return date_range(text, periods=1, calendar=calendar, use_cftime=True)[0]


def plain(index: pd.Index) -> Array:
    """Return the labels with no copy, zoned times in UTC; or cftime as the time since its 1970."""
    if index.dtype == object:
        return np.asarray(index.asi8).view("M8[us]")
    return np.asarray(index if getattr(index, "tz", None) is None else index.tz_convert(None))


def on_clock(index: pd.Index, zone: Any) -> Array:
    """Return the times that a clock in this zone shows."""
    return np.asarray(index.tz_convert(zone).tz_localize(None))


def of_values(values: Array, zone: Any = None) -> pd.Index:
    """Index the values. With a zone they are times in UTC, which are shown in that zone."""
    dtype = np.float32 if values.dtype.char == "e" else values.dtype.newbyteorder("=")
    index = pd.Index(values.astype(dtype, copy=False), copy=False)
    return index if zone is None else index.tz_localize("UTC").tz_convert(zone)


def direction(index: pd.Index) -> int:
    """Return 1 if each label is above the last, -1 if each is below it, and otherwise 0."""
    labels = as_numbers(index)
    if (labels[1:] > labels[:-1]).all():
        return 1
    return -1 if (labels[1:] < labels[:-1]).all() else 0


def as_numbers(index: pd.Index) -> Array:
    """Return the plain labels, with times as their ticks, which numpy compares much faster."""
    labels = plain(index)
    return labels.view(np.int64) if labels.dtype.kind in "mM" else labels


def sorting(index: pd.Index, name: str) -> slice | Array:
    """Return an order in which the labels rise or fall: the present one, if they do."""
    if index.is_monotonic_increasing or index.is_monotonic_decreasing:
        return slice(None)
    if not index.is_unique:
        i = index.duplicated().argmax()
        raise ValueError(
            f"{name} must rise or fall if it repeats a label, which marks a jump; got {index[i]} "
            f"again at {i}. Take one group at a time, or drop or average the repeats"
        )
    return plain(index).argsort()
