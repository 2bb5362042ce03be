"""The change that `interp` makes along one dimension, with the methods of `Refinement`."""

import copy
import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._interp import interp
from .._signal import refine
from . import indexes, times


class Resampling:
    def __init__(self, index: pd.Index, new: Any, name: str, **options: Any) -> None:
        """`new` is labels, a frequency, or None to fill the gaps at the old labels."""
        own = indexes.read_own(index, name)
        if not len(own) and new is not None:
            raise ValueError(f"{name} must have at least one label to interpolate from")
        self.keeps_labels = new is None
        self.labels = own if new is None else _new_labels(new, own, name)
        self._positions = indexes.plain(self.labels), indexes.plain(own), indexes.sorting(own, name)

        self.refuses_non_finite = options["nan_policy"] == "raise"
        if options["nan_policy"] is None or self.refuses_non_finite:
            options["nan_policy"] = "omit" if new is None else "propagate"
        if options["extrapolate"] and not options["left"] is options["right"] is math.nan:
            raise ValueError("extrapolate=True cannot be used with left or right")
        self._options, self._on_clock = options, None
        if own.dtype.kind in "mMO":
            options["period"], period_in_days = times.duration(options["period"], "period")
            options["max_gap"], gap_in_days = times.duration(options["max_gap"], "max_gap")
            in_days = gap_in_days if options["period"] is None else period_in_days
            if in_days and getattr(own, "tz", None):
                wanted, known = (each.tz_localize(None).to_numpy() for each in (self.labels, own))
                self._on_clock = wanted, known, known.argsort(kind="stable")

    def by(self, lines: Any) -> "Resampling":
        """Return this change for values that each have their own position, in `lines`."""
        change = copy.copy(self)
        change._positions = self._positions[0], lines, None
        return change

    def samples(self, values: Any, axis: int, **overrides: Any) -> Any:
        interpolate: Any = partial(_interp, values, axis, **self._options | overrides)
        if self._on_clock is None or not len(self.labels):
            return interpolate(*self._positions)
        if self._options["period"] is not None:
            return interpolate(*self._on_clock)
        # A day as max_gap spans 24 hours, and also the local day that has more.
        is_gap = np.isnan(interpolate(*self._positions)) & np.isnan(interpolate(*self._on_clock))
        longest = self._options["max_gap"] + np.ptp(self._on_clock[1] - self._positions[1])
        return np.where(is_gap, np.nan, interpolate(*self._positions, max_gap=longest))

    def coordinates(self, values: Any, axis: int) -> Any:
        if self.keeps_labels:
            return values
        ends = {"left": np.nan, "right": np.nan, "extrapolate": self._options["extrapolate"]}
        return _interp(values, axis, *self._positions, **ends, nan_policy="split")

    def nearest_rows(self) -> Any:
        """Return the row nearest to each label, the lesser on a tie; -1 where there is no value."""
        wanted, known, _ = self._positions
        ends = {key: None if self._options[key] is None else np.nan for key in ("left", "right")}
        missing = np.isnan(self.samples(np.zeros(len(known)), 0, **ends, extrapolate=False))
        if (period := self._options["period"]) is not None:
            period = abs(float(period) if known.dtype.kind in "iuf" else pd.Timedelta(period).asm8)
            wanted, known, _ = self._on_clock or self._positions
            wanted, known = ((each - np.zeros((), each.dtype)) % period for each in (wanted, known))
            known = np.concatenate([known - period, known, known + period])
        return np.where(missing, -1, _nearest(wanted, known) % len(self._positions[1]))


def _interp(values: Any, axis: int, wanted: Any, known: Any, order: Any, **options: Any) -> Any:
    if not values.shape[axis]:
        return refine(values, 0)
    if order is not None:
        known, values = known[order], values[(slice(None),) * axis + (order,)]
    if options["extrapolate"]:
        options["left"] = options["right"] = None
    return interp(wanted, known, values, axis=axis, **options)


def _nearest(wanted: Any, known: Any) -> Any:
    rows = np.arange(len(known))
    order = np.lexsort([rows if known[0] <= known[-1] else -rows, known])  # a jump keeps its sides
    after = np.searchsorted(known[order], wanted, "right")
    before, after = order[(after - 1).clip(0)], order[after.clip(max=len(known) - 1)]
    below, above = wanted - known[before], known[after] - wanted
    if below.dtype.kind != "f":  # a difference that has wrapped around is right with no sign
        below, above = below.astype(np.uint64), above.astype(np.uint64)
    return np.where(below <= above, before, after)


def _new_labels(new: Any, own: pd.Index, name: str) -> pd.Index:
    offset = times.frequency(new, own)
    if offset is not None:
        return times.at_frequency(own, offset, name)
    if isinstance(new, times.FREQUENCIES):
        choices = "labels or a frequency such as '5min'" if own.dtype.kind in "mMO" else "numbers"
        raise ValueError(f"{name} holds {own.dtype}, so interp takes {choices}; got {new!r}")
    return indexes.read_new(new, own, name)
