"""Take one column or variable through the changes along its axes, in the way that suits it."""

from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from .. import _containers
from .._base import checks
from .._containers import frames
from .._interp import scales, times
from .._interp.positions import NAT
from . import copying, indexes
from .refinement import Refinement
from .reindexing import Reindexing

Change = Refinement | Reindexing
_FLAG_ATTRIBUTES = frozenset(["flag_values", "flag_masks", "flag_meanings"])


def are_codes(dtype: Any, attrs: Any) -> bool:
    """Tell text, objects and CF flags, which have no values between them."""
    return dtype.kind not in "biufcmM" or not _FLAG_ATTRIBUTES.isdisjoint(attrs)


def changed(
    values: Any, changes: Mapping[int, Change], name: str, attrs: Any, is_label: bool = False
) -> Any:
    """Return the new values: a numpy or Dask array, or pandas' own if numpy has no such dtype.

    `is_label` marks an auxiliary coordinate, which says where the samples are and is none itself.
    """
    is_float = isinstance(values.dtype, np.dtype) and values.dtype.kind in "fc"
    if is_float and not (is_label or are_codes(values.dtype, attrs)):
        return _samples(_checked_samples(values, changes, name), changes)
    if indexes.are_decimals(values):
        values = indexes.from_decimals(values)
    has_codes = are_codes(values.dtype, attrs)
    has_times = values.dtype.kind in "mM"
    if all(_copies_exactly(values, each, has_codes or is_label) for each in changes.values()):
        if not (has_codes or has_times or is_label):
            _checked_samples(values, changes, name)
        return _stepped(values, cast(Mapping[int, Reindexing], changes), attrs, is_label)

    fills_gaps = all(change.keeps_labels for change in changes.values())
    if fills_gaps and (has_codes or has_times or _may_be_too_long(values)):
        return values.copy()
    if has_codes:
        return _nearest(values, changes, attrs)
    if has_times:
        new = _times(_plain(values, name), changes, name)
        zone = times.zone(values) if frames.is_pandas(values) else None
        return new if zone is None else indexes.of_values(new, zone).array
    if all(change.copies_rows for change in changes.values()):
        _require_exact_as_floats(values, name)
    if is_label:
        return _coordinates(_plain(values, name), changes, name)
    return _samples(_checked_samples(values, changes, name), changes)


def _copies_exactly(values: Any, change: Change, is_no_sample: bool) -> bool:
    """Tell whether the change copies rows, of values that should not pass through floats."""
    if not (isinstance(change, Reindexing) and change.copies_rows):
        return False
    kind = values.dtype.kind
    return is_no_sample or kind in "mM" or (kind in "biu" and not change.options.has_end_values)


def _stepped(values: Any, changes: Mapping[int, Reindexing], attrs: Any, is_label: bool) -> Any:
    if is_label:  # it goes with its row, even if it is missing there
        return _nearest(values, changes, attrs)
    for axis, change in changes.items():
        values = copying.stepped(values, change, axis, copying.fill_value(values.dtype, attrs))
    return values


def _nearest(values: Any, changes: Mapping[int, Change], attrs: Any) -> Any:
    fill = copying.fill_value(values.dtype, attrs)
    for axis, change in changes.items():
        if not change.keeps_labels:
            values = copying.taken(values, change.source_rows(), axis, fill)
    return values


def _require_exact_as_floats(values: Any, name: str) -> None:
    if not _containers.is_lazy(values) and _may_be_too_long(values):
        raise ValueError(
            f"{name} holds integers beyond 2**53, which a number as left or right would round to "
            "floats; give it None or NaN there"
        )


def _plain(values: Any, name: str) -> Any:
    return frames.values(values, name) if frames.is_pandas(values) else values


def _checked_samples(values: Any, changes: Mapping[int, Change], name: str) -> Any:
    values = _plain(values, name)
    checks.result_dtype(values, name)
    if any(change.refuses_non_finite for change in changes.values()):
        return _containers.finite(values, name)
    return values


def _samples(values: Any, changes: Mapping[int, Change]) -> Any:
    for axis, change in changes.items():
        values = change.samples(values, axis)
    return values


def _coordinates(values: Any, changes: Mapping[int, Change], name: str) -> Any:
    checks.result_dtype(values, name)
    for axis, change in changes.items():
        values = change.coordinates(values, axis)
    return values


def _may_be_too_long(values: Any) -> bool:
    """Tell whether there may be integers, such as ids, that float64 would round."""
    if values.dtype.kind not in "iu" or getattr(values.dtype, "itemsize", 8) < 8:
        return False
    if _containers.is_lazy(values):
        return True
    present = values.dropna() if frames.is_pandas(values) else values
    return scales.are_too_long(np.asarray(present, f"{values.dtype.kind}8"))


def _times(values: Any, changes: Mapping[int, Change], name: str) -> Any:
    """Treat times as coordinates, counted back from the latest so that floats can hold them."""
    dtype = np.promote_types(values.dtype, f"{values.dtype.kind}8[us]")
    new_ticks_in_one = int(np.ones((), values.dtype).astype(dtype).astype(np.int64))
    ticks = values.astype(np.int64)
    latest = ticks.max(keepdims=True) if ticks.size else 0
    # The integers wrap around, which leaves right every result that fits.
    ages = np.where(ticks == NAT, np.nan, (latest - ticks).astype(np.uint64))
    offsets = np.rint(_coordinates(ages * -float(new_ticks_in_one), changes, name))
    fits = abs(offsets + latest * float(new_ticks_in_one)) < 2.0**63
    # An offset may be beyond int64, though its half is not.
    halves, odd = (each.astype(np.int64) for each in divmod(np.where(fits, offsets, 0), 2))
    return np.where(fits, 2 * halves + odd + latest * new_ticks_in_one, NAT).astype(dtype)
