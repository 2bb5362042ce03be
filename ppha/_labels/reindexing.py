"""The change that `interp` makes along one dimension, with the methods of `Refinement`."""

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._interp import interp
from .._signal import refine
from . import indexes, stamps


class Reindexing:
    def __init__(self, index: pd.Index, new: Any, name: str, **options: Any) -> None:
        """`new` is labels, a frequency, or None to fill the gaps at the old labels."""
        own = indexes.read_own(index, name)
        if not len(own) and new is not None:
            raise ValueError(f"{name} must have at least one label to interpolate from")
        self.keeps_labels = new is None
        if (offset := stamps.frequency(new, own)) is not None:
            self.labels = stamps.at_frequency(own, offset, name)
        else:
            self.labels = own if new is None else indexes.read_new(new, own, name)
        self._wanted, self._order = indexes.plain(self.labels), indexes.sorting(own, name)
        self.known = indexes.plain(own)  # which the caller may replace with each line's own

        self.refuses_non_finite = options["nan_policy"] == "raise"
        if options["nan_policy"] is None or self.refuses_non_finite:
            options["nan_policy"] = "omit" if new is None else "propagate"
        self._options, self._on_clock = options, None
        if own.dtype.kind in "mMO":
            options["period"], period_in_days = stamps.duration(options["period"], "period")
            options["max_gap"], gap_in_days = stamps.duration(options["max_gap"], "max_gap")
            in_days = gap_in_days if options["period"] is None else period_in_days
            if in_days and getattr(own, "tz", None) and len(own):
                wanted, known = (each.tz_localize(None).to_numpy() for each in (self.labels, own))
                self._on_clock = wanted, known, known.argsort(kind="stable")

    def samples(self, values: Any, axis: int, **overrides: Any) -> Any:
        interpolate: Any = partial(self._interp, values, axis, **self._options | overrides)
        if self._on_clock is None or self._options["period"] is not None:
            return interpolate(self._on_clock)
        # A day as max_gap spans 24 hours, and also the local day that has more.
        is_gap = np.isnan(interpolate()) & np.isnan(interpolate(self._on_clock))
        longest = self._options["max_gap"] + np.ptp(self._on_clock[1] - self.known)
        return np.where(is_gap, np.nan, interpolate(max_gap=longest))

    def coordinates(self, values: Any, axis: int) -> Any:
        ends = {"left": math.nan, "right": math.nan, "extrapolate": self._options["extrapolate"]}
        return self._interp(values, axis, **ends, nan_policy="split")

    def nearest_rows(self) -> Any:
        """Return the row nearest to each label, the lesser on a tie; -1 where there is no value."""
        ends = {key: np.nan for key in ("left", "right") if self._options[key] is not None}
        missing = np.isnan(self.samples(np.zeros(len(self.known)), 0, **ends, extrapolate=False))
        wanted, known = self._wanted, self.known
        if (period := self._options["period"]) is not None:
            period = abs(float(period) if known.dtype.kind in "iuf" else pd.Timedelta(period).asm8)
            positions = self._on_clock[:2] if self._on_clock else (wanted, known)
            wanted, known = ((each - np.zeros((), each.dtype)) % period for each in positions)
            known = np.concatenate([known - period, known, known + period])
        return np.where(missing, -1, _nearest(wanted, known) % len(self.known))

    def _interp(self, values: Any, axis: int, positions: Any = None, **options: Any) -> Any:
        if not values.shape[axis]:
            return refine(values, 0)
        if options["extrapolate"]:  # interp must find no ends, unless some were given in error
            options |= {end: None if options[end] is math.nan else 0 for end in ("left", "right")}
        wanted, known, order = positions or (self._wanted, self.known, self._order)
        values = values[(slice(None),) * axis + (order,)]
        return interp(wanted, known[order], values, axis=axis, **options)


def _nearest(wanted: Any, known: Any) -> Any:
    rows = np.arange(len(known))
    order = np.lexsort([rows if known[0] <= known[-1] else -rows, known])  # a jump keeps its sides
    after = np.searchsorted(known[order], wanted, "right")
    before, after = order[(after - 1).clip(0)], order[after.clip(max=len(known) - 1)]
    below, above = wanted - known[before], known[after] - wanted
    if below.dtype.kind != "f":  # a difference that has wrapped around is right with no sign
        below, above = below.astype(np.uint64), above.astype(np.uint64)
    return np.where(below <= above, before, after)
