"""The change that `interp` makes along one dimension."""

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
        self._order = indexes.sorting(own, name)
        known = own if self._order is None else own[self._order]
        self.keeps_labels = new is None
        self.labels = own if new is None else _new_labels(new, own, name)
        self._positions = self._in_utc = [indexes.plain(self.labels), indexes.plain(known)]

        policy = options["nan_policy"]
        self.refuses_non_finite = policy == "raise"
        if policy is None or self.refuses_non_finite:
            options["nan_policy"] = "omit" if new is None else "propagate"
        self._options, self._gained = options, None
        if own.dtype.kind in "mM":
            self._read_durations(known)

    def _read_durations(self, known: pd.Index) -> None:
        """Days and weeks are those of the local calendar, some of which have 25 hours."""
        options = self._options
        options["period"], period_in_days = times.duration(options["period"], "period")
        options["max_gap"], gap_in_days = times.duration(options["max_gap"], "max_gap")
        if getattr(known, "tz", None) is None or not len(known):
            return
        if period_in_days:
            self._positions = [each.tz_localize(None).to_numpy() for each in (self.labels, known)]
        elif gap_in_days and options["period"] is None:
            self._gained, self._set_back = times.set_back(known, self._in_utc)

    def samples(self, values: Any, axis: int, **overrides: Any) -> Any:
        options = self._options | overrides
        if self._gained is None:
            return self._interp(self._positions, values, axis, **options)
        is_gap = np.isnan(self._interp(self._set_back, values, axis, **options))
        options["max_gap"] += self._gained
        return np.where(is_gap, np.nan, self._interp(self._positions, values, axis, **options))

    def coordinates(self, values: Any, axis: int) -> Any:
        if self.keeps_labels:
            return values
        ends = {"left": np.nan, "right": np.nan}
        return self._interp(self._in_utc, values, axis, **ends, nan_policy="split")

    def _interp(self, positions: list[Any], values: Any, axis: int, **options: Any) -> Any:
        if not values.shape[axis]:
            return refine(values, 0)
        if self._order is not None:
            values = values[(slice(None),) * axis + (self._order,)]
        wanted, known = positions
        return interp(wanted, known, values, axis=axis, **options)


def _new_labels(new: Any, own: pd.Index, name: str) -> pd.Index:
    offset = times.frequency(new, own)
    if offset is not None:
        return times.at_frequency(own, offset, name)
    if isinstance(new, times.FREQUENCIES):
        choices = "labels or a frequency such as '5min'" if own.dtype.kind in "mM" else "numbers"
        raise ValueError(f"{name} holds {own.dtype}, so interp takes {choices}; got {new!r}")
    return indexes.read_new(new, own, name)
