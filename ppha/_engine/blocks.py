"""Cut a result into blocks of a few milliseconds' work.

Blocks bound the temporary memory, are the jobs that threads share, and let Ctrl-C through.
"""

import itertools
import sys
from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from .._base.types import Array

Block: TypeAlias = tuple[slice, ...]

MAX_OUTPUTS = 1 << 20  # about a millisecond's work
ONE_BLOCK = 1 << 14  # a result this small is not worth the planning
MAX_INPUTS = 1 << 17  # converting a block's input may copy it
_GHOST_COST = 24  # inputs' worth of temporaries that the ghosts of one line need
_MAX_CHANNELS = 2048  # leaves a block enough rows to pay for its halo

_Item = TypeVar("_Item")


def replace(items: Sequence[_Item], axis: int, item: _Item) -> tuple[_Item, ...]:
    return (*items[:axis], item, *items[axis + 1 :])


def along(axis: int, start: int | None, stop: int | None) -> Block:
    """Return the index of start:stop along one axis."""
    return (slice(None),) * axis + (slice(start, stop),)


def cut(length: int, most: int) -> list[slice]:
    """Cut a length into nearly equal slices, none longer than `most`."""
    if 0 < length <= most:
        return [slice(0, length)]
    n_slices = -(-length // max(most, 1))
    return [slice(length * i // n_slices, length * (i + 1) // n_slices) for i in range(n_slices)]


def periodic_spans(rows: range, n: int) -> list[range]:
    """Bring rows that may lie beyond the ends of a periodic axis within them."""
    laps = range(rows.start // n * n, rows.stop, n)
    return [range(max(rows.start - lap, 0), min(rows.stop - lap, n)) for lap in laps]


def window(x: Array, axis: int, rows: range) -> Array:
    """Return some rows of `x`: a view, unless they go on periodically beyond its ends."""
    parts = [x[along(axis, s.start, s.stop)] for s in periodic_spans(rows, x.shape[axis])]
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis)


def cut_axes(shape: Sequence[int], most: int) -> tuple[list[list[slice]], int]:
    """Cut the outer axes first. Return each axis's slices, and the size of the largest block."""
    slices: list[list[slice]] = []
    size = 1
    for length in reversed(shape):
        slices.insert(0, cut(length, most // size))
        size *= max(min(length, most // size), 1)
    return slices, size


def in_order(shape: Sequence[int], most: int) -> Iterable[Block]:
    """Cut an array into blocks that follow each other in C order."""
    return itertools.product(*cut_axes(shape, most)[0])


def in_memory_order(
    x: Array, mask: Array | None, out: Array, axis: int
) -> tuple[Array, Array | None, Array, int]:
    """Transpose the arrays, so that blocks follow the order in which `out` lies in memory."""
    if out.flags.c_contiguous:
        return x, mask, out, axis
    order = sorted(range(out.ndim), key=lambda each: -abs(out.strides[each]))
    mask = None if mask is None else mask.transpose(order)
    return x.transpose(order), mask, out.transpose(order), order.index(axis)


def is_direct(out: Array) -> bool:
    """Tell whether the kernel can surely write any block of `out` with no buffer between."""
    return out.flags.c_contiguous and out.flags.aligned and out.dtype.kind == "f"


def for_pass(
    shape: Sequence[int], axis: int, ratio: float, direct: bool, most_rows: int = sys.maxsize
) -> Iterable[Block]:
    """Cut a result that has `ratio` outputs to a sample along `axis`.

    Blocks that may pass through a buffer, not being `direct`, are kept small.
    """
    most = MAX_OUTPUTS if direct else MAX_OUTPUTS // 8
    inner, width = cut_axes(shape[axis + 1 :], _MAX_CHANNELS)

    # A block takes as many rows, and then as many lines, as both its outputs and its inputs allow.
    rows_by_outputs = most // width
    rows_by_inputs = int((MAX_INPUTS // width - _GHOST_COST) * ratio)
    n_rows = max(min(shape[axis], rows_by_outputs, rows_by_inputs, most_rows), 1)

    inputs_per_line = int(n_rows / ratio) + _GHOST_COST
    n_lines = min(most // n_rows, MAX_INPUTS // inputs_per_line) // width
    outer, _ = cut_axes(shape[:axis], max(n_lines, 1))
    return itertools.product(*outer, cut(shape[axis], n_rows), *inner)
