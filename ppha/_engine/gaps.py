"""Find missing samples."""

from collections.abc import Callable

import numpy as np

from .._base.types import Array
from . import blocks


def first_non_finite(
    x: Array, mask: Array | None = None, is_finite: Callable[[Array], Array] = np.isfinite
) -> tuple[int, ...] | None:
    """Return the index of the first unmasked NaN or infinity, in C order."""
    if x.dtype.kind not in "fc":
        return None
    # On a few flags, a search of their bytes is several times as quick as a reduction.
    if x.size <= blocks.ONE_BLOCK and 0 not in is_finite(x).tobytes():
        return None
    for block in blocks.in_order(x.shape, blocks.MAX_OUTPUTS):
        good = is_finite(x[block])
        if mask is not None:
            good |= mask[block]
        if not good.all():
            inside = np.unravel_index(good.argmin(), good.shape)
            return tuple(int(i + part.start) for i, part in zip(inside, block, strict=True))
    return None


def find_missing(samples: Array, mask: Array | None, non_finite_too: bool) -> Array:
    missing = ~np.isfinite(samples) if non_finite_too else np.zeros(samples.shape, bool)
    if mask is not None:
        missing |= mask
    return missing
