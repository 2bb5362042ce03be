"""Refine the runs between missing samples, each on its own."""

import numpy as np

from .._base.types import Array, Settings
from .._engine import blocks
from .._engine.gaps import find_missing
from .._engine.rows import real_columns
from .._kernel.runs import between_gaps
from .calls import refine_runs


def refine_split_block(
    x: Array, mask: Array | None, out: Array, axis: int, first: int, settings: Settings
) -> None:
    """Do as `refine_block` does, with each run between missing samples refined on its own."""
    grid = settings.grid
    mode = settings.mode
    count = out.shape[axis]

    # Where this window cuts a run short, only outputs of its halo are wrong. So a periodic
    # window needs no periodic ghosts, and its runs end as they would by default.
    low, high = grid.rows(first, first + count)
    if mode == "wrap":
        mode = settings.record.default_mode
    else:
        low, high = max(low, 0), min(high, x.shape[axis])
    first -= low * grid.factor
    rows = range(low, high)
    lines = blocks.window(x, axis, rows).swapaxes(axis, -1).astype(out.dtype, order="C")
    mask = None if mask is None else blocks.window(mask, axis, rows).swapaxes(axis, -1)
    out = out.swapaxes(axis, -1)

    # A gap is then a run like any other, and refines to NaN.
    missing = find_missing(lines, mask, non_finite_too=settings.nan_policy == "split")
    lines[missing] = complex(np.nan, np.nan) if out.dtype.kind == "c" else np.nan
    if settings.levels == 0:
        out[...] = lines[..., first : first + count]
        return

    target = out if out.flags.c_contiguous and out.flags.aligned else np.empty(out.shape, out.dtype)
    runs = between_gaps(missing.reshape(-1, len(rows)), first, count, grid)
    samples = real_columns(lines.reshape(-1, 1))
    results = real_columns(target.reshape(-1, 1))
    refine_runs(samples, runs, results, mode, settings, slice(0, len(results)))
    if target is not out:
        out[...] = target
