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
        self._known = indexes.plain(own if self._order is None else own[self._order])
        self.keeps_labels = new is None
        self.labels = own if new is None else _new_labels(new, own, name)

        if own.dtype.kind in "mM":
            options |= {key: times.duration(options[key], key) for key in ("period", "max_gap")}
        policy = options["nan_policy"]
        self.refuses_non_finite = policy == "raise"
        if policy is None or self.refuses_non_finite:
            options["nan_policy"] = "omit" if new is None else "propagate"
        self._options = options

    def samples(self, values: Any, axis: int) -> Any:
        return self._interp(values, axis, **self._options)

    def coordinates(self, values: Any, axis: int) -> Any:
        if self.keeps_labels:
            return values
        return self._interp(values, axis, left=np.nan, right=np.nan, nan_policy="split")

    def _interp(self, values: Any, axis: int, **options: Any) -> Any:
        if not len(self._known):
            return refine(values, 0)
        if self._order is not None:
            values = values[(slice(None),) * axis + (self._order,)]
        return interp(indexes.plain(self.labels), self._known, values, axis=axis, **options)


def _new_labels(new: Any, own: pd.Index, name: str) -> pd.Index:
    offset = times.frequency(new, own)
    if offset is not None:
        return times.at_frequency(own, offset, name)
    if isinstance(new, times.FREQUENCIES):
        choices = "labels or a frequency such as '5min'" if own.dtype.kind in "mM" else "numbers"
        raise ValueError(f"{name} holds {own.dtype}, so interp takes {choices}; got {new!r}")
    return indexes.read_new(new, own, name)
