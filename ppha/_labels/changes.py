"""What an accessor does along one dimension: the new labels, and how values follow them."""

from typing import Any, Protocol

import numpy as np
import pandas as pd

from .. import _checks
from .._engine.blocks import along
from .._signal import refine
from . import even, indexes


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
