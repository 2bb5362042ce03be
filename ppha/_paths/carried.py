"""The columns after the coordinates, which are carried along as `interp` would give them."""

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._interp.evaluation import Options
from .._polylines.ragged import Polylines, curve_of, ranges, to_offsets
from .arguments import FLOAT, Outline

_MONOTONE = Options(monotone=True)
_WRAPPED = 5  # knots on each side of a period, as many as a slope depends on


def tabulate(outline: Outline, stations: Array, lengths: Array) -> "_kernel.paths.Carried":
    """Find the slopes of all the curves at once: where the stations fall, `interp` sees a jump."""
    given = outline.given
    knots, offsets, periodic = stations, given.offsets, given.closed
    values = given.points[:, outline.dims :].astype(FLOAT)
    if np.count_nonzero(given.closed):
        n_own, periodic = _periods(given, values, stations, lengths)
        rows, laps, offsets = _wrapped(given.offsets, n_own, periodic)
        knots = stations[rows] + laps * lengths.repeat(np.diff(offsets))
        values = values.take(rows, axis=0)
    if len(knots):
        tables = _kernel.interp.describe(knots, values, _MONOTONE, False)[3]
    else:
        tables = np.zeros((values.shape[1], 3, 1))
    return _kernel.paths.Carried(knots, offsets, periodic, tables)


def _periods(
    given: Polylines, values: Array, stations: Array, lengths: Array
) -> tuple[Array, Array]:
    """Return how many of each curve's rows are knots, and whether those are one period.

    They are on a ring whose rows at the end of the lap, if it has any, only repeat its first.
    """
    at_end = np.flatnonzero(stations >= lengths.repeat(given.sizes))
    curves = curve_of(given.offsets, at_end)
    differs = (values[at_end] != values[given.offsets[curves]]).any(axis=1)
    periodic = given.closed & (lengths > 0)
    periodic[curves[differs]] = False
    return given.sizes - periodic * np.bincount(curves, minlength=len(lengths)), periodic


def _wrapped(offsets: Array, n_own: Array, periodic: Array) -> tuple[Array, Array, Array]:
    """Continue each period on both sides. Return each knot's row and lap, and their offsets."""
    margins = _WRAPPED * periodic
    counts = n_own + 2 * margins
    laps, rows = np.divmod(ranges(-margins, counts), n_own.repeat(counts))
    return rows + offsets[:-1].repeat(counts), laps, to_offsets(counts)
