"""Hand one block, or one batch of runs, to the kernel with its ghosts."""

import math
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from .. import _kernel
from .._checks import SCHEMES
from .._types import HALO, Array, Mode, Settings
from .blocks import along
from .ghosts import REACH, ghosts


def refine_block(x: Array, out: Array, axis: int, first: int, settings: Settings) -> None:
    """Fill `out` with the outputs of `x` along `axis`, from number `first` on."""
    levels, n, count = settings.levels, x.shape[axis], out.shape[axis]
    if levels == 0:
        out[...] = x[along(axis, first, first + count)]
        return
    if out.dtype.kind == "c":
        refine_block(x.real, out.real, axis, first, settings)
        refine_block(x.imag, out.imag, axis, first, settings)
        return

    # The samples that these outputs need, as in the kernel's tiles; beyond 0 ... n are ghosts.
    low = ((first + HALO) >> levels) - HALO
    high = ((first + count - HALO - 1) >> levels) + HALO + 1
    shape = math.prod(x.shape[:axis]), count, math.prod(x.shape[axis + 1 :])

    def lanes(start: int, stop: int) -> Array:
        part = x if start <= 0 and stop >= n else x[along(axis, max(start, 0), stop)]
        return native(part, out.dtype).reshape(shape[0], -1, shape[2])

    window = lanes(low, high)
    before = after = window[:, :0]
    if low < 0 or high > n:
        head = window if low <= 0 and high >= min(n, REACH) else lanes(0, REACH)
        tail = window if high >= n and low <= max(n - REACH, 0) else lanes(n - REACH, n)
        ends = _lane_ghosts(head[:, :REACH], tail[:, : -REACH - 1 : -1], settings.mode)
        if low < 0:
            before, low = ends[0], -HALO
        if high > n:
            after = ends[1]

    target, flat, lane_stride, row_stride = _kernel_target(out, shape)
    _kernel.active.refine_lanes(
        before,
        window,
        after,
        first + HALO - ((low + HALO) << levels),
        count,
        flat,
        lane_stride,
        row_stride,
        levels,
        SCHEMES.index(settings.scheme),
    )
    if target is not out:
        out[...] = target.reshape(out.shape)


def refine_runs(points: Array, runs: Array, out: Array, settings: Settings) -> None:
    """Refine runs of rows of `points`, each on its own, into rows of the contiguous `out`.

    A column of `runs` is (start, length, first, count, target): the run's rows, which of its
    outputs are wanted, and the row of `out` for the first of them.
    """
    reaches = np.minimum(runs[1], REACH)
    for reach in np.flatnonzero(np.bincount(reaches)):
        alike = runs[:, reaches == reach]
        inwards = np.arange(reach)[:, None]
        head = take_rows(points, alike[0] + inwards)
        tail = take_rows(points, alike[0] + alike[1] - 1 - inwards)
        ends = _both_ends(head, tail, settings.mode, points.dtype).swapaxes(1, 2)
        alike[2] += HALO  # the kernel counts from the first ghost's outputs
        _kernel.active.refine_runs(
            ends[0],
            points[None],
            ends[1],
            alike,
            out.reshape(-1),
            settings.levels,
            SCHEMES.index(settings.scheme),
        )


def crop_runs(runs: Array, low: int, high: int) -> Array:
    """Keep of each run the outputs bound for rows low ... high - 1. If none, its count is <= 0."""
    start, length, first, count, target = runs
    begin, end = np.maximum(target, low), np.minimum(target + count, high)
    return np.array([start, length, first + begin - target, end - begin, begin])


def native(x: Array, dtype: np.dtype[Any]) -> Array:
    """Return `x` as the kernel can read it, with no copy if it already can."""
    return x if x.dtype == dtype and x.flags.aligned else x.astype(dtype)


def take_rows(points: Array, index: Array) -> Array:
    # take is several times as fast, but it first copies the whole of a strided array.
    return points.take(index, axis=0) if points.flags.c_contiguous else points[index]


def _lane_ghosts(head: Array, tail: Array, mode: Mode) -> Array:
    """Return the ghosts before and after, shaped (2, lane, HALO, channel)."""
    if head.size == head.shape[1]:  # one lane of one channel: scalars are faster than arrays
        ends = _both_ends(list(head.flat), list(tail.flat), mode, head.dtype)
        return ends.reshape(2, 1, HALO, 1)
    # Copies, because arithmetic on the short strided rows of many lanes is slow.
    head, tail = head.swapaxes(0, 1).copy(), tail.swapaxes(0, 1).copy()
    return _both_ends(head, tail, mode, head.dtype).swapaxes(1, 2)


def _both_ends(head: Any, tail: Any, mode: Mode, dtype: np.dtype[Any]) -> Array:
    with np.errstate(invalid="ignore", over="ignore"):  # non-finite samples are allowed
        return np.array([ghosts(head, tail, mode)[::-1], ghosts(tail, head, mode)], dtype)


def _kernel_target(out: Array, shape: tuple[int, int, int]) -> tuple[Array, Array, int, int]:
    """Return where the kernel writes, its memory as one line, and its lane and row strides.

    That is `out` itself if its layout allows, and otherwise a buffer to copy from.
    """
    n_lanes, n_rows, n_channels = shape
    if out.flags.aligned:
        if out.flags.c_contiguous:
            return out, out.reshape(-1), n_rows * n_channels, n_channels
        view = out.reshape(shape)
        lane_stride, row_stride, channel_stride = (step // out.itemsize for step in view.strides)
        adjacent = channel_stride == 1 or n_channels == 1
        if adjacent and lane_stride >= 0 and row_stride >= n_channels:
            span = (n_lanes - 1) * lane_stride + (n_rows - 1) * row_stride + n_channels
            flat = as_strided(view, (span,), (out.itemsize,))
            return out if np.may_share_memory(view, out) else view, flat, lane_stride, row_stride
    buffer = np.empty(shape, out.dtype)
    return buffer, buffer.reshape(-1), n_rows * n_channels, n_channels
