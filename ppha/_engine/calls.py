"""Hand one block, or one batch of runs, to the kernel with its ghosts."""

import math
from typing import Any

import numpy as np

from .. import _kernel
from .._kernel import layout
from .._types import Array, Mode, Settings
from . import ghosts
from .blocks import along
from .ghosts import REACH


def refine_block(x: Array, out: Array, axis: int, first: int, settings: Settings) -> None:
    """Fill `out` with the outputs of `x` along `axis`, from number `first` on."""
    n, count = x.shape[axis], out.shape[axis]
    if settings.levels == 0:
        out[...] = x[along(axis, first, first + count)]
        return
    if out.dtype.kind == "c":
        refine_block(x.real, out.real, axis, first, settings)
        refine_block(x.imag, out.imag, axis, first, settings)
        return

    grid = settings.grid
    low, high = grid.rows(first, first + count)
    if low > 0:
        first -= low * grid.factor
    is_whole = low <= 0 and high >= n
    window = as_lines(x if is_whole else x[along(axis, max(low, 0), high)], axis, out.dtype)
    ends = None
    if (low < 0 or high > n) and settings.mode != "valid":
        head = tail = window
        if not is_whole:
            head = as_lines(x[along(axis, None, REACH)], axis, out.dtype)
            tail = as_lines(x[along(axis, -REACH, None)], axis, out.dtype)
        ends = ghosts.of_lines(head, tail, settings.mode)

    target = target_lines(out, axis)
    _kernel.active.refine_lines(window, ends, first, target, settings.levels, settings.record)
    write_back(target, out)


def refine_runs(
    points: Array, runs: Array, out: Array, rows: slice, mode: Mode, settings: Settings
) -> None:
    """Refine runs of `points` into those `rows` of `out`. `mode` is for the runs that have ends."""
    for periodic, batch, ends in layout.batches(runs, rows.start, rows.stop):
        outside = ghosts.of_ends(take_rows(points, ends), "wrap" if periodic else mode)
        _kernel.active.refine_runs(
            points[None], outside, batch, out[None], settings.levels, settings.record
        )


def native(x: Array, dtype: np.dtype[Any]) -> Array:
    """Return `x` as the kernel can read it, with no copy if it already can."""
    return x if x.dtype == dtype and x.flags.aligned else x.astype(dtype)


def real_columns(points: Array) -> Array:
    """Return rows of complex numbers as rows of twice as many real ones."""
    if points.dtype.kind == "c":
        return np.ascontiguousarray(points).view(points.real.dtype)
    return points


def take_rows(points: Array, index: Array) -> Array:
    # take is several times as fast, but it first copies the whole of a strided array.
    return points.take(index, 0) if points.flags.c_contiguous else points[index]


def as_lines(x: Array, axis: int, dtype: np.dtype[Any]) -> Array:
    """Return `x` in the kernel's shape, (line, row, channel), where rows go along `axis`."""
    shape = x.shape
    return native(x, dtype).reshape(
        math.prod(shape[:axis]), shape[axis], math.prod(shape[axis + 1 :])
    )


def target_lines(out: Array, axis: int) -> Array:
    """Return `out` in the kernel's shape, or a buffer for `write_back` if its layout forbids."""
    return as_lines(out, axis, out.dtype)


def write_back(target: Array, out: Array) -> None:
    if target.base is not out and not np.may_share_memory(target, out):
        out[...] = target.reshape(out.shape)
