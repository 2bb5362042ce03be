"""Take an array through passes, each of which works along one axis."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from .._types import Array
from . import blocks, threads
from .blocks import Block, replace
from .conversion import convert, working_dtype
from .interpolation import reaches_any_distance
from .memory import allocate
from .planes import resize_planes

_SLAB_OUTPUTS = 1 << 20
_MIN_SLAB_ROWS = 8  # fewer would spend most of their work on the halo
_MOST_SEARCHES = 8  # slabs along an axis whose every part may search all of it


class Pass(Protocol):
    """Work along one axis. It can be cut anywhere, which is all that slabs, files and Dask need."""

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


def run(
    passes: Sequence[Pass], x: Array, mask: Array | None, out: Array, workers: int
) -> Array | None:
    """Fill `out`, and return its mask if `x` has one.

    One slab at a time goes through all the passes and into the dtype of `out`, so no step is held
    at its full size, and each is still in cache for the next.
    """
    dtype = working_dtype(x.dtype, out.dtype)
    if len(passes) == 1 and out.size and out.dtype == dtype:
        return passes[0].apply(x, mask, out)
    out_mask = None if mask is None else np.empty(out.shape, bool)
    if not out.size:
        return out_mask

    first, *later = passes
    axis, whole = first.axis, [each.axis for each in later]
    free_shape = [1 if each in whole else n for each, n in enumerate(out.shape)]
    row_size = math.prod(max(out.shape[each], x.shape[each]) for each in whole)
    row_size *= max(x.shape[axis] // first.size, 1)
    usual = max(_SLAB_OUTPUTS // row_size, 1)
    most = max(usual, _MIN_SLAB_ROWS * min(math.prod(free_shape[axis + 1 :]), usual))
    if reaches_any_distance(first):
        most = max(most, -(-math.prod(free_shape[axis:]) // _MOST_SEARCHES))

    def work(block: Block) -> None:
        slab = tuple(slice(None) if each in whole else cut for each, cut in enumerate(block))
        lines = replace(slab, axis, slice(None))
        rows, part = first.part(slab[axis].start, slab[axis].stop)
        samples = blocks.window(x[lines], axis, rows)
        hidden = None if mask is None else blocks.window(mask[lines], axis, rows)
        values = out[slab] if out.dtype == dtype else allocate(out[slab].shape, dtype)
        if not later:
            hidden = part.apply(samples, hidden, values)
        elif hidden is not None or not resize_planes([part, *later], samples, values):
            step = allocate(replace(samples.shape, axis, part.size), dtype)
            hidden = run(later, step, part.apply(samples, hidden, step), values, 1)
        if out.dtype != dtype:
            convert(values, hidden, out[slab])
        if out_mask is not None:
            out_mask[slab] = hidden

    # Larger slabs than usual are shared out by their passes instead.
    n_threads = workers if most * row_size <= _SLAB_OUTPUTS else 1
    threads.run(work, blocks.in_order(free_shape, most), n_threads, max(out.size, x.size))
    return out_mask
