"""Lay out ragged curves as pieces between stops, and refine them.

A stop is an end of a curve or a corner. The result is, stop by stop, the stop itself and then
the "odd" outputs that lie between it and the next. A ring with no corner is one "wrap" piece;
a ring with corners is unrolled to run from its first corner round to that corner again.
"""

from functools import cached_property, partial

import numpy as np

from .._engine import blocks, threads
from .._engine.calls import real_columns, refine_line, refine_runs, take_rows
from .._engine.memory import allocate
from .._kernel import layout
from .._types import Array, Settings
from .rings import with_exact_seams


def refine_piece(points: Array, closed: bool | None, settings: Settings) -> Array:
    """Refine one short curve with no corners as `Pieces` does, with no table of runs."""
    grid, n = settings.grid, len(points)
    points = with_exact_seams(points, np.array([0, n], np.intp), closed) if closed else points
    first, last = points[0], points[-1]
    repeats = first.tolist() == last.tolist()
    if closed or (closed is None and repeats and n >= 4):
        outputs = range((n - repeats) * grid.factor + repeats)
        return refine_line(outputs, settings._replace(mode="wrap"), points[: n - repeats])
    start = grid.first_between - 1  # this output and its mirror image make room for the ends
    out = refine_line(range(start, n * grid.factor - grid.shortfall - start), settings, points)
    out[0], out[-1] = first, last
    return out


class Pieces:
    """The plan for refining curves by one level or more.

    `closed` has a flag per curve, or is None for those that look closed. `corners` has a flag per
    point. An edge between two corners gets no new points if either is marked in `frozen`.
    The second column of `stops` has their rows in the result.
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
        self._runs, self.stops, self.offsets, self._order = layout.pieces(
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
        if len(self.stops):
            row = f"V{width * out.itemsize}"  # numpy moves a row fastest as one item
            stops = np.ascontiguousarray(take_rows(points, self.stops[:, 0]))
            out.view(row).put(self.stops[:, 1], stops.view(row))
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
        (start, _, first, _, target, _), (stops, rows) = self._runs.T, self.stops.T
        targets = np.append(target, rows)
        order = np.argsort(targets, kind="stable")
        shifts = np.append(first - target, -rows)
        return targets[order], np.append(start, stops)[order], shifts[order]
