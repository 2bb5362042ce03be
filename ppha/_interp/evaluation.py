"""Hand one block of an interpolation to the kernel, with its gaps marked."""

import math
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._engine.gaps import find_missing
from .positions import ANY_GAP, MaxGap

Method = Literal["cubic", "linear", "nearest", "previous", "next"]
Extrapolation = bool | Literal["tangent"]

# The cubic between two samples depends on this many samples at or beyond each of them.
REACH: int = _kernel.interp.REACH

_NAN_IS_MISSING = "split", "omit"  # under these policies; a masked sample always is

# The kernel tells a missing sample from a NaN that the caller gave by its sign.
_MARKED, _UNMARKED = math.copysign(math.nan, -1), math.copysign(math.nan, 1)


class Options(NamedTuple):
    """The checked options that decide the values of an interpolation."""

    method: Method = "cubic"
    monotone: bool = False
    nan_policy: str = "propagate"
    max_gap: MaxGap = ANY_GAP
    tolerance: float = math.inf
    left: complex | None = None
    right: complex | None = None
    extrapolate: Extrapolation = False
    workers: int = 1
    masks_result: bool = False  # even if the samples have no mask
    holds_cells: bool = False  # a sample beside a gap keeps its value up to halfway there
    cycle: tuple[Any, Any, Any, bool] | None = None  # to continue the samples that "omit" leaves

    @property
    def takes_infinity(self) -> bool:
        """Whether a sample may lie at an infinite position. The cubic needs its steps' ratios."""
        return self.method != "cubic"

    def may_have_gaps(self, mask: Array | None) -> bool:
        return mask is not None or self.nan_policy in _NAN_IS_MISSING

    def mask_of(self, out: Array, mask: Array | None) -> Array | None:
        """Return the mask of a result, if it needs one. `mask` is that of the samples."""
        return np.isnan(out) if mask is not None or self.masks_result else None

    def for_part(self, part: Literal["real", "imag"]) -> "Options":
        """Return the options for one part of complex samples."""
        return self._replace(
            left=None if self.left is None else getattr(self.left, part),
            right=None if self.right is None else getattr(self.right, part),
        )


def evaluate(
    wanted: Array,
    known: Array,
    x: Array,
    mask: Array | None,
    out: Array,
    axis: int,
    options: Options,
    loop: Callable[..., Any] | None = None,
) -> Any:
    """Fill `out` at the `wanted` positions, from the samples `x` at the `known` ones.

    Both are plain. `known` is one rising line, or has the shape of `x`. `loop` may stand in for the
    kernel's `interpolate`, and its answer is returned.
    """
    missing = find_gaps(x, mask, options)
    has_gaps = missing is not None
    if missing is not None:
        x = with_gaps_marked(x, missing, out.dtype, options)

    loop = loop or _kernel.interp.interpolate
    if out.dtype.kind == "c":
        loop(wanted, known, x.real, out.real, axis, options.for_part("real"), has_gaps)
        answer = loop(wanted, known, x.imag, out.imag, axis, options.for_part("imag"), has_gaps)
    else:
        answer = loop(wanted, known, x, out, axis, options, has_gaps)
    if missing is not None and options.holds_cells and len(known) > 1:
        _hold_cells(wanted, known, x, missing, out, axis)
    return answer


def find_gaps(x: Array, mask: Array | None, options: Options) -> Array | None:
    """Return which samples are missing, or None if none is."""
    if not options.may_have_gaps(mask):
        return None
    missing = find_missing(x, mask, options.nan_policy in _NAN_IS_MISSING)
    return missing if np.count_nonzero(missing) else None  # which is quicker than any()


def with_gaps_marked(x: Array, missing: Array, dtype: np.dtype[Any], options: Options) -> Array:
    """Return a copy in which the missing samples, and no others, are NaNs with a minus sign."""
    marked = x.astype(dtype)
    for values in (marked.real, marked.imag) if dtype.kind == "c" else (marked,):
        if options.nan_policy not in _NAN_IS_MISSING:
            values[np.isnan(values)] = _UNMARKED
        values[missing] = _MARKED
    return marked


def is_marked(samples: Array) -> Array:
    """Tell which of the real samples that `with_gaps_marked` gave are missing."""
    marked: Array = np.isnan(samples) & np.signbit(samples)
    return marked


def _hold_cells(
    wanted: Array, known: Array, x: Array, missing: Array, out: Array, axis: int
) -> None:
    """Give an output between a sample and a gap the sample's value, if that is the nearer."""
    later = known.searchsorted(wanted).clip(1, len(known) - 1)
    earlier = later - 1
    is_early = wanted - known[earlier] <= known[later] - wanted
    near, far = later - is_early, earlier + is_early
    beside_gap = missing.take(far, axis) & ~missing.take(near, axis)
    np.copyto(out, x.take(near, axis), where=beside_gap)
