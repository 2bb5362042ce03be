"""The change that `refine` makes along one dimension: new labels, and how values follow them."""

from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._engine.blocks import along
from .._signal import refine
from . import even, indexes


class Refinement:
    labels: Any = None  # the new index, if the dimension has one
    keeps_labels = False

    def __init__(self, index: pd.Index | int, name: str, levels: Any, **options: Any) -> None:
        """`index` is just a length if the dimension has no labels."""
        self._settings = settings = _checks.settings(levels, **options)
        self.refuses_non_finite = settings.nan_policy == "raise"  # before a change has made NaN
        if self.refuses_non_finite:
            self._settings = settings._replace(nan_policy="propagate")
        n = index if isinstance(index, int) else len(index)
        self._n, self._outputs = n, settings.grid.outputs(n, settings.mode)
        if not isinstance(index, int):
            index = indexes.read_own(index, name)
            self.labels = even.refined(index, settings.grid, self._outputs, name)

    def samples(self, values: Any, axis: int) -> Any:
        return refine(values, axis=axis, **self._settings._asdict())

    def coordinates(self, values: Any, axis: int) -> Any:
        """Return the coordinates of the new samples, which the rules for ends and gaps spare."""
        settings, size, n = self._settings, len(self._outputs), values.shape[axis]
        if settings.mode != "valid":
            settings = settings._replace(mode="extrapolate", nan_policy="split")
        if size > len(settings.grid.outputs(n, settings.mode)):  # a period goes past the last
            last = refine(values[along(axis, -2, None)], 0)
            beyond = 2 * last[along(axis, -1, None)] - last[along(axis, None, 1)]
            values = np.concatenate([values, beyond], axis)
        return refine(values, axis=axis, **settings._asdict())[along(axis, None, size)]

    def nearest_rows(self) -> Any:
        """Return the row nearest to each new sample: on a tie, that of the lesser label."""
        places = self._settings.grid.coordinates(self._outputs)
        falls = self.labels is not None and self.labels[:2].is_monotonic_decreasing
        rows = np.floor(places + 0.5) if falls else np.ceil(places - 0.5)
        return rows.astype(np.intp) % self._n  # a period goes past the last
