"""Lay out ragged curves as pieces between stops, and refine them.

A stop is an end of a curve or a corner. The result is, stop by stop, the stop itself and then
the "odd" outputs that lie between it and the next. A ring with no corner is one "wrap" piece;
a ring with corners is unrolled to run from its first corner round to that corner again.
"""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from .._kernel import layout
from .._types import Array, Settings
from . import blocks, threads
from .calls import real_columns, refine_runs, take_rows
from .memory import allocate


class Runs(NamedTuple):
    """The columns of a table of runs. _kernel/common/runs.pxi says what they mean."""

    start: Array
    length: Array
    first: Array
    count: Array  # type: ignore[assignment]
    target: Array
    periodic: Array


def ranges(starts: Array, counts: Array) -> Array:
    """Join `arange(start, start + count)` for every pair."""
    shifts: Array = np.repeat(starts - (np.cumsum(counts) - counts), counts)
    return shifts + np.arange(shifts.size)


def to_offsets(counts: Array) -> Array:
    return np.concatenate([[0], np.cumsum(counts)])


def ends_meet(points: Array, offsets: Array) -> Array:
    """Tell which curves have a last point that repeats their first."""
    return layout.ends_meet(real_columns(points), offsets)


class Pieces:
    """The plan for refining curves by one level or more.

    `closed` has a flag per curve, or is None for those that look closed. `corners` has a flag per
    point. An edge between two corners gets no new points if either is marked in `frozen`.
    """

    def __init__(
        self,
        points: Array,
        offsets: Array,
        closed: Array | None,
        corners: Array | None,
        settings: Settings,
        frozen: Array | None = None,
    ) -> None:
        grid = settings.grid
        grid.require_indexable(len(points))
        self._dtype, points = points.dtype, real_columns(points)
        self._runs, self._shown, self.offsets, self._order = layout.pieces(
            points, offsets, closed, corners, frozen, grid
        )
        self._points = points if self._order is None else take_rows(points, self._order)
        if settings.record.follower:  # the kernel then reads a point's coordinates as one row
            self._points = np.ascontiguousarray(self._points)
        self._settings = settings

    def refine(self) -> Array:
        """Return the refined points, which `offsets` divides into curves."""
        points, settings = self._points, self._settings
        n_rows, width = self.offsets.item(-1), points.shape[1]
        out = allocate((n_rows, width), points.dtype)
        work = partial(refine_runs, points, self._runs, out, "odd", settings)
        threads.run(
            work, blocks.cut(n_rows, blocks.MAX_OUTPUTS // width), settings.workers, out.size
        )
        layout.copy_stops(points, self._shown, out)
        return out if out.dtype is self._dtype else out.view(self._dtype)

    def owners(self, rows: Array) -> Array:
        """Return, for each of these refined points, the index of the input point it is next to.

        Every ring must repeat its first point.
        """
        targets, starts, shifts = self._stretches
        stretch = np.searchsorted(targets[1:], rows, "right")
        owners: Array = self._settings.grid.nearest_samples(rows + shifts.take(stretch))
        owners += starts.take(stretch)
        return owners if self._order is None else self._order.take(owners)

    @cached_property
    def _stretches(self) -> tuple[Array, Array, Array]:
        """For each run and shown stop: its first row, its first point, and its output less row."""
        runs, (stops, rows) = Runs(*self._runs.T), self._shown.T
        targets = np.append(runs.target, rows)
        order = np.argsort(targets, kind="stable")
        shifts = np.append(runs.first - runs.target, -rows)
        return targets[order], np.append(runs.start, stops)[order], shifts[order]
