"""The change that `interp` makes along one dimension, with the methods of `Refinement`."""

import copy
import math
from typing import Any, NamedTuple, get_args

import numpy as np
import pandas as pd

from .._base import checks
from .._base.types import Array
from .._interp import bounds, coordinates, periods, scales
from .._interp.evaluation import Method
from .._interp.interp import interp
from .._refine.signal import refine
from . import indexes, new_labels, stamps

_STEPWISE = "nearest", "previous", "next"


class Options(NamedTuple):
    """The options of `ppha.interp`. An end that `is math.nan` was not given."""

    method: Any = "cubic"
    left: Any = math.nan
    right: Any = math.nan
    period: Any = None
    monotone: Any = False
    nan_policy: Any = None
    max_gap: Any = None
    extrapolate: Any = False
    bounds_error: Any = False
    workers: Any = 1


class _Places(NamedTuple):
    """Labels as plain positions. The known ones rise or fall, and `order` picks their rows."""

    wanted: Array
    known: Array
    order: slice | Array


class Reindexing:
    """From the labels that the data has to new ones, or to the same ones so as to fill gaps."""

    def __init__(self, index: pd.Index, new: Any, name: str, options: Options) -> None:
        """`new` is labels, a frequency, or None to fill the gaps at the old labels."""
        own = indexes.read_own(index, name)
        if not len(own) and new is not None:
            raise ValueError(f"{name} must have at least one label to interpolate from")
        self.keeps_labels = new is None
        self.labels = own if new is None else new_labels.read(new, own, name)
        self.copies_rows = checks.choice(options.method, "method", get_args(Method)) in _STEPWISE

        self.refuses_non_finite = options.nan_policy == "raise"  # before a change has made NaN
        if options.nan_policy is None or self.refuses_non_finite:
            options = options._replace(nan_policy="omit" if new is None else "propagate")

        order = indexes.sorting(own, name)
        wanted, known = indexes.plain(self.labels), indexes.plain(own)[order]
        self._on_clock: _Places | None = None  # the local times, if days are counted by them
        if indexes.holds_times(own):
            period = stamps.duration(options.period, "period")
            max_gap = stamps.duration(options.max_gap, "max_gap")
            options = options._replace(period=period.duration, max_gap=max_gap.duration)
            is_in_days = (max_gap if options.period is None else period).is_in_days
            if is_in_days and getattr(own, "tz", None) and len(own):
                self._on_clock, self._clock_change = _on_clock(self.labels, own)
        elif options.period is None and not self.keeps_labels:
            wanted = _onto_ends(wanted, known)
        self._places = _Places(wanted, known, order)
        self.options = options

    def require_inside(self, index: pd.Index, name: str) -> None:
        """Apply `bounds_error` ahead of `interp`, so as to show labels as the caller wrote them."""
        if not checks.flag(self.options.bounds_error, "bounds_error"):
            return
        if self.keeps_labels or self.options.period is not None:
            return
        wanted, known = scales.on_one_scale(self._places.wanted, self._places.known)
        rising = known[::-1] if scales.falls(known) else known
        if (i := bounds.first_outside(wanted, rising)) is not None:
            own = indexes.read(index, name)
            raise ValueError(
                f"{name} runs from {own.min()} to {own.max()}, and with bounds_error=True the new "
                f"labels must lie within that; got {self.labels[i]} at {i}"
            )

    def with_ends(self, left: Any, right: Any) -> "Reindexing":
        """Return the change for a variable that has values of its own beyond the ends."""
        change = copy.copy(self)
        change.options = self.options._replace(left=left, right=right)
        return change

    def with_lines(self, known: Any) -> "Reindexing":
        """Return the change for a variable whose lines each have their own positions."""
        change = copy.copy(self)
        change._places = self._places._replace(known=known)
        change.copies_rows = False
        return change

    def samples(self, values: Any, axis: int) -> Any:
        return self._samples(values, axis, self.options)

    def coordinates(self, values: Any, axis: int) -> Any:
        """Return the coordinates of the new samples, which the rules for ends and gaps spare."""
        method, extrapolate = self.options.method, self.options.extrapolate
        options = Options(method, nan_policy="split", extrapolate=extrapolate)
        return _interpolate(self._places, values, axis, options)

    def source_rows(self) -> Array:
        """Return the row that each new label copies, or -1 where it has no value.

        That is the method's choice, or for a curve the nearest row, the lesser label on a tie.
        """
        n = len(self._places.known)
        if self.copies_rows:
            return self.rows_around(np.zeros(n, bool), 0)
        options = self._without_end_values()._replace(extrapolate=False)
        has_no_value = np.isnan(self._samples(np.zeros(n), 0, options))
        places = self._places if options.period is None else self._on_clock or self._places
        return np.where(has_no_value, -1, _nearest_rows(places, options.period))

    def rows_around(self, is_gap: Array, axis: int) -> Array:
        """Return `source_rows` for each line on its own, given which of its samples are gaps."""
        numbers = np.where(is_gap, np.nan, row_numbers(is_gap.shape, axis))
        rows = self._samples(numbers, axis, self._without_end_values())
        return np.where(np.isnan(rows), -1, rows).astype(np.intp)

    @property
    def has_end_values(self) -> bool:
        """Whether a number is to stand beyond an end."""
        ends = self.options.left, self.options.right
        return not all(end is None or (isinstance(end, float) and math.isnan(end)) for end in ends)

    def _without_end_values(self) -> Options:
        left = None if self.options.left is None else math.nan
        right = None if self.options.right is None else math.nan
        return self.options._replace(left=left, right=right)

    def _samples(self, values: Any, axis: int, options: Options) -> Any:
        if self._on_clock is None:
            return _interpolate(self._places, values, axis, options)
        if options.period is not None:
            return _interpolate(self._on_clock, values, axis, options)
        # A day as max_gap spans 24 hours, and also the local day that has more.
        in_absolute_time = _interpolate(self._places, values, axis, options)
        by_the_clock = _interpolate(
            self._on_clock, values, axis, options._replace(bounds_error=False)
        )
        widened = options._replace(max_gap=options.max_gap + self._clock_change)
        bridged = _interpolate(self._places, values, axis, widened)
        return np.where(np.isnan(in_absolute_time) & np.isnan(by_the_clock), np.nan, bridged)


def row_numbers(shape: tuple[int, ...], axis: int) -> Array:
    """Return 0, 1, 2 and so on along the axis, ready to broadcast to this shape."""
    return np.arange(shape[axis]).reshape(-1, *[1] * (len(shape) - 1 - axis))


def _interpolate(places: _Places, values: Any, axis: int, options: Options) -> Any:
    if not values.shape[axis]:
        return refine(values, 0)
    if options.extrapolate:  # interp must find no end values, and refuse any that were given
        left, right = (None if end is math.nan else 0 for end in (options.left, options.right))
        options = options._replace(left=left, right=right)
    values = values[(slice(None),) * axis + (places.order,)]
    return interp(places.wanted, places.known, values, axis=axis, **options._asdict())


def _on_clock(new: pd.Index, own: pd.Index) -> tuple[_Places, Any]:
    """Return the places by the local clock, and by how much that clock changes among the old."""
    wanted = new.tz_convert(own.tz).tz_localize(None).to_numpy()
    known = own.tz_localize(None).to_numpy()
    order = known.argsort(kind="stable")
    if own.is_monotonic_decreasing:  # so that a jump keeps its sides
        order = len(known) - 1 - known[::-1].argsort(kind="stable")
    return _Places(wanted, known[order], order), np.ptp(known - indexes.plain(own))


def _onto_ends(wanted: Array, known: Array) -> Array:
    """Move the positions that only rounding has put outside the known ones onto their ends."""
    if not wanted.size or "f" not in wanted.dtype.kind + known.dtype.kind:
        return wanted
    rising = known if known[0] <= known[-1] else known[::-1]
    least, greatest = float(rising[0]), float(rising[-1])
    is_inside = least <= wanted.item(wanted.argmin()) and wanted.item(wanted.argmax()) <= greatest
    if is_inside or scales.are_too_long(known[[0, -1]]):
        return wanted

    epsilon = max(coordinates.epsilon(wanted), coordinates.epsilon(known))
    below = above = stamps.ROUNDINGS * epsilon * max(abs(least), abs(greatest))
    if len(known) > 1:  # a jump at an end has no step, and sets no limit
        below = min(below, (float(rising[1]) - least) / stamps.LEAST_STEP) or below
        above = min(above, (greatest - float(rising[-2])) / stamps.LEAST_STEP) or above
    # In float32 the ends themselves might be rounded.
    moved = wanted.astype(np.float64)
    moved[(least - below <= moved) & (moved < least)] = least
    moved[(greatest < moved) & (moved <= greatest + above)] = greatest
    return moved


def _nearest_rows(places: _Places, period: Any) -> Array:
    """Return the row nearest to each wanted position, compared just as `interp` compares them."""
    rows = np.arange(len(places.known))[places.order]
    if period is not None:
        period = coordinates.period(period, places.known)
    wanted, known = scales.on_one_scale(places.wanted, places.known, period)
    if period is not None:
        cycle = periods.Cycle.of(known, period)
        known, order = periods.repeated(known, cycle, 0)
        return rows[order[_nearest(cycle.reduce(wanted.plain()), known.plain())]]
    if scales.falls(known):
        known, rows = known[::-1], rows[::-1]
    return rows[_nearest(wanted.plain(), known.plain())]


def _nearest(wanted: Array, rising: Array) -> Array:
    n_before = rising.searchsorted(wanted, "right")
    before, after = (n_before - 1).clip(0), n_before.clip(max=len(rising) - 1)
    below, above = wanted - rising[before], rising[after] - wanted
    if below.dtype.kind != "f":  # a difference that has wrapped around is right with no sign
        below, above = below.astype(np.uint64), above.astype(np.uint64)
    return np.where(below <= above, before, after)
