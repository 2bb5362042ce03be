"""Take one column or variable through the changes along its axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _checks, _containers
from .._containers import frames
from .._engine.positions import NAT
from .changes import Change
from .indexes import with_zone


def changed(values: Any, changes: Mapping[int, Change], name: str, is_label: bool = False) -> Any:
    """Return the new values: a numpy or Dask array, or pandas' own for times with a zone."""
    dtype = values.dtype
    if dtype.kind not in "biufcmM":
        raise TypeError(f"{name} must hold numbers or times; got dtype {dtype}. Drop or convert it")
    if dtype.kind in "mM" and all(change.keeps_labels for change in changes.values()):
        return values.copy()
    if frames.is_pandas(values):
        values = frames.values(values, name)
    if dtype.kind in "mM":
        times = _times(values, changes, name)
        return times if frames.zone(dtype) is None else with_zone(times, dtype).array
    _checks.result_dtype(values, name)
    if not is_label and any(change.refuses_non_finite for change in changes.values()):
        values = _containers.finite(values, name)
    for axis, change in changes.items():
        values = change.coordinates(values, axis) if is_label else change.samples(values, axis)
    return values


def _times(values: Any, changes: Mapping[int, Change], name: str) -> Any:
    """Treat times as coordinates, counted from one of them so that floats can hold them."""
    dtype = np.promote_types(values.dtype, f"{values.dtype.kind}8[us]")
    ticks = values.astype(dtype).astype(np.int64)
    origin = ticks.max() if ticks.size else 0
    offsets = changed(np.where(ticks == NAT, np.nan, ticks - origin), changes, name, True)
    missing = np.isnan(offsets)
    ticks = np.rint(np.where(missing, 0, offsets)).astype(np.int64) + origin
    return np.where(missing, NAT, ticks).astype(dtype)
