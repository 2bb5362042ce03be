"""Periodic positions: bring them into one period, and continue the samples beyond its ends.

A *lap* is the samples of one period, in rising order. The *seam* is where one lap meets the next.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._engine import blocks, threads
from .._engine.blocks import Block, replace
from .._engine.gaps import find_missing
from .._engine.memory import require_room
from .._engine.passes import Pass
from .coordinates import epsilon, missing_position
from .evaluation import REACH, Options
from .interpolation import Interpolation
from .positions import FLOAT, INTEGER, NAT, Positions, is_missing, one_tick

_MARGIN = REACH + 1  # the samples to add at each end of a lap
_SHORT_LAP = 512  # it is quicker to repeat so few samples than to search them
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


class Lap(NamedTuple):
    """The known positions within their cycle, rising, and the row that each was given in."""

    cycle: Cycle
    positions: Array
    rows: Array

    @classmethod
    def of(cls, known: Positions, cycle: Cycle) -> "Lap":
        """Sort the positions. Equal ones are a jump, which a falling line gives from its right."""
        given = known.plain()
        reduced = cycle.reduce(given)
        if _falls(given):
            rows = len(given) - 1 - reduced[::-1].argsort(kind="stable")
        else:
            rows = reduced.argsort(kind="stable")
        return cls(cycle, reduced[rows], rows)

    @property
    def length(self) -> int:
        """The number of samples that repeat, which a closing one does not."""
        return len(self.rows) - self.cycle.is_closed

    def continued(self, before: Array, after: Array) -> tuple[Array, Array]:
        """Return the positions and rows, with samples of other laps at each end.

        `before` and `after` number those samples, counting on from the lap's own 0, 1, 2 and so on.
        """
        laps, ranks = np.divmod(np.concatenate([before, after]), self.length)
        added, rows = self.positions[ranks] + laps * self.cycle.period, self.rows[ranks]
        n = len(before)
        return (
            np.concatenate([added[:n], self.positions, added[n:]]),
            np.concatenate([rows[:n], self.rows, rows[n:]]),
        )


def _falls(xp: Array) -> bool:
    """Tell whether positions fall, but for one rise at the seam, as 10, 0, 350, 340 do."""
    if _kernel.interp.first_disorder(xp, False) < 0:
        return False
    n_falls = int(np.count_nonzero(xp[1:] < xp[:-1]))
    return int(np.count_nonzero(xp[1:] > xp[:-1])) < min(n_falls, 2)


def repeated(known: Positions, cycle: Cycle, n_laps: int) -> tuple[Positions, Array]:
    """Return the known positions in rising order with `n_laps` more on each side, and their rows.

    They may come in any order. Even with no laps they go on as far as the cubic reaches.
    """
    lap = Lap.of(known, cycle)
    xp, rows = _checked_continuation(lap, known, max(n_laps * lap.length, _MARGIN))
    return Positions(xp, xp.dtype), rows


def interpolation(
    axis: int, wanted: Positions, known: Positions, options: Options, period: Any
) -> Pass:
    """Return the pass from samples that repeat with this period."""
    omits = options.nan_policy == "omit"
    n_laps = REACH if omits else 0  # a lap may have only one sample left
    cycle = Cycle.of(known, period, n_laps, from_zero=options.method == "linear")
    wanted = _reduced(wanted, cycle)
    if not omits:
        known, rows = repeated(known, cycle, 0)
        return Interpolation(axis, wanted, known, options, rows)
    lap = Lap.of(known, cycle)
    if lap.length <= _SHORT_LAP:
        whole_laps = _checked_continuation(lap, known, max(REACH * lap.length, _MARGIN))
        return _PeriodicOmission(axis, wanted, lap, options, whole_laps)
    _checked_continuation(lap, known, _MARGIN)
    return _PeriodicOmission(axis, wanted, lap, options)


def _reduced(wanted: Positions, cycle: Cycle) -> Positions:
    require_room((len(wanted.given),), FLOAT)  # they may lie in a file that is larger than memory
    plain = cycle.reduce(wanted.plain())
    return Positions(plain, plain.dtype)


def _checked_continuation(lap: Lap, known: Positions, margin: int) -> tuple[Array, Array]:
    """Continue the lap by `margin` samples each way. Refuse positions whole periods apart."""
    n = len(lap.rows)
    xp, rows = lap.continued(np.arange(-margin, 0), np.arange(n, n + margin))
    # In other laps a tiny step may round to nothing, which is no fault of the caller's.
    (repeats,) = (xp[margin : margin + n + 1] == xp[margin - 1 : margin + n]).nonzero()
    if repeats.size:
        given = np.asarray(known.given)
        earlier, later = rows[margin + repeats - 1], rows[margin + repeats]
        if (is_fault := given[earlier] != given[later]).any():
            raise _repeat(given, earlier[is_fault], later[is_fault])
    if (i := _kernel.interp.first_disorder(xp, False)) >= 0:
        raise _repeat(np.asarray(known.given), rows[i - 1 : i], rows[i : i + 1])
    return xp, rows


def _repeat(given: Array, rows: Array, other_rows: Array) -> ValueError:
    """Name the first of the pairs of rows that fall on one position."""
    pairs = zip(rows.tolist(), other_rows.tolist(), strict=True)
    second, first = min((max(pair), min(pair)) for pair in pairs)
    return ValueError(
        f"xp must not repeat within the period; got {given[second]} at index {second}, "
        f"and {given[first]} at index {first}"
    )


class _PeriodicOmission(NamedTuple):
    """The pass for periodic samples, of which the missing ones are left out.

    Only the samples show how far beyond the seam it must reach, so it looks at them first.
    """

    axis: int
    wanted: Positions
    lap: Lap
    options: Options
    continuation: tuple[Array, Array] | None = None  # one that suits any samples, if it is short

    @property
    def size(self) -> int:
        return len(self.wanted.given)

    @property
    def cause(self) -> str:
        return "the number of positions"

    def part(self, start: int, stop: int) -> tuple[range, "_PeriodicOmission"]:
        return range(len(self.lap.rows)), self._replace(wanted=self.wanted[start:stop])

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        axis, options = self.axis, self.options
        if x.size <= blocks.MAX_INPUTS:
            return self._for_lines(x, mask, options).apply(x, mask, out)
        n_lines = max(blocks.MAX_INPUTS // x.shape[axis], 1)
        jobs = list(blocks.in_order(replace(x.shape, axis, 1), n_lines))
        in_each_job = options._replace(workers=1) if len(jobs) >= options.workers else options

        def work(block: Block) -> None:
            lines = replace(block, axis, slice(None))
            hidden = None if mask is None else mask[lines]
            self._for_lines(x[lines], hidden, in_each_job).apply(x[lines], hidden, out[lines])

        threads.run(work, jobs, options.workers // in_each_job.workers, out.size + x.size)
        return options.mask_of(out, mask)

    def _for_lines(self, x: Array, mask: Array | None, options: Options) -> Interpolation:
        xp, rows = self.continuation or self._continued(self._near_seam(x, mask))
        return Interpolation(self.axis, self.wanted, Positions(xp, xp.dtype), options, rows)

    def _continued(self, ranks: Array) -> tuple[Array, Array]:
        """Continue the lap each way by the samples of these ranks, REACH times over."""
        lap = self.lap
        laps = np.arange(1, REACH + 1)[:, None] * lap.length
        before, after = (ranks - laps[::-1]).ravel(), (ranks + laps).ravel()
        xp, rows = lap.continued(before, after[after >= len(lap.rows)])
        return np.maximum.accumulate(xp, out=xp), rows  # rounding must not turn a step back

    def _near_seam(self, x: Array, mask: Array | None) -> Array:
        """Return the ranks in the lap of the first and last few samples that each line has."""
        lap = self.lap
        is_present = np.moveaxis(~find_missing(x, mask, True), self.axis, -1)
        lines = is_present.reshape(-1, len(lap.rows)).take(lap.rows[: lap.length], axis=1)
        return np.union1d(_first_present(lines), lap.length - 1 - _first_present(lines[:, ::-1]))


def _first_present(lines: Array) -> Array:
    """Return the ranks of the first few samples that each line has, all in one array."""
    remaining, ranks = lines.copy(), []
    for _ in range(_MARGIN):
        ranks.append(remaining.argmax(axis=1))
        remaining[np.arange(len(lines)), ranks[-1]] = False
    return np.concatenate(ranks)
