"""What an accessor does along one dimension: the new labels, and how values follow them."""

from typing import Any, Protocol

import numpy as np
import pandas as pd

from .. import _checks
from .._engine.blocks import along
from .._interp import interp
from .._signal import refine
from . import even, indexes, times


class Change(Protocol):
    labels: Any  # the new index, or None if the dimension has none
    keeps_labels: bool
    refuses_non_finite: bool  # checked once, before any change has made NaN of its own

    def samples(self, values: Any, axis: int) -> Any:
        """Return the new samples. A Dask array stays lazy."""

    def coordinates(self, values: Any, axis: int) -> Any:
        """Return the coordinates of the new samples, which the rules for ends and gaps spare."""


class Refinement:
    keeps_labels = False

    def __init__(self, index: pd.Index | int, name: str, **options: Any) -> None:
        """`index` is just a length if the dimension has no labels."""
        self._settings = settings = _checks.settings(**options)
        self.refuses_non_finite = settings.nan_policy == "raise"
        if self.refuses_non_finite:
            self._settings = settings._replace(nan_policy="propagate")
        n = index if isinstance(index, int) else len(index)
        self._outputs, self.labels = settings.grid.outputs(n, settings.mode), None
        if not isinstance(index, int):
            index = indexes.read_own(index, name)
            self.labels = even.refined(index, settings.grid, self._outputs, name)

    def samples(self, values: Any, axis: int) -> Any:
        return refine(values, axis=axis, **self._settings._asdict())

    def coordinates(self, values: Any, axis: int) -> Any:
        settings, size, n = self._settings, len(self._outputs), values.shape[axis]
        if settings.mode != "valid":
            settings = settings._replace(mode="extrapolate", nan_policy="split")
        if size > len(settings.grid.outputs(n, settings.mode)):  # a period goes past the last
            last = refine(values[along(axis, -2, None)], 0)
            beyond = 2 * last[along(axis, -1, None)] - last[along(axis, None, 1)]
            values = np.concatenate([values, beyond], axis)
        return refine(values, axis=axis, **settings._asdict())[along(axis, None, size)]


class Interpolation:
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
