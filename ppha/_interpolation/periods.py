"""Periodic positions, for `interp`."""

import math
from typing import Any

import numpy as np

from .. import _kernel
from .._engine.interpolation import REACH
from .._engine.positions import INTEGER, NAT, Positions, is_missing, one_tick
from .._types import Array
from .coordinates import epsilon, missing_position


def wrap_around(
    wanted: Positions, known: Positions, period: Any, n_laps: int
) -> tuple[Positions, Positions, Array]:
    """Bring all positions into one period, and continue the known ones by `n_laps` of it.

    Return them, and the row of each known position. The known ones may come in any order. A last
    one that lies a period after the first closes the period, as in ``linspace(0, 360, n)``.
    Equal positions are a jump, but those that are whole periods apart are refused.
    """
    x, xp, given = wanted.plain(), known.plain(), np.asarray(known.given)
    if isinstance(period, np.timedelta64):
        period = period // one_tick(known.scale)
    period = period if xp.dtype == INTEGER else float(period)
    start, end = xp.min(), xp.max()
    if not (math.isfinite(start) and math.isfinite(end)) or is_missing(start):
        bad = np.flatnonzero(is_missing(xp) | np.isinf(xp))[0]
        raise missing_position(given[bad], bad)
    if xp.dtype == INTEGER and abs(int(start)) + (n_laps + 1) * int(period) > -(NAT + 1):
        raise ValueError(f"period is too long to repeat within int64; got {period}")
    slack = 0 if xp.dtype == INTEGER else 4 * epsilon(given) * float(max(abs(start), abs(end)))
    closed = len(xp) > 1 and abs(end.item() - start.item() - period) <= slack
    end = end if closed else start + period

    def reduced(plain: Array) -> Array:
        inside = (plain >= start) & (plain <= end if closed else plain < end)
        if inside.all():
            return plain
        with np.errstate(invalid="ignore"):
            moved = start + (plain % period - start % period) % period
        moved = np.minimum(moved, end) if closed else moved
        return np.where(inside | is_missing(plain), plain, moved)

    x, xp = reduced(x), reduced(xp)
    lap = len(xp) - closed  # the samples without the closing one
    margin = max(n_laps * lap, REACH + 1)
    laps, ranks = np.divmod(np.arange(-margin, len(xp) + margin), lap)
    laps[-margin - 1], ranks[-margin - 1] = 0, len(xp) - 1  # a closing sample keeps its place
    order = xp.argsort(kind="stable")[ranks]
    xp, given_there = xp[order] + laps * period, given[order]
    faults = ((xp[1:] == xp[:-1]) & (given_there[1:] != given_there[:-1])).nonzero()[0] + 1
    if (i := _kernel.cubic.first_disorder(xp, False)) >= 0 or faults.size:
        pairs = (order[k - 1 : k + 1] for k in (faults if faults.size else [i]))
        second, first = min(sorted(pair, reverse=True) for pair in pairs)
        raise ValueError(
            f"xp must not repeat within the period; got {given[second]} at index {second}, "
            f"and {given[first]} at index {first}"
        )
    return Positions(x, x.dtype), Positions(xp, xp.dtype), order
