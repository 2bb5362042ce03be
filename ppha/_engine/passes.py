"""Take an array through passes, each of which works along one axis."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from .._types import Array
from . import blocks
from .blocks import replace
from .memory import allocate

_SLAB_OUTPUTS = 1 << 21
_MIN_SLAB_ROWS = 8  # fewer would spend most of their work on the halo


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

    One slab at a time goes through all the passes, so no step is held at its full size.
    """
    if len(passes) == 1 and out.size:
        return passes[0].apply(x, mask, out)
    out_mask = None if mask is None else np.empty(out.shape, bool)
    if not out.size:
        return out_mask

    first, *later = passes
    axis, whole = first.axis, [each.axis for each in later]
    free_shape = [1 if each in whole else n for each, n in enumerate(out.shape)]
    row_size = math.prod(max(out.shape[each], x.shape[each]) for each in whole)
    most = max(
        _SLAB_OUTPUTS * workers // row_size, _MIN_SLAB_ROWS * math.prod(free_shape[axis + 1 :])
    )
    for block in blocks.in_order(free_shape, most):
        slab = tuple(slice(None) if each in whole else cut for each, cut in enumerate(block))
        lines = replace(slab, axis, slice(None))
        rows, part = first.part(slab[axis].start, slab[axis].stop)
        step = allocate(replace(x[lines].shape, axis, part.size), out.dtype)
        hidden = None if mask is None else blocks.window(mask[lines], axis, rows)
        hidden = part.apply(blocks.window(x[lines], axis, rows), hidden, step)
        hidden = run(later, step, hidden, out[slab], workers)
        if out_mask is not None:
            out_mask[slab] = hidden
        del step  # so that the next slab reuses its memory
    return out_mask
