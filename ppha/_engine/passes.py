"""Take an array through passes, each of which works along one axis."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from .._base.types import Array
from . import blocks, threads
from .blocks import Block, replace
from .conversion import convert, working_dtype
from .memory import allocate

_SLAB_OUTPUTS = 1 << 20
_MIN_SLAB_ROWS = 8  # fewer would spend most of their work on the halo
_MOST_SEARCHES = 8  # slabs along an axis whose every part may search all of it


class Pass(Protocol):
    """Work along one axis. It can be cut anywhere, which is all that slabs, files and Dask need.

    A pass may also have:

    - `copies`, which is true if it only copies samples, and so works in any dtype;
    - `reaches_any_distance`, which is true if an output may need rows that are far from it;
    - `apply_with(later, x, out)`, which takes samples with no mask through itself and the `later`
      passes at once, and tells whether it could.
    """

    @property
    def axis(self) -> int: ...

    @property
    def size(self) -> int:
        """The number of outputs along the axis."""

    @property
    def cause(self) -> str:
        """The argument that sets the size, for an error message."""

    def part(self, start: int, stop: int) -> tuple[range, "Pass"]:
        """Return the rows that some outputs need, and the pass from those rows to those outputs.

        Rows beyond the ends are periodic.
        """

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        """Fill `out`, which is not empty. If there is a mask, return the mask of `out`."""


def result_shape(shape: Sequence[int], passes: Sequence[Pass]) -> tuple[int, ...]:
    sizes = list(shape)
    for each in passes:
        sizes[each.axis] = each.size
    return tuple(sizes)


def dtype_between(first: Pass, samples: np.dtype[Any], result: np.dtype[Any]) -> np.dtype[Any]:
    """Return the dtype in which passes work, on the way from samples to a result."""
    return result if getattr(first, "copies", False) else working_dtype(samples, result)


def run(
    passes: Sequence[Pass], x: Array, mask: Array | None, out: Array, workers: int
) -> Array | None:
    """Fill `out`, and return its mask if `x` has one.

    One slab at a time goes through all the passes and into the dtype of `out`, so no stage is held
    at its full size, and each is still in cache for the next.
    """
    dtype = dtype_between(passes[0], x.dtype, out.dtype)
    if len(passes) == 1 and out.size and out.dtype == dtype:
        return passes[0].apply(x, mask, out)
    out_mask = None if mask is None else np.empty(out.shape, bool)
    if not out.size:
        return out_mask

    first, *later = passes
    axis = first.axis
    slabs, are_small = _slabs(passes, x.shape, out.shape)

    def work(slab: Block) -> None:
        lines = replace(slab, axis, slice(None))
        rows, part = first.part(slab[axis].start, slab[axis].stop)
        samples = blocks.window(x[lines], axis, rows)
        hidden = None if mask is None else blocks.window(mask[lines], axis, rows)
        values = out[slab] if out.dtype == dtype else allocate(out[slab].shape, dtype)
        hidden = _through(part, later, samples, hidden, values)
        if out.dtype != dtype:
            convert(values, hidden, out[slab])
        if out_mask is not None:
            out_mask[slab] = hidden

    threads.run(work, slabs, workers if are_small else 1, max(out.size, x.size))
    return out_mask


def _through(
    first: Pass, later: list[Pass], x: Array, mask: Array | None, out: Array
) -> Array | None:
    """Take one slab through all the passes. Return the mask of `out`, if `x` has one."""
    if not later:
        return first.apply(x, mask, out)
    if mask is None and hasattr(first, "apply_with") and first.apply_with(later, x, out):
        return None
    between = allocate(replace(x.shape, first.axis, first.size), out.dtype)
    mask = first.apply(x, mask, between)
    return run(later, between, mask, out, workers=1)


def _slabs(
    passes: Sequence[Pass], x_shape: Sequence[int], out_shape: Sequence[int]
) -> tuple[Iterator[Block], bool]:
    """Cut the result into slabs, each of which has the whole of every later pass's axis.

    Also tell whether they are small enough to have one each in many threads. Larger ones are
    shared out by their passes instead.
    """
    first, *later = passes
    axis = first.axis
    whole = [each.axis for each in later]
    free_shape = [1 if each in whole else n for each, n in enumerate(out_shape)]

    # The numbers that one element of `free_shape` stands for, at the largest of its stages.
    weight = math.prod(max(out_shape[each], x_shape[each]) for each in whole)
    weight *= max(x_shape[axis] // first.size, 1)
    usual = max(_SLAB_OUTPUTS // weight, 1)
    n_channels = math.prod(free_shape[axis + 1 :])
    most = max(usual, _MIN_SLAB_ROWS * min(n_channels, usual))
    if getattr(first, "reaches_any_distance", False):
        most = max(most, -(-math.prod(free_shape[axis:]) // _MOST_SEARCHES))

    slabs = (
        tuple(slice(None) if each in whole else cut for each, cut in enumerate(block))
        for block in blocks.in_order(free_shape, most)
    )
    return slabs, most * weight <= _SLAB_OUTPUTS
