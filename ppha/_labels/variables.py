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
    scale = int(np.ones((), values.dtype).astype(dtype).astype(np.int64))
    ticks = values.astype(np.int64)
    origin = ticks.max(keepdims=True) if ticks.size else 0
    # The integers wrap around, which leaves right every result that fits.
    before = np.where(ticks == NAT, np.nan, (origin - ticks).astype(np.uint64))
    offsets = np.rint(changed(before * -float(scale), changes, name, True))
    fits = abs(offsets + origin * float(scale)) < 2.0**63
    halves, odd = (each.astype(np.int64) for each in divmod(np.where(fits, offsets, 0), 2))
    return np.where(fits, 2 * halves + odd + origin * scale, NAT).astype(dtype)
