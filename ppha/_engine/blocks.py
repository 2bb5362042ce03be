"""Cut a result into blocks of a few milliseconds' work.

Blocks bound the temporary memory, are the jobs that threads share, and let Ctrl-C through.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from .._types import Array

Block: TypeAlias = tuple[slice, ...]

MAX_OUTPUTS = 1 << 20
_MAX_INPUTS = 1 << 17  # converting a block's input may copy it
_GHOST_COST = 24  # inputs' worth of temporaries that the ghosts of one lane need
_MAX_CHANNELS = 2048  # leaves a block enough rows to pay for its halo

_Item = TypeVar("_Item")


def replace(items: Sequence[_Item], axis: int, item: _Item) -> tuple[_Item, ...]:
    return (*items[:axis], item, *items[axis + 1 :])


def along(axis: int, start: int | None, stop: int | None) -> Block:
    return (slice(None),) * axis + (slice(start, stop),)


def cut(length: int, most: int) -> list[slice]:
    """Cut a length into nearly equal slices, none longer than `most`."""
    n_slices = -(-length // max(most, 1))
    return [slice(length * i // n_slices, length * (i + 1) // n_slices) for i in range(n_slices)]


def by_size(sizes: Array, usual: int) -> list[slice]:
    """Group consecutive items so that their sizes add up to about `usual`."""
    breaks = np.flatnonzero(np.diff(np.cumsum(sizes) // usual)) + 1
    return [slice(*pair) for pair in itertools.pairwise([0, *breaks.tolist(), len(sizes)])]


def _cut_axes(shape: Sequence[int], most: int) -> tuple[list[list[slice]], int]:
    """Cut the outer axes first. Return each axis's slices, and the size of the largest block."""
    slices: list[list[slice]] = []
    size = 1
    for length in reversed(shape):
        slices.insert(0, cut(length, most // size))
        size *= max(min(length, most // size), 1)
    return slices, size


def in_order(shape: Sequence[int], most: int) -> Iterable[Block]:
    """Cut an array into blocks that follow each other in C order."""
    return itertools.product(*_cut_axes(shape, most)[0])


def for_refining(shape: Sequence[int], axis: int, levels: int, most: int) -> Iterable[Block]:
    """Cut a result of `shape`, refined along `axis`, into blocks of at most `most` outputs."""
    inner, width = _cut_axes(shape[axis + 1 :], _MAX_CHANNELS)
    n_rows = min(shape[axis], most // width, (_MAX_INPUTS // width - _GHOST_COST) << levels)
    n_lanes = min(most // n_rows, _MAX_INPUTS // ((n_rows >> levels) + _GHOST_COST)) // width
    outer, _ = _cut_axes(shape[:axis], max(n_lanes, 1))
    return itertools.product(*outer, cut(shape[axis], n_rows), *inner)
