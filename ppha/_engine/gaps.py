"""Missing samples: refuse them, or refine the runs between them."""

import numpy as np

from .._types import HALO, Array, Settings
from . import blocks
from .calls import crop_runs, refine_runs


def first_non_finite(x: Array, mask: Array | None = None) -> tuple[int, ...] | None:
    """Return the index of the first unmasked NaN or infinity, in C order."""
    if x.dtype.kind in "fc":
        for block in blocks.in_order(x.shape, blocks.MAX_OUTPUTS):
            good = np.isfinite(x[block])
            if mask is not None:
                good |= mask[block]
            if not good.all():
                inside = np.unravel_index(good.argmin(), good.shape)
                return tuple(int(i + part.start) for i, part in zip(inside, block, strict=True))
    return None


def require_finite(x: Array, mask: Array | None, origin: tuple[int, ...] | None = None) -> None:
    """Apply nan_policy="raise" to `x`, which starts at `origin` in the caller's array."""
    index = first_non_finite(x, mask)
    if index is not None:
        place = [i + shift for i, shift in zip(index, origin or (0,) * x.ndim, strict=True)]
        raise ValueError(
            f"x must be finite with nan_policy='raise'; got {x[index]} at index "
            f"{place[0] if x.ndim == 1 else tuple(place)}"
        )


def refine_split_block(
    x: Array, mask: Array | None, out: Array, axis: int, first: int, settings: Settings
) -> None:
    """Do as `refine_block` does, with each run between missing samples refined on its own."""
    levels, count = settings.levels, out.shape[axis]
    # Where this window cuts a run short, only outputs of its halo are wrong.
    low = max((first >> levels) - HALO, 0)
    rows = blocks.along(axis, low, ((first + count - 1) >> levels) + HALO + 1)
    first -= low << levels
    lanes = x[rows].swapaxes(axis, -1).astype(out.dtype, order="C")
    out = out.swapaxes(axis, -1)

    missing = ~np.isfinite(lanes) if settings.nan_policy == "split" else np.zeros(lanes.shape, bool)
    if mask is not None:
        missing |= mask[rows].swapaxes(axis, -1)
    # A gap is then a run like any other, and refines to NaN.
    is_complex = out.dtype.kind == "c"
    lanes[missing] = complex(np.nan, np.nan) if is_complex else np.nan
    if levels == 0:
        out[...] = lanes[..., first : first + count]
        return

    target = out if out.flags.c_contiguous and out.flags.aligned else np.empty(out.shape, out.dtype)
    refine_runs(
        lanes.reshape(-1, 1).view(out.real.dtype),
        _runs(missing, first, count, levels),
        target.reshape(-1, 1).view(out.real.dtype),
        settings,
    )
    if target is not out:
        out[...] = target


def _runs(missing: Array, first: int, count: int, levels: int) -> Array:
    """List every lane's runs, cropped to its `count` outputs from `first` on."""
    opens = np.ones(missing.shape, bool)
    np.not_equal(missing[..., 1:], missing[..., :-1], out=opens[..., 1:])
    start = np.flatnonzero(opens)
    length = np.diff(start, append=missing.size)
    lane, row = np.divmod(start, missing.shape[-1])
    whole = np.array([start, length, np.zeros_like(start), length << levels, row << levels])
    runs = crop_runs(whole, first, first + count)
    runs[4] += lane * count - first  # from a place in its lane to a row of the block
    return runs[:, runs[3] > 0]
