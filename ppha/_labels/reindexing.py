"""The change that `interp` makes along one dimension, with the methods of `Refinement`."""

import copy
import dataclasses
from typing import Any, get_args

import numpy as np
import pandas as pd

from .._base import checks
from .._base.types import Array
from .._interp.evaluation import Method
from .._kernel.labels import carry_forward
from .._refine.signal import refine
from . import indexes, new_labels, stamps
from .options import Options
from .places import Places

_METHODS = get_args(Method)
_STEPWISE = "nearest", "previous", "next"
_LIMITS = "max_gap", "tolerance"  # the options that say how far a value may reach


class Reindexing:
    """From the labels that the data has to new ones, or to the same ones so as to fill gaps."""

    _direction = 0  # of the labels, as `indexes.direction` gives it, if steps are to fill gaps

    def __init__(self, index: pd.Index, new: Any, name: str, options: Options) -> None:
        """`new` is labels, a frequency, or None to fill the gaps at the old labels."""
        own = indexes.read_own(index, name)
        self.keeps_labels = new is None
        self.copies_rows = checks.choice(options.method, "method", _METHODS) in _STEPWISE
        self.labels, self._places = self._located(own, new, name)

        self.refuses_non_finite = options.nan_policy == "raise"  # before a change has made NaN
        if options.nan_policy is None or self.refuses_non_finite:
            options = options._replace(nan_policy="omit" if new is None else "propagate")
        self.options = options

        self._on_clock: Places | None = None  # the local times, if days are counted by them
        if indexes.holds_times(own):
            self._read_durations(own)
        elif options.period is None and not self.keeps_labels:
            self._places = self._places.onto_ends()

    def _located(self, own: pd.Index, new: Any, name: str) -> tuple[pd.Index, Places]:
        """Return the new labels, and the positions of the new and the old."""
        if not len(own) and new is not None:
            raise ValueError(f"{name} must have at least one label to interpolate from")
        if new is None and self.copies_rows:
            self._direction = indexes.direction(own)
        labels = own if new is None else new_labels.read(new, own, name)
        order = slice(None) if self._direction else indexes.sorting(own, name)
        return labels, Places(indexes.plain(labels), indexes.plain(own)[order], order)

    def _read_durations(self, own: pd.Index) -> None:
        names = "period", *_LIMITS
        lengths = {name: stamps.duration(getattr(self.options, name), name) for name in names}
        self.options = self.options._replace(**{name: lengths[name].duration for name in names})
        counted = _LIMITS if self.options.period is None else ["period"]
        self._in_days = [name for name in counted if lengths[name].is_in_days]
        if self._in_days and getattr(own, "tz", None) and len(own):
            wanted, known = indexes.on_clock(self.labels, own.tz), indexes.on_clock(own, own.tz)
            self._on_clock = self._places.on_clock(wanted, known)
            self._clock_change = np.ptp(known - indexes.plain(own))

    def require_inside(self, index: pd.Index, name: str) -> None:
        """Apply `bounds_error` ahead of `interp`, so as to show labels as the caller wrote them."""
        if not checks.flag(self.options.bounds_error, "bounds_error"):
            return
        if self.keeps_labels or self.options.period is not None:
            return
        if (i := self._places.first_outside()) is not None:
            raise self._outside(indexes.read(index, name), name, i)

    def _outside(self, own: pd.Index, name: str, i: int) -> ValueError:
        return outside(own, name, self.labels[i], i)

    def with_ends(self, left: Any, right: Any) -> "Reindexing":
        """Return the change for a variable that has values of its own beyond the ends."""
        change = copy.copy(self)
        change.options = self.options._replace(left=left, right=right)
        return change

    def with_lines(self, known: Any) -> "Reindexing":
        """Return the change for a variable whose lines each have their own positions."""
        change = copy.copy(self)
        change._places = dataclasses.replace(self._places, known=known)
        change.copies_rows = False
        return change

    def samples(self, values: Any, axis: int) -> Any:
        return self._samples(values, axis, self.options)

    def coordinates(self, values: Any, axis: int) -> Any:
        """Return the coordinates of the new samples, which the rules for ends and gaps spare."""
        method, extrapolate = self.options.method, self.options.extrapolate
        options = Options(method, nan_policy="split", extrapolate=extrapolate)
        return self._merged(values, _interpolate(self._places, values, axis, options))

    def source_rows(self) -> Array:
        """Return the row that each new label copies, or -1 where it has no value.

        That is the method's choice, or for a curve the nearest row, the lesser label on a tie.
        """
        n = len(self._places.known)
        if self.copies_rows or not n:
            return self.rows_around(np.zeros(n, bool), 0)
        options = self.options.without_end_values()._replace(extrapolate=False)
        has_no_value = np.isnan(self._interpolated(np.zeros(n), 0, options))
        places = self._places if options.period is None else self._on_clock or self._places
        return np.where(has_no_value, -1, places.nearest_rows(options.period))

    def rows_around(self, is_gap: Array, axis: int) -> Array:
        """Return `source_rows` for each line on its own, given which of its samples are gaps."""
        numbers = np.where(is_gap, np.nan, row_numbers(is_gap.shape, axis))
        rows = self._samples(numbers, axis, self.options.without_end_values())
        return np.where(np.isnan(rows), -1, rows).astype(np.intp)

    def _samples(self, values: Any, axis: int, options: Options) -> Any:
        if self._only_carries(values, options):
            return _carried(values, axis, options, self._direction)
        return self._merged(values, self._interpolated(values, axis, options))

    def _merged(self, old: Any, new: Any) -> Any:
        """Return the new values, but if only gaps are being filled, keep all the others."""
        return np.where(np.isnan(old), new, old) if self.keeps_labels else new

    def _interpolated(self, values: Any, axis: int, options: Options) -> Any:
        if self._on_clock is None:
            return _interpolate(self._places, values, axis, options)
        if options.period is not None:
            return _interpolate(self._on_clock, values, axis, options)
        # A limit of a day spans 24 hours, and also the local day that has more.
        in_days = {name: getattr(options, name) for name in self._in_days}
        by_days = options._replace(**dict.fromkeys(_LIMITS) | in_days, bounds_error=False)
        in_absolute_time = _interpolate(self._places, values, axis, by_days)
        by_the_clock = _interpolate(self._on_clock, values, axis, by_days)
        widened = {name: limit + self._clock_change for name, limit in in_days.items()}
        bridged = _interpolate(self._places, values, axis, options._replace(**widened))
        return np.where(np.isnan(in_absolute_time) & np.isnan(by_the_clock), np.nan, bridged)

    def _only_carries(self, values: Any, options: Options) -> bool:
        """Tell whether each gap just takes the row before it, or the row after, as in `ffill`."""
        return (
            self.keeps_labels
            and options.method in ("previous", "next")
            and options.nan_policy == "omit"
            and all(getattr(options, name) is None for name in ("period", *_LIMITS))
            and options.extrapolate is False
            and not options.has_end_values
            and type(values) is np.ndarray
            and values.dtype in (np.float32, np.float64)
            and values.flags.aligned
            and values.ndim <= 2
            and self._direction != 0
        )


def outside(own: pd.Index, name: str, label: Any, number: int) -> ValueError:
    return ValueError(
        f"{name} runs from {own.min()} to {own.max()}, and with bounds_error=True the new "
        f"labels must lie within that; got {label} at {number}"
    )


def row_numbers(shape: tuple[int, ...], axis: int) -> Array:
    """Return 0, 1, 2 and so on along the axis, ready to broadcast to this shape."""
    return np.arange(shape[axis]).reshape(-1, *[1] * (len(shape) - 1 - axis))


def _interpolate(places: Places, values: Any, axis: int, options: Options) -> Any:
    return places.interpolate(values, axis, options) if values.shape[axis] else refine(values, 0)


def _carried(values: Array, axis: int, options: Options, direction: int) -> Array:
    """Fill the gaps in one pass. The labels rise if `direction` is 1, and fall if it is -1."""
    checks.flag(options.monotone, "monotone")
    checks.worker_count(options.workers)
    holds_first, holds_last = options.left is None, options.right is None
    if options.method == "next":
        direction, holds_first, holds_last = -direction, holds_last, holds_first
    result = np.empty_like(values)
    lines, out = (
        np.atleast_2d(each.swapaxes(axis, -1))[:, ::direction] for each in (values, result)
    )
    carry_forward(lines, out, holds_first, holds_last)
    return result
