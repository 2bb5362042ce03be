"""Lines that are clean, or too short to judge: their own values, and the cubic's derivatives."""

from collections import defaultdict

import numpy as np

from .._base.types import Array
from .._interpolator import Interpolator
from .lines import Fit


def complete(fit: Fit, x: Array | None, period: float) -> None:
    """Fill in the lines that the kernel has left."""
    if not len(fit.unfitted):
        return
    if fit.first is None and (x is None or (x[1:] != x[:-1]).all()):
        return
    alike = defaultdict(list)  # lines at the same positions are channels of one Interpolator
    for start, stop in fit.unfitted.tolist():
        alike[stop - start if x is None else x[start:stop].tobytes()].append((start, stop))
    for lines in alike.values():
        start, stop = lines[0]
        rows = np.add.outer(np.arange(stop - start), [start for start, _ in lines])
        at = np.arange(stop - start, dtype=np.float64) if x is None else x[start:stop]
        _complete_alike(fit, rows, at, period)


def _complete_alike(fit: Fit, rows: Array, x: Array, period: float) -> None:
    """`rows` has a column for each line."""
    bounds = np.flatnonzero(np.diff(x, prepend=-np.inf, append=np.inf))
    counts = np.diff(bounds)
    values = fit.values[rows[bounds[:-1]]]
    if len(values) < len(x):  # several readings get their mean, which is exact if they agree
        differences = fit.values[rows] - values.repeat(counts, 0)
        values += np.add.reduceat(differences, bounds[:-1]) / counts[:, None, None]
        fit.values[rows] = values.repeat(counts, 0)
    if fit.first is not None:
        distinct = x[bounds[:-1]]
        cubic = Interpolator(distinct, values, period=period or None)
        for nu, result in ((1, fit.first), (2, fit.second)):
            if result is not None:
                result[rows] = cubic(distinct, nu).repeat(counts, 0)
