"""Samples whose lines each have positions of their own."""

from collections.abc import Sequence

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._engine import blocks
from .._engine.blocks import replace
from .._engine.memory import allocate
from . import scales
from .evaluation import Options
from .interpolation import LineInterpolation
from .positions import FLOAT, INTEGER, Positions, is_missing, sides_of

# Origins are multiples of this, so that many lines share one. It is an eighth of the integers
# that float64 holds exactly, which leaves the rest for a line's own length.
_ORIGIN_STEP = scales.EXACT_IN_FLOAT // 8


def interpolation(
    axis: int,
    x: Array,
    x_mask: Array | None,
    xp: Array,
    xp_mask: Array | None,
    options: Options,
    start: Sequence[int] | None = None,
) -> LineInterpolation:
    """Check the order of each line, and return the pass. `xp` is at `start` in the caller's array.

    The pass's `known` tells where a line has ended, by its missing positions.
    """
    wanted, known = scales.on_one_scale(x, xp)
    is_rounded = known.scale == FLOAT and scales.are_too_long(xp)
    known = scales.hide(Positions(xp, INTEGER) if is_rounded else known, xp_mask)
    _require_order(known, xp, axis, start or [0] * xp.ndim, options.takes_infinity)
    kind = _InGroups if is_rounded else LineInterpolation
    return kind(axis, scales.hide(wanted, x_mask), known, options)


def sides(step: LineInterpolation) -> Array:
    """Return, for each line, -1 for each wanted position that is below it, and 1 for each above."""
    known, axis = step.known.plain(), step.axis
    wanted = step.wanted.plain().reshape(replace([1] * known.ndim, axis, step.size))
    least, greatest = _extremes(known, axis)
    has_samples = least <= greatest
    if isinstance(step, _InGroups):
        origins = _origins(least, greatest)
        wanted, least, greatest = wanted - origins, least - origins, greatest - origins
    result: Array = sides_of(wanted, least, greatest) * has_samples
    return result


class _InGroups(LineInterpolation):
    """The pass from integer positions that float64 would round, to positions that are floats.

    Each line is counted from an origin near it. The lines that share one go together.
    """

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        known, samples, result = (
            np.moveaxis(each, self.axis, -1) for each in (self.known.plain(), x, out)
        )
        origins = _origins(*_extremes(known, -1))[..., 0]
        for origin in np.unique(origins).tolist():
            group = origins == origin
            wanted = Positions(self.wanted.given, FLOAT, origin)
            own = scales.hide(Positions(known[group], FLOAT, origin), is_missing(known[group]))
            hidden = None if mask is None else np.moveaxis(mask, self.axis, -1)[group]
            values = allocate((len(own.given), result.shape[-1]), out.dtype)
            LineInterpolation(1, wanted, own, self.options).apply(samples[group], hidden, values)
            result[group] = values
        return self.options.mask_of(out, mask)


def _extremes(known: Array, axis: int) -> tuple[Array, Array]:
    """Return each line's least and greatest position. They are crossed if it has none."""
    top = np.inf if known.dtype == FLOAT else np.iinfo(INTEGER).max
    is_present = ~is_missing(known)
    least = known.min(axis, where=is_present, initial=top, keepdims=True)
    return least, known.max(axis, where=is_present, initial=-top, keepdims=True)


def _origins(least: Array, greatest: Array) -> Array:
    """Return an origin for each line of integers, from its extremes."""
    nearest_zero = np.clip(0, least, greatest)
    is_long = np.maximum(-least, greatest) > scales.EXACT_IN_FLOAT
    return np.where(is_long, nearest_zero - np.fmod(nearest_zero, _ORIGIN_STEP), 0)


def _require_order(
    known: Positions, xp: Array, axis: int, start: Sequence[int], takes_infinity: bool
) -> None:
    """Check that each line of `known`, which was given as `xp`, rises or falls."""
    n_lines = max(blocks.MAX_INPUTS // xp.shape[axis], 1)
    for block in blocks.in_order(replace(xp.shape, axis, 1), n_lines):
        lines = known[replace(block, axis, slice(None))].plain()
        if (number := _kernel.interp.first_disordered_line(lines, axis, takes_infinity)) < 0:
            continue
        in_block = np.unravel_index(number, replace(lines.shape, axis, 1))
        place = np.add(in_block, [cut.start for cut in block])
        index = replace(place.tolist(), axis, slice(None))
        subscript = ", ".join(replace([str(i) for i in place + start], axis, ":"))
        plain = known[index].plain()
        present = np.flatnonzero(~is_missing(plain))
        kept = slice(present[0], present[-1] + 1)
        line = f" of xp[{subscript}]"
        raise scales.disorder(plain[kept], xp[index][kept], takes_infinity, kept.start, line)
