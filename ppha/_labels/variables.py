"""Take one column or variable through the changes along its axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _checks, _containers
from .._containers import frames
from .._engine.positions import NAT
from . import indexes, refinement, reindexing

Change = refinement.Refinement | reindexing.Reindexing


def are_codes(dtype: Any, attrs: Any) -> bool:
    """Tell text, objects and CF flags, which have no values between them."""
    is_flag = any(key in attrs for key in ("flag_values", "flag_masks", "flag_meanings"))
    return is_flag or dtype.kind not in "biufcmM"


def changed(
    values: Any, changes: Mapping[int, Change], name: str, attrs: Any, is_label: bool = False
) -> Any:
    """Return the new values: a numpy or Dask array, or pandas' own if numpy has no such dtype."""
    dtype, moves = values.dtype, {axis: c for axis, c in changes.items() if not c.keeps_labels}
    has_codes = are_codes(dtype, attrs)
    if not moves and (has_codes or dtype.kind in "mM" or _too_long_for_floats(values)):
        return values.copy()
    if has_codes:
        fill = np.ravel(attrs.get("_FillValue", attrs.get("missing_value", np.nan)))[0]
        for axis, change in moves.items():
            values = _rows(values, change.nearest_rows(), axis, fill)
        return values
    if frames.is_pandas(values):
        values = frames.values(values, name)
    if dtype.kind in "mM":
        times = _times(values, changes, name)
        return times if frames.zone(dtype) is None else indexes.with_zone(times, dtype).array
    _checks.result_dtype(values, name)
    if not is_label and any(change.refuses_non_finite for change in changes.values()):
        values = _containers.finite(values, name)
    for axis, change in changes.items():
        new = change.coordinates(values, axis) if is_label else change.samples(values, axis)
        values = np.where(np.isnan(values), new, values) if change.keeps_labels else new
    return values


def _rows(values: Any, rows: Any, axis: int, fill: Any) -> Any:
    """Return the rows, and `fill` for -1. As in reindex, NaN may need a wider dtype."""
    if frames.is_pandas(values):
        return values.take(rows, allow_fill=True)
    values, kind = values[(slice(None),) * axis + (rows,)], values.dtype.kind
    if (rows < 0).any():
        is_exact = kind in "biu" and not _too_long_for_floats(values, if_lazy=False)
        wide = float if is_exact else object
        values = values.astype(wide) if fill != fill and kind != "f" else values.copy()
        values[(slice(None),) * axis + (rows < 0,)] = fill
    return values


def _too_long_for_floats(values: Any, if_lazy: bool = True) -> bool:
    """Tell whether there are integers, such as ids, that float64 might round."""
    is_long = values.dtype.kind in "iu" and getattr(values.dtype, "itemsize", 8) == 8
    if not is_long or _containers.is_lazy(values):
        return is_long and if_lazy
    present = np.asarray(values.dropna() if frames.is_pandas(values) else values)
    return max(int(present.max(initial=0)), -int(present.min(initial=0))) > 2**53


def _times(values: Any, changes: Mapping[int, Change], name: str) -> Any:
    """Treat times as coordinates, counted from one of them so that floats can hold them."""
    dtype = np.promote_types(values.dtype, f"{values.dtype.kind}8[us]")
    scale = int(np.ones((), values.dtype).astype(dtype).astype(np.int64))
    ticks = values.astype(np.int64)
    origin = ticks.max(keepdims=True) if ticks.size else 0
    # The integers wrap around, which leaves right every result that fits.
    before = np.where(ticks == NAT, np.nan, (origin - ticks).astype(np.uint64))
    offsets = np.rint(changed(before * -float(scale), changes, name, {}, True))
    fits = abs(offsets + origin * float(scale)) < 2.0**63
    halves, odd = (each.astype(np.int64) for each in divmod(np.where(fits, offsets, 0), 2))
    return np.where(fits, 2 * halves + odd + origin * scale, NAT).astype(dtype)
