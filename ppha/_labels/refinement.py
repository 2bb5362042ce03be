"""The change that `refine` makes along one dimension: new labels, and how values follow them."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from .._base import checks
from .._base.grid import Grid
from .._base.types import Array
from .._engine.blocks import along
from .._engine.memory import require_room
from .._interp import times
from .._refine.signal import refine
from . import indexes, stamps


class Refinement:
    """From evenly spaced labels, or none, to those of a finer grid."""

    labels: Any = None  # the new index, if the dimension has one
    keeps_labels = False
    copies_rows = False

    def __init__(self, index: pd.Index | int, name: str, levels: Any, **options: Any) -> None:
        """`index` is just a length if the dimension has no labels."""
        self._settings = settings = checks.settings(levels, **options)
        self.refuses_non_finite = settings.nan_policy == "raise"  # before a change has made NaN
        if self.refuses_non_finite:
            self._settings = settings._replace(nan_policy="propagate")
        self._n = index if isinstance(index, int) else len(index)
        self._outputs = settings.grid.outputs(self._n, settings.mode)
        if not isinstance(index, int):
            index = indexes.read_own(index, name)
            self.labels = _refined_labels(index, settings.grid, self._outputs, name)

    def samples(self, values: Any, axis: int) -> Any:
        return refine(values, axis=axis, **self._settings._asdict())

    def coordinates(self, values: Any, axis: int) -> Any:
        """Return the coordinates of the new samples, which the rules for ends and gaps spare."""
        settings = self._settings
        size = len(self._outputs)
        if settings.mode != "valid":
            settings = settings._replace(mode="extrapolate", nan_policy="split")
        if size > len(settings.grid.outputs(self._n, settings.mode)):  # a period goes on
            last = refine(values[along(axis, -2, None)], 0)
            beyond = 2 * last[along(axis, -1, None)] - last[along(axis, None, 1)]
            values = np.concatenate([values, beyond], axis)
        return refine(values, axis=axis, **settings._asdict())[along(axis, None, size)]

    def source_rows(self) -> Any:
        """Return the row nearest to each new sample: on a tie, that of the lesser label."""
        places = self._settings.grid.coordinates(self._outputs)
        falls = self.labels is not None and self.labels[:2].is_monotonic_decreasing
        rows = np.floor(places + 0.5) if falls else np.ceil(places - 0.5)
        return rows.astype(np.intp) % self._n  # a period goes past the last


def _refined_labels(index: pd.Index, grid: Grid, outputs: range, name: str) -> pd.Index:
    """Return the labels of the `outputs`: float64, or times in a unit that holds them."""
    if not len(index):
        return index
    if len(index) == 1:
        raise ValueError(f"{name} must have at least two labels to refine, for one has no spacing")
    first, step = _first_and_step(index, name)
    if grid.levels == 0:
        return index
    if indexes.holds_times(index):
        start = first + step * Fraction(grid.coordinates(outputs[:1])[0])
        return stamps.evenly(index, start, step / grid.factor, len(outputs), name)

    largest = float(max(abs(first), abs(first + step * len(index))))
    if abs(step) / grid.factor < stamps.LEAST_STEP * np.spacing(largest):
        raise ValueError(
            f"{name} is too far from zero for float64 to hold steps of "
            f"{float(step / grid.factor)}; subtract its first label, or use fewer levels"
        )
    require_room((len(outputs),), np.dtype(np.float64))
    labels = grid.coordinates(outputs)
    labels *= float(step)
    labels += float(first)
    if grid.keeps_samples and index.dtype == labels.dtype:  # so that the old labels select them
        kept = labels[-outputs.start % grid.factor :: grid.factor]
        first_row = math.ceil(outputs.start / grid.factor)
        kept[:] = indexes.plain(index)[first_row : first_row + len(kept)]
    return pd.Index(labels, name=index.name, copy=False)


def _first_and_step(index: pd.Index, name: str) -> tuple[Fraction, Fraction]:
    """Return the first label and the step, exactly. Times are in nanoseconds."""
    labels = indexes.plain(index)
    are_times = labels.dtype.kind in "mM"
    values: Array = labels.view(np.int64) if are_times else labels
    # A float stands for the shortest decimal that rounds to it: 179.995, not 179.99499512.
    first, last = Fraction(str(values[0])), Fraction(str(values[-1]))
    step = (last - first) / (len(index) - 1)

    rounding = 0.0
    if values.dtype.kind == "f":
        drift = np.linspace(float(first), float(last), len(index))
        drift -= values
        epsilon = float(np.finfo(values.dtype).eps)
        rounding = stamps.ROUNDINGS * epsilon * max(abs(first), abs(last))
    else:
        drift = _drift_of_integers(values, step)
    if are_times:  # they are cut to their unit, after pandas has spread them in floating point
        rounding = bool(step % 1) + float(abs(last - first)) / 2**51
    error = float(max(drift.max(), -drift.min()))
    if error > rounding or not error * stamps.LEAST_STEP < abs(step):
        raise _uneven(index, name)
    scale = stamps.NANOSECONDS[times.unit(labels)] if are_times else 1
    return first * scale, step * scale


def _drift_of_integers(values: Array, step: Fraction) -> Array:
    """Return how far the values stray from even steps."""
    steps = np.diff(values.astype(np.int64, copy=False))
    if (steps == steps[0]).all():
        return np.zeros(1)
    # The whole parts are summed apart from the fractions, to lose no low bits.
    whole_parts: Array = np.cumsum(steps - step // 1)
    drift: Array = whole_parts - np.arange(1, len(values)) * float(step % 1)
    return drift


def _uneven(index: pd.Index, name: str) -> ValueError:
    steps = np.diff(indexes.plain(index if indexes.holds_times(index) else index.astype(float)))
    usual = np.sort(steps)[(len(steps) - 1) // 2]
    i = np.abs(steps - usual).argmax()
    size = pd.Timedelta(usual) if steps.dtype.kind == "m" else f"{usual:.15g}"
    return ValueError(
        f"{name} must be evenly spaced to refine; its usual step is {size}, but it goes from "
        f"{index[i]} to {index[i + 1]}. Use .ppha.interp(), which takes uneven labels"
    )
