"""The one reader of times, zones and durations, for `interp` and the accessors alike."""

import datetime
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._containers import frames


def plain(item: Any) -> Any:
    if hasattr(item, "to_numpy"):  # pandas keeps nanoseconds
        return item.to_numpy()
    if isinstance(item, datetime.datetime) and item.tzinfo is not None:
        item = item.astimezone(datetime.UTC).replace(tzinfo=None)
    if isinstance(item, datetime.date):
        return np.datetime64(item)
    return np.timedelta64(item) if isinstance(item, datetime.timedelta) else item


def zoned(times: Any) -> set[bool]:
    """Tell whether each of the times has a zone; NaT has no say. `read` gives those in UTC."""
    if not isinstance(times, Iterable):
        return {getattr(times, "tzinfo", None) is not None} if times == times else set()
    dtype = getattr(times, "dtype", getattr(times, "type", None))  # Arrow says `type`
    if dtype is not None and getattr(dtype, "kind", "M") != "O":
        return {frames.zone(dtype) is not None} if getattr(times, "size", 1) else set()
    return set().union(*map(zoned, times if dtype is None else np.asarray(times).flat))


def unit(time: Any) -> str:
    return np.datetime_data(getattr(time, "dtype", time))[0]
