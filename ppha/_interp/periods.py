"""Periodic positions: bring them into one period, and continue the samples beyond its ends.

A *lap* is the samples of one period, in rising order. The *seam* is where one lap meets the next.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._engine import blocks
from .coordinates import epsilon, missing_position
from .positions import FLOAT, INTEGER, NAT, Positions, is_missing, one_tick

SEAM: int = _kernel.interp.SEAM_SAMPLES  # to add at each end of a lap
_CLOSING_ROUNDINGS = 4  # by which a closing sample may miss the end of the period


class Cycle(NamedTuple):
    """One period, which as a rule begins at the least known position. Its numbers are plain.

    It is closed if the greatest known position lies at its end, as in ``linspace(0, 360, n)``.
    """

    start: Any
    end: Any
    period: Any
    is_closed: bool

    @classmethod
    def of(cls, known: Positions, period: Any, n_laps: int = 0, from_zero: bool = False) -> "Cycle":
        """Find the cycle, and check that `n_laps` more periods fit on each side of it.

        With `from_zero`, an open cycle of floats begins at 0, which rounds as numpy.interp does.
        """
        xp, given = known.plain(), np.asarray(known.given)
        if isinstance(period, np.timedelta64):
            period = period // one_tick(known.scale)
        least, greatest = xp[xp.argmin()], xp[xp.argmax()]  # quicker than min and max, if few
        if (xp.dtype == INTEGER and least == NAT) or not (
            math.isfinite(least) and math.isfinite(greatest)
        ):
            bad = np.flatnonzero(is_missing(xp) | np.isinf(xp))[0]
            raise missing_position(given[bad], bad)

        slack = 0.0
        if xp.dtype != INTEGER:
            period = float(period)
            slack = _CLOSING_ROUNDINGS * epsilon(given) * float(max(abs(least), abs(greatest)))
        elif abs(int(least)) + (n_laps + 1) * int(period) > -(NAT + 1):
            raise ValueError(f"period is too long to repeat within int64; got {period}")
        is_closed = len(xp) > 1 and abs(greatest.item() - least.item() - period) <= slack
        if from_zero and xp.dtype == FLOAT and not (is_closed or known.origin):
            least = 0.0
        return cls(least, greatest if is_closed else least + period, period, bool(is_closed))

    def reduce(self, plain: Array) -> Array:
        """Move plain positions into the cycle by whole periods. Those inside keep their bits."""
        is_worth_a_look = len(plain) > blocks.ONE_BLOCK  # to spare a copy
        if is_worth_a_look and self.start <= plain.min() and plain.max() < self.end:
            return plain
        return _kernel.interp.reduce(plain, self)


def _falls(xp: Array) -> bool:
    """Tell whether positions fall, but for one rise at the seam, as 10, 0, 350, 340 do."""
    if _kernel.interp.first_disorder(xp, False) < 0:
        return False
    n_falls = int(np.count_nonzero(xp[1:] < xp[:-1]))
    return int(np.count_nonzero(xp[1:] > xp[:-1])) < min(n_falls, 2)


def repeated(known: Positions, cycle: Cycle) -> tuple[Positions, Array]:
    """Return the positions in rising order, as far beyond the seams as the cubic reaches.

    Also return the row that each was given in. Refuse positions that are whole periods apart.
    """
    given = known.plain()
    reduced = cycle.reduce(given)
    if _falls(given):  # equal positions are a jump, which a falling line gives from its right
        rows = len(given) - 1 - reduced[::-1].argsort(kind="stable")
    else:
        rows = reduced.argsort(kind="stable")

    n = len(rows)
    added = np.arange(-SEAM, SEAM)
    added[SEAM:] += n
    laps, ranks = np.divmod(added, n - cycle.is_closed)  # a closing sample does not repeat
    rows = np.concatenate([rows[ranks[:SEAM]], rows, rows[ranks[SEAM:]]])
    xp = reduced[rows]
    xp[added + SEAM] += laps * cycle.period
    _require_apart(xp, rows, np.asarray(known.given))
    return Positions(xp, xp.dtype), rows


def _require_apart(xp: Array, rows: Array, given: Array) -> None:
    # In other laps a tiny step may round to nothing, which is no fault of the caller's.
    (repeats,) = (xp[SEAM : 1 - SEAM] == xp[SEAM - 1 : -SEAM]).nonzero()
    if repeats.size:
        earlier, later = rows[SEAM + repeats - 1], rows[SEAM + repeats]
        if (is_fault := given[earlier] != given[later]).any():
            raise _repeat(given, earlier[is_fault], later[is_fault])
    if (i := _kernel.interp.first_disorder(xp, False)) >= 0:
        raise _repeat(given, rows[i - 1 : i], rows[i : i + 1])


def _repeat(given: Array, rows: Array, other_rows: Array) -> ValueError:
    """Name the first of the pairs of rows that fall on one position."""
    pairs = zip(rows.tolist(), other_rows.tolist(), strict=True)
    second, first = min((max(pair), min(pair)) for pair in pairs)
    return ValueError(
        f"xp must not repeat within the period; got {given[second]} at index {second}, "
        f"and {given[first]} at index {first}"
    )
