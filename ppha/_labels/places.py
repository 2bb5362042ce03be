"""Old and new labels as plain positions, and what `interp` makes of them."""

import dataclasses
from typing import Any, Self

import numpy as np

from .._base.types import Array
from .._interp import bounds, coordinates, periods, scales
from .._interp.interp import interp
from . import stamps
from .options import Options


@dataclasses.dataclass(frozen=True)
class Places:
    """The positions along one line. The known ones rise or fall, and `order` picks their rows."""

    wanted: Array
    known: Array
    order: slice | Array

    def interpolate(self, values: Any, axis: int, options: Options) -> Any:
        values = values[(slice(None),) * axis + (self.order,)]
        return interp(self.wanted, self.known, values, axis=axis, **options.as_keywords())

    def first_outside(self) -> int | None:
        """Return the number of the first wanted position that lies outside the known ones."""
        wanted, known = scales.on_one_scale(self.wanted, self.known)
        return bounds.first_outside(wanted, known[::-1] if scales.falls(known) else known)

    def on_clock(self, wanted: Array, known: Array) -> Self:
        """Return the places at these local times, which are given in the order of the rows."""
        rows = np.arange(len(known))[self.order]
        if self.known[0] > self.known[-1]:  # so that a jump keeps its sides
            rows = rows[::-1]
        order = rows[known[rows].argsort(kind="stable")]
        return dataclasses.replace(self, wanted=wanted, known=known[order], order=order)

    def onto_ends(self) -> "Places":
        """Move the positions that only rounding has put outside the known ones onto their ends."""
        wanted, known = self.wanted, self.known
        if not wanted.size or "f" not in wanted.dtype.kind + known.dtype.kind:
            return self
        rising = known if known[0] <= known[-1] else known[::-1]
        least, greatest = wanted.item(wanted.argmin()), wanted.item(wanted.argmax())
        if float(rising[0]) <= least and greatest <= float(rising[-1]):
            return self
        return Places(moved_onto_ends(wanted, rising, 0, len(known) - 1), known, self.order)

    def nearest_rows(self, period: Any) -> Array:
        """Return the row nearest to each wanted position, compared as `interp` compares them."""
        rows = np.arange(len(self.known))[self.order]
        if period is not None:
            period = coordinates.period(period, self.known)
        wanted, known = scales.on_one_scale(self.wanted, self.known, period)
        positions = wanted.plain()
        if period is not None:
            cycle = periods.Cycle.of(known, period)
            known, order = periods.repeated(known, cycle)
            positions, rows = cycle.reduce(positions), rows[order]
        elif scales.falls(known):
            known, rows = known[::-1], rows[::-1]
        rising = known.plain()
        n_before = rising.searchsorted(positions, "right")
        before, after = (n_before - 1).clip(0), n_before.clip(max=len(rising) - 1)
        return rows.take(nearer(positions, rising, before, after))


def nearer(wanted: Array, known: Array, before: Array, after: Array) -> Array:
    """Choose between the known positions on each side of a wanted one: on a tie, the lesser."""
    below, above = wanted - known[before], known[after] - wanted
    if below.dtype.kind != "f":  # a difference that has wrapped around is right with no sign
        below, above = below.astype(np.uint64), above.astype(np.uint64)
    return np.where(below <= above, before, after)


def moved_onto_ends(wanted: Array, known: Array, first: Any, last: Any) -> Array:
    """Return the wanted positions, with those that just miss an end moved onto it.

    The known ones rise from row `first` to row `last`, which may differ for each wanted position.
    """
    ends = known[np.array([first, last])]
    if scales.are_too_long(ends):
        return wanted
    least, greatest = ends.astype(np.float64)
    epsilon = max(coordinates.epsilon(wanted), coordinates.epsilon(known))
    rounding = stamps.ROUNDINGS * epsilon * np.maximum(abs(least), abs(greatest))
    moved: Array = wanted.astype(np.float64)  # in float32 the ends themselves might be rounded

    with np.errstate(over="ignore"):
        is_below = (least - rounding <= moved) & (moved < least)
        is_above = (greatest < moved) & (moved <= greatest + rounding)
        # Nor may one miss by much of the step at that end, unless there is a jump, which has none.
        if np.count_nonzero(is_below):
            step = known[np.minimum(first + 1, last)].astype(np.float64) - least
            is_below &= (step == 0) | (least - step / stamps.LEAST_STEP <= moved)
            np.copyto(moved, least, where=is_below)
        if np.count_nonzero(is_above):
            step = greatest - known[np.maximum(last - 1, first)].astype(np.float64)
            is_above &= (step == 0) | (moved <= greatest + step / stamps.LEAST_STEP)
            np.copyto(moved, greatest, where=is_above)
    return moved
