"""Periodic positions, for `interp`."""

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
    bad = np.flatnonzero(is_missing(xp) | np.isinf(xp))
    if bad.size:
        raise missing_position(given[bad[0]], bad[0])
    start, end = xp.min(), xp.max()
    if xp.dtype == INTEGER and abs(int(start)) + (n_laps + 1) * int(period) > -(NAT + 1):
        raise ValueError(f"period is too long to repeat within int64; got {period}")
    slack = 0 if xp.dtype == INTEGER else 4 * epsilon(given) * float(max(abs(start), abs(end)))
    closed = len(xp) > 1 and abs(end.item() - start.item() - period) <= slack
    end = end if closed else start + period

    def reduced(plain: Array) -> Array:
        inside = (plain >= start) & (plain <= end if closed else plain < end)
        with np.errstate(invalid="ignore"):
            moved = start + (plain % period - start % period) % period
        moved = np.minimum(moved, end) if closed else moved
        return np.where(inside | is_missing(plain), plain, moved)

    x, xp = reduced(x), reduced(xp)
    order = np.argsort(xp, kind="stable")
    xp = xp[order]
    # One lap is the samples without the closing one; `cycle` counts on from either end.
    lap = len(xp) - closed
    cycle = np.arange(max(n_laps * lap, REACH + 1))
    earlier, later = (-1 - cycle)[::-1], len(xp) + cycle
    before, after = (xp[each % lap] + each // lap * period for each in (earlier, later))
    xp = np.concatenate([before, xp, after])
    order = np.concatenate([order[earlier % lap], order, order[later % lap]])
    faults = np.flatnonzero((xp[1:] == xp[:-1]) & (given[order[1:]] != given[order[:-1]])) + 1
    if (i := _kernel.active.first_disorder(xp, False)) >= 0 or faults.size:
        pairs = (order[k - 1 : k + 1] for k in (faults if faults.size else [i]))
        second, first = min(sorted(pair, reverse=True) for pair in pairs)
        raise ValueError(
            f"xp must not repeat within the period; got {given[second]} at index {second}, "
            f"and {given[first]} at index {first}"
        )
    return Positions(x, x.dtype), Positions(xp, xp.dtype), order
