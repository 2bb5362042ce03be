"""Hand one block, or one batch of runs, to the kernel with its ghosts."""

from .. import _kernel
from .._base.types import Array, Mode, Settings
from .._engine.blocks import along
from .._engine.rows import take_rows
from .._kernel.runs import batches
from . import ghosts


def refine_block(x: Array, out: Array, axis: int, first: int, settings: Settings) -> None:
    """Fill `out` with the outputs of `x` along `axis`, from number `first` on."""
    stop = first + out.shape[axis]
    if settings.levels == 0:
        out[...] = x[along(axis, first, stop)]
        return
    if out.dtype.kind == "c":
        refine_block(x.real, out.real, axis, first, settings)
        refine_block(x.imag, out.imag, axis, first, settings)
        return

    grid = settings.grid
    n = x.shape[axis]
    low, high = grid.rows(first, stop)
    is_part = low > 0 or high < n
    outside = None
    if (low < 0 or high > n) and settings.mode != "valid":
        make = ghosts.array_of_lines if is_part else ghosts.of_lines
        outside = make(x, axis, out.dtype, settings.mode)
    if is_part:  # the kernel converts what it is given, so give it little
        low = max(low, 0)
        x = x[along(axis, low, high)]
        first -= low * grid.factor
    _kernel.subdivision.refine_lines(x, outside, first, out, axis, settings.levels, settings.record)


def refine_runs(
    points: Array, runs: Array, out: Array, mode: Mode, settings: Settings, rows: slice
) -> None:
    """Refine runs of `points` into those `rows` of `out`. `mode` is for the runs that have ends."""
    for periodic, batch, ends in batches(runs, rows.start, rows.stop):
        outside = ghosts.of_ends(take_rows(points, ends), "wrap" if periodic else mode)
        _kernel.subdivision.refine_runs(
            points, outside, batch, out, settings.levels, settings.record
        )
