"""Refine an array along one axis or several, block by block."""

import math
from collections.abc import Sequence

import numpy as np

from .._types import Array, Settings
from . import blocks, threads
from .blocks import Block, replace
from .calls import refine_block
from .gaps import refine_split_block
from .memory import allocate

_ONE_BLOCK = 1 << 14  # a result this small is not worth the planning
_SLAB_OUTPUTS = 1 << 21
_MIN_SLAB_ROWS = 8  # fewer would spend most of their work on the halo


def refine_axis(
    x: Array, mask: Array | None, out: Array, axis: int, first: int, settings: Settings
) -> None:
    """Fill `out` with the outputs of `x` along `axis`, from number `first` on."""
    if out.size == 0:
        return
    split = mask is not None or settings.nan_policy == "split"
    if out.size <= _ONE_BLOCK and not split:
        refine_block(x, out, axis, first, settings)
        return

    if not out.flags.c_contiguous:  # walk in the order that out lies in memory
        order = sorted(range(out.ndim), key=lambda each: -abs(out.strides[each]))
        x, out, axis = x.transpose(order), out.transpose(order), order.index(axis)
        mask = None if mask is None else mask.transpose(order)
    # Blocks that may pass through a buffer are kept small.
    direct = out.flags.c_contiguous and out.flags.aligned and out.dtype.kind == "f"
    if split and axis != out.ndim - 1:
        direct = False
    most = blocks.MAX_OUTPUTS if direct else blocks.MAX_OUTPUTS // 8

    def work(block: Block) -> None:
        lanes = replace(block, axis, slice(None))
        start = first + block[axis].start
        if split:
            lane_mask = None if mask is None else mask[lanes]
            refine_split_block(x[lanes], lane_mask, out[block], axis, start, settings)
        else:
            refine_block(x[lanes], out[block], axis, start, settings)

    jobs = blocks.for_refining(out.shape, axis, settings.levels, most)
    threads.run(work, jobs, settings.workers, out.size)


def refine_axes(
    x: Array,
    mask: Array | None,
    out: Array,
    passes: Sequence[tuple[int, int]],
    settings: Settings,
) -> None:
    """Take each (axis, first output) of `passes` in turn.

    One slab at a time goes through all the passes, so no step is held at its full size.
    """
    (axis, first), later = passes[0], passes[1:]
    if not later or out.size == 0:
        refine_axis(x, mask, out, axis, first, settings)
        return

    whole = [each for each, _ in later]
    free_shape = [1 if each in whole else n for each, n in enumerate(out.shape)]
    most = _SLAB_OUTPUTS * settings.workers // math.prod(out.shape[each] for each in whole)
    channels = math.prod(free_shape[axis + 1 :])
    for block in blocks.in_order(free_shape, max(most, _MIN_SLAB_ROWS * channels)):
        slab = tuple(slice(None) if each in whole else part for each, part in enumerate(block))
        lanes = replace(slab, axis, slice(None))
        wanted = range(first + slab[axis].start, first + slab[axis].stop)
        step = allocate(replace(x[lanes].shape, axis, len(wanted)), out.dtype)
        lane_mask = None if mask is None else mask[lanes]
        refine_axis(x[lanes], lane_mask, step, axis, wanted.start, settings)
        if lane_mask is not None:
            lane_mask = refine_mask(lane_mask, axis, wanted, settings.levels)
        refine_axes(step, lane_mask, out[slab], later, settings)
        del step  # so that the next slab reuses its memory


def refine_mask(mask: Array, axis: int, wanted: range, levels: int) -> Array:
    """Give each of the outputs `wanted` along `axis` the mask of its sample."""
    if not wanted:
        return mask.copy()
    low, high = wanted.start >> levels, ((wanted.stop - 1) >> levels) + 1
    edges = np.clip(np.arange(low, high + 1) << levels, wanted.start, wanted.stop)
    return np.repeat(mask[blocks.along(axis, low, high)], np.diff(edges), axis)
