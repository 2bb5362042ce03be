"""Many lines that lie end to end, each with its own samples and its own wanted positions."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._containers import InMemory
from .._engine import blocks, threads
from .._engine.memory import allocate
from . import coordinates, scales
from .evaluation import evaluate
from .interp import interp
from .positions import FLOAT, MaxGap
from .requests import Request

_LINE_COST = 32  # samples' worth of work that it takes to start a line


def interp_ragged(
    x: Array,
    x_offsets: Array,
    xp: Array,
    fp: Array,
    offsets: Array,
    left: Any = None,
    right: Any = None,
    period: Any = None,
    **options: Any,
) -> Array:
    """Return what `interp` gives each line alone, with its `options`, one line after another.

    Line i has the samples from offsets[i] to offsets[i + 1], along the first axis, and likewise
    its share of x. The arrays are plain. A line with no samples gives NaN.
    """
    source = InMemory(fp, "fp")
    request = Request.of(fp, source, left, right, period, **options)
    x, xp = coordinates.read(x, "x")[0], coordinates.read(xp, "xp")[0]
    x_offsets, offsets = (np.ascontiguousarray(each, np.intp) for each in (x_offsets, offsets))
    out = allocate((len(x), *source.shape[1:]), source.dtype)
    if request.options.nan_policy == "raise":
        source.require_finite(None)
    if not (len(xp) and out.size):
        out[...] = np.nan
        return out

    for line in _fill_together(request, x, x_offsets, xp, source.data, offsets, out):
        wanted, rows = slice(*x_offsets[line : line + 2]), slice(*offsets[line : line + 2])
        if rows.start == rows.stop:
            out[wanted] = np.nan
        else:
            interp(x[wanted], xp[rows], fp[rows], left, right, period, out=out[wanted], **options)
    return out


def _fill_together(
    request: Request,
    x: Array,
    x_offsets: Array,
    xp: Array,
    fp: Array,
    offsets: Array,
    out: Array,
) -> list[int]:
    """Fill many lines to a call of the kernel. Return the lines that must go alone instead."""
    everything = range(len(offsets) - 1)
    if request.period is not None or request.bounds_error or request.ends.vary:
        return list(everything)
    wanted, known = scales.on_one_scale(x, xp)
    if known.scale == FLOAT and scales.are_too_long(xp):  # each line needs an origin of its own
        return list(everything)
    options = request.options_on(xp, known.scale)
    options = options._replace(max_gap=MaxGap(*options.max_gap[:2]))  # each line has its extent
    sizes = (np.diff(x_offsets) + np.diff(offsets) + _LINE_COST) * (out.size // len(out))
    alone: list[int] = []

    def work(group: tuple[int, int]) -> None:
        first, stop = group
        if sizes[first] > blocks.MAX_INPUTS:  # such a line starts its group
            alone.append(first)
            first += 1
        outputs, rows = slice(*x_offsets[[first, stop]]), slice(*offsets[[first, stop]])
        loop = partial(
            _kernel.interp.interpolate_ragged,
            x_offsets[first : stop + 1] - outputs.start,
            offsets[first : stop + 1] - rows.start,
        )
        positions = wanted[outputs].plain(), known[rows].plain()
        undone = evaluate(*positions, fp[rows], None, out[outputs], 0, options, loop)
        alone.extend(first + line for line in undone)

    starts = np.flatnonzero(np.diff(sizes.cumsum() // blocks.MAX_INPUTS, prepend=-1)).tolist()
    threads.run(work, pairwise([*starts, len(sizes)]), options.workers, out.size + fp.size)
    return sorted(alone)
