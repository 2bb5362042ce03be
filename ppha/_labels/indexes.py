"""Read labels as an index of plain numbers, times or cftime dates. Only the last are objects."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._checks import is_instance
from .._containers import frames, unmasked
from .._types import Array

_ADVICE = {
    "PeriodIndex": "A period is a span, not a position: choose one with to_timestamp()",
    "MultiIndex": "Unstack it, or take one group at a time",
}


def read(index: pd.Index, name: str) -> pd.Index:
    if index.dtype.kind not in "iufmM" and not is_instance(index, "xarray", "CFTimeIndex"):
        kind = type(index).__name__
        raise TypeError(
            f"{name} must hold real numbers, datetimes or durations; got {kind} of dtype "
            f"{index.dtype}. {_ADVICE.get(kind, 'Use pandas.to_numeric or to_datetime')}"
        )
    if isinstance(index.dtype, (np.dtype, pd.DatetimeTZDtype)):
        return index
    return with_zone(frames.values(index, name), index.dtype).rename(index.name)


def read_own(index: pd.Index, name: str) -> pd.Index:
    """Read the labels of samples, each of which needs a position."""
    index = read(index, name)
    missing = ~np.isfinite(plain(index)) if index.dtype.kind == "f" else index.isna()
    if missing.any():
        i = missing.argmax()
        raise ValueError(f"{name} must have no missing or infinite label; got {index[i]} at {i}")
    return index


def read_new(labels: Any, own: pd.Index, name: str) -> pd.Index:
    """Read labels to go with `own`. Text is parsed, and taken in their zone unless it has one."""
    if isinstance(labels, (str, pd.offsets.BaseOffset)):
        choices = "labels or a frequency such as '5min'" if own.dtype.kind in "mMO" else "numbers"
        raise ValueError(f"{name} holds {own.dtype}, so interp takes {choices}; got {labels!r}")
    name = f"the new labels for {name}"
    if not frames.is_pandas(labels):
        labels = unmasked(labels, name)
    if labels.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional; got shape {labels.shape}")
    if not len(labels):
        return own[:0]
    new, zone = pd.Index(labels).infer_objects(), getattr(own, "tz", None)
    held = new.inferred_type if new.dtype.kind in "OU" else None
    try:
        if own.dtype.kind == "M" and held in ("string", "date", "datetime"):
            if pd.Timestamp(new[new.notna().argmax()]).tz is not None:  # the offsets may differ
                new = new.map(lambda each: pd.Timestamp(each).tz_convert(zone or "UTC"))
            new = pd.DatetimeIndex(new)
            if held != "datetime" and new.tz is None:
                new = new.tz_localize(zone)
        elif own.dtype.kind == "m" and held in ("string", "timedelta"):
            new = pd.TimedeltaIndex(new)
        elif own.dtype == object and held is not None:
            from xarray import CFTimeIndex, date_range

            day = partial(date_range, periods=1, calendar=own.calendar, use_cftime=True)
            new = CFTimeIndex([day(each)[0] if held == "string" else each for each in new])
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be valid times: {error}") from None
    new = read(new, name)
    if _kind(new) != _kind(own):
        raise TypeError(f"{name} must be {_kind(own)}, as the old ones are; got {_kind(new)}")
    return new.rename(own.name) if new.name is None else new


def _kind(index: pd.Index) -> str:
    if index.dtype == object:
        return f"cftime dates of the {index.calendar} calendar"
    if index.dtype.kind == "M":
        return "datetimes with no time zone" if index.tz is None else "datetimes with a time zone"
    return "durations" if index.dtype.kind == "m" else "numbers"


def plain(index: pd.Index) -> Array:
    """Return the labels with no copy, zoned times in UTC; or cftime as the time since its 1970."""
    if index.dtype == object:
        return np.asarray(index.asi8).view("M8[us]")
    return np.asarray(index if frames.zone(index.dtype) is None else index.tz_convert(None))


def with_zone(values: Array, dtype: Any) -> pd.Index:
    """Index the values. If `dtype` has a time zone, they are times in UTC and get that zone."""
    index, zone = pd.Index(values, copy=False), frames.zone(dtype)
    return index if zone is None else index.tz_localize("UTC").tz_convert(zone)


def sorting(index: pd.Index, name: str) -> Any:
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
