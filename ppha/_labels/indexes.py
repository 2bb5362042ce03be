"""Read labels as an index of plain numbers, datetimes or durations."""

from typing import Any

import numpy as np
import pandas as pd

from .._containers import frames, unmasked
from .._types import Array

_ADVICE = {
    "PeriodIndex": "A period is a span, not a position: choose one with to_timestamp()",
    "MultiIndex": "Unstack it, or take one group at a time",
    "CFTimeIndex": "Use convert_calendar() with use_cftime=False, or open with decode_times=False",
}


def read(index: pd.Index, name: str) -> pd.Index:
    if index.dtype.kind not in "iufmM":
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
            new = _stamps(new)
            if zone is not None and new.tz is not None:
                new = new.tz_convert(zone)
            elif held != "datetime" and zone is not None:
                new = new.tz_localize(zone)
        elif own.dtype.kind == "m" and held in ("string", "timedelta"):
            new = pd.TimedeltaIndex(new)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be valid times: {error}") from None
    new = read(new, name)
    if _kind(new) != _kind(own):
        raise TypeError(f"{name} must be {_kind(own)}, as the old ones are; got {_kind(new)}")
    return new.rename(own.name) if new.name is None else new


def _stamps(labels: pd.Index) -> pd.Index:
    """Parse times, whose offsets from UTC may differ, as they do over a change of clocks."""
    if pd.Timestamp(labels[labels.notna().argmax()]).tz is None:
        return pd.DatetimeIndex(labels)
    stamps = [pd.Timestamp(each) for each in labels]
    if any(each.tz is None and each is not pd.NaT for each in stamps):
        raise ValueError("all must have a time zone, or none")
    return pd.to_datetime(stamps, utc=True).rename(labels.name)


def _kind(index: pd.Index) -> str:
    if index.dtype.kind == "M":
        return "datetimes with no time zone" if index.tz is None else "datetimes with a time zone"
    return "durations" if index.dtype.kind == "m" else "numbers"


def plain(index: pd.Index) -> Array:
    """Return the labels with no copy. Times that have a zone are in UTC."""
    return np.asarray(index if frames.zone(index.dtype) is None else index.tz_convert(None))


def with_zone(values: Array, dtype: Any) -> pd.Index:
    """Index the values. If `dtype` has a time zone, they are times in UTC and get that zone."""
    index, zone = pd.Index(values, copy=False), frames.zone(dtype)
    return index if zone is None else index.tz_localize("UTC").tz_convert(zone)


def sorting(index: pd.Index, name: str) -> Array | None:
    """Return the order that sorts the labels, unless they rise or fall already."""
    values = plain(index)
    if values.dtype.kind in "mM":
        values = values.view(np.int64)  # compares faster
    if (values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all():
        return None
    if not index.is_unique:
        i = index.duplicated().argmax()
        raise ValueError(
            f"{name} must not repeat a label; got {index[i]} again at {i}. "
            "Drop or average the repeats"
        )
    return np.asarray(values.argsort())
