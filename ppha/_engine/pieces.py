"""Lay out ragged curves as pieces between stops, and refine them.

A stop is an end of a curve or a corner. The result is, stop by stop, the stop itself and then
the "odd" outputs that lie between it and the next. A ring with no corner is one "wrap" piece;
a ring with corners is unrolled to run from its first corner round to that corner again.
"""

import numpy as np

from .. import _grid
from .._types import Array, Settings
from . import blocks, threads
from .calls import crop_runs, refine_runs, take_rows
from .memory import allocate


def ranges(starts: Array, counts: Array) -> Array:
    """Join `arange(start, start + count)` for every pair."""
    shifts: Array = np.repeat(starts - (np.cumsum(counts) - counts), counts)
    return shifts + np.arange(shifts.size)


def to_offsets(counts: Array) -> Array:
    return np.concatenate([[0], np.cumsum(counts)])


def ends_meet(points: Array, offsets: Array) -> Array:
    """Tell which curves have a last point that repeats their first."""
    meet: Array = np.diff(offsets) >= 2
    first, last = take_rows(points, offsets[:-1][meet]), take_rows(points, offsets[1:][meet] - 1)
    meet[meet] = (first == last).all(axis=1)
    return meet


def looks_closed(points: Array, offsets: Array) -> Array:
    closed: Array = ends_meet(points, offsets) & (np.diff(offsets) >= 4)
    return closed


class Pieces:
    """The plan for refining curves by one level or more.

    `closed` has a flag per curve, `corners` one per point. An edge between two corners gets no
    new points if either is marked in `frozen`.
    """

    def __init__(
        self,
        points: Array,
        offsets: Array,
        closed: Array,
        corners: Array,
        settings: Settings,
        frozen: Array | None = None,
    ) -> None:
        _grid.indexable(len(points), settings.levels)
        closed = closed & (np.diff(offsets) >= 2)
        repeats = closed & ends_meet(points, offsets) if closed.any() else closed
        order, offsets, corners, smooth = _unroll(offsets, closed, repeats, corners)

        is_stop = corners.copy()
        filled = np.diff(offsets) > 0
        is_stop[offsets[:-1][filled]] = is_stop[offsets[1:][filled] - 1] = True
        stops = np.flatnonzero(is_stop)
        first_stops = np.searchsorted(stops, offsets)
        curve = np.repeat(np.arange(len(closed)), np.diff(first_stops))
        is_last = stops == offsets[curve + 1] - 1
        wraps = smooth[curve]

        n_edges = np.where(is_last, 0, np.diff(stops, append=0) + (wraps & ~repeats[curve]))
        if frozen is not None:
            at_stop = frozen[stops if order is None else order[stops]]
            n_edges[at_stop | np.roll(at_stop, -1)] = 0
        counts = n_edges << settings.levels
        shown = np.where(is_last, ~closed[curve] | repeats[curve], ~wraps)
        bounds = to_offsets(shown + counts)
        first = np.where(wraps, 0, 1 << (settings.levels - 1))

        self.offsets = bounds[first_stops].astype(np.int64)
        self._settings = settings
        self._order = order
        self._points = points if order is None else take_rows(points, order)
        self._runs = np.array([stops, n_edges + ~wraps, first, counts, bounds[:-1] + shown])
        self._wraps = wraps
        self._shown_stops = stops[shown]
        self._shown_rows = bounds[:-1][shown]
        self._seams = np.flatnonzero(smooth & repeats)

    def refine(self) -> Array:
        """Return the refined points, which `offsets` divides into curves."""
        points, settings = self._points, self._settings
        out = allocate((int(self.offsets[-1]), points.shape[1]), points.dtype)
        real_points, real_out = points, out
        if points.dtype.kind == "c":
            real_points = np.ascontiguousarray(points).view(points.real.dtype)
            real_out = out.view(points.real.dtype)
        starts = self._runs[4]

        def work(rows: slice) -> None:
            low, high = np.searchsorted(starts, [rows.start, rows.stop], "right")
            near = slice(max(low - 1, 0), high)
            runs, wraps = crop_runs(self._runs[:, near], rows.start, rows.stop), self._wraps[near]
            wanted = runs[3] > 0
            refine_runs(real_points, runs[:, wanted & wraps], real_out, wrap)
            refine_runs(real_points, runs[:, wanted & ~wraps], real_out, odd)
            shown = slice(*np.searchsorted(self._shown_rows, [rows.start, rows.stop]))
            out[self._shown_rows[shown]] = take_rows(points, self._shown_stops[shown])

        wrap, odd = settings._replace(mode="wrap"), settings._replace(mode="odd")
        jobs = blocks.cut(len(out), blocks.MAX_OUTPUTS // out.shape[1])
        threads.run(work, jobs, settings.workers, out.size)
        out[self.offsets[self._seams + 1] - 1] = take_rows(out, self.offsets[self._seams])
        return out

    def owners(self) -> Array:
        """Return, for each refined point, the index of the input point that it is next to."""
        stops, _, first, counts, starts = self._runs
        owners = np.empty(self.offsets[-1], np.intp)
        steps = ranges(first, counts) >> self._settings.levels
        owners[ranges(starts, counts)] = np.repeat(stops, counts) + steps
        owners[self._shown_rows] = self._shown_stops
        return owners if self._order is None else self._order[owners]


def _unroll(
    offsets: Array, closed: Array, repeats: Array, corners: Array
) -> tuple[Array | None, Array, Array, Array]:
    """Make each ring with corners start and end at its first corner.

    Return the points' new order (None if unchanged), the new offsets and corners, and which
    curves are rings with no corner.
    """
    marked = np.flatnonzero(corners)
    bounds = np.searchsorted(marked, offsets)
    cornered = closed & (np.diff(bounds) > 0)
    if not cornered.any():
        return None, offsets, corners, closed

    starts, counts = offsets[:-1], np.diff(offsets)
    corners = corners.copy()
    seamed = cornered & repeats
    corners[starts[seamed]] |= corners[offsets[1:][seamed] - 1]
    marked = np.flatnonzero(corners)
    shifts = np.zeros_like(starts)
    shifts[cornered] = marked[np.searchsorted(marked, starts[cornered])] - starts[cornered]
    periods = counts - seamed
    counts = periods + cornered
    order = np.repeat(starts, counts) + ranges(shifts, counts) % np.repeat(periods, counts)
    return order, to_offsets(counts), corners[order], closed & ~cornered
