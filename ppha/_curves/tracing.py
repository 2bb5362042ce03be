"""Cut curves into pieces, and set the kernel up to trace them.

A *piece* runs from an end or a corner to the next, or is a whole ring that has no corner. Its
*trace* is its refined polyline, which the kernel makes a little at a time and never stores whole.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import _kernel
from .._base.grid import HALO
from .._base.lazy import lazy
from .._base.types import Array, Settings
from .._engine.rows import real_columns, take_rows
from .._kernel.runs import batches
from .._polylines.ragged import curve_of
from .._polylines.reading import GivenCurves
from .._polylines.rings import are_rings, close_rings, rolled_rows
from .._refine import ghosts
from .refining import carrier

if TYPE_CHECKING:
    from .._kernel.resampling import Tracer

# The columns of the table of pieces, as `Piece` in _kernel/resampling/tracing.pxi has them.
_FIELDS = _START, _N_EDGES, _PERIODIC, _SEAM, _SHOWS_LAST = range(5)
# Those of a table of runs, as `Run` in _kernel/runs.pxd has them.
_RUN_FIELDS = 6
_RUN_START, _RUN_LENGTH, _RUN_FIRST, _RUN_COUNT, _RUN_TARGET, _RUN_PERIODIC = range(_RUN_FIELDS)


class Skeletons(NamedTuple):
    """Curves of control points. The last two fields are those of `Controls`, if it made them."""

    curves: GivenCurves
    added: Array | None = None
    backwards: Array | None = None

    def part(self, chosen: slice) -> "Skeletons":
        if self.added is None or self.backwards is None:
            return Skeletons(self.curves.part(chosen))
        return Skeletons(self.curves.part(chosen), self.added[chosen], self.backwards[chosen])


class Traces:
    """The pieces of some curves, in order. `n_edges` and `shows_last` have an entry for each.

    If the curves are not to be refined, a ring is traced from its first point as any curve is.
    """

    def __init__(self, skeletons: Skeletons, dims: int | None, refines: bool) -> None:
        given = skeletons.curves
        has_corners = given.corners is not None and np.count_nonzero(given.corners)
        corners = given.corners if has_corners else None
        points, offsets, corners, added = close_rings(
            real_columns(given.points), given.offsets, given.closed, corners
        )
        periodic = are_rings(points, offsets, given.closed) if refines else None
        if periodic is not None and not np.count_nonzero(periodic):
            periodic = None
        if corners is not None and periodic is not None:
            shifts, has_corner = _first_corners(offsets, corners)
            rows = rolled_rows(offsets, shifts * periodic)
            points, corners = take_rows(points, rows), corners[rows]
            periodic = periodic & ~has_corner

        self.points = points
        self.dims: int = dims or points.shape[1]
        self._table, self._first_pieces = _cut(offsets, corners)
        self.n_edges = self._table[:, _N_EDGES]
        self.shows_last = self._table[:, _SHOWS_LAST]

        has_edge = offsets[1:] - offsets[:-1] > 1
        added = added if skeletons.added is None else skeletons.added
        self.shows_last[self._last_pieces(has_edge & ~added)] = True
        self._backwards = None
        if periodic is not None:
            self._table[self._last_pieces(periodic), _PERIODIC] = True
            if skeletons.backwards is not None:
                self._backwards = self._last_pieces(periodic & skeletons.backwards)

    def _last_pieces(self, curves: Array) -> Array:
        """From a mask of curves that are not empty, make an index of their last pieces."""
        return curves if self._first_pieces is None else self._first_pieces[1:][curves] - 1

    def sum_by_curve(self, counts: Array) -> Array:
        """Add up a number for each piece to one for each curve."""
        if self._first_pieces is None:
            return counts
        before = np.zeros(len(counts) + 1, counts.dtype)
        np.add.accumulate(counts, out=before[1:])
        before = before[self._first_pieces]
        sums: Array = before[1:] - before[:-1]
        return sums

    def unrefined(self) -> "Tracer":
        return _kernel.resampling.Tracer(self.points, self._table, self.dims)

    def refined(self, settings: Settings, depths: Array | None = None) -> "Tracer":
        """Return a tracer for the levels of `settings`, or for a result of `limit_depths`."""
        if not settings.levels and depths is None:
            return self.unrefined()
        if self._backwards is not None and not settings.grid.keeps_samples:
            self._table[self._backwards, _SEAM] = settings.grid.factor - 1  # as `refine_controls`
        tracer = self.unrefined()
        rules = settings.record.rule, carrier(settings).record.rule
        tracer.set_scheme(*rules, self._ghosts, settings.levels, depths)
        return tracer

    def limit_depths(self, steps: Array | None, allowed_sag: float) -> tuple[Array, float]:
        """Choose the levels of each edge, as the kernel's `choose_depths` describes."""
        coordinates = self.points[:, : self.dims]
        return _kernel.resampling.choose_depths(coordinates, self._table, steps, allowed_sag)

    @lazy
    def _ghosts(self) -> Array:
        """Return the ghosts of the pieces, shaped (distance outwards, side, piece, column)."""
        n_pieces, periodic = len(self._table), self._table[:, _PERIODIC]
        runs = np.zeros((n_pieces, _RUN_FIELDS), np.intp)
        runs[:, _RUN_START] = self._table[:, _START]
        runs[:, _RUN_LENGTH] = self.n_edges + 1 - periodic
        runs[:, _RUN_COUNT] = 1
        runs[:, _RUN_TARGET] = np.arange(n_pieces)
        runs[:, _RUN_PERIODIC] = periodic

        result = np.empty((HALO, 2, n_pieces, self.points.shape[1]), self.points.dtype)
        for wraps, batch, ends in batches(runs, 0, n_pieces):
            made = ghosts.of_ends(take_rows(self.points, ends), "wrap" if wraps else "odd")
            if len(batch) == n_pieces:
                return np.ascontiguousarray(made)
            result[:, :, batch[:, _RUN_TARGET]] = made
        return result


def trace_whole(points: Array, shows_last: bool) -> "Tracer":
    """Return a tracer of one polyline as it stands, by the shortest way."""
    table = np.zeros((1, len(_FIELDS)), np.intp)
    table[0, _N_EDGES] = len(points) - 1
    table[0, _SHOWS_LAST] = shows_last
    return _kernel.resampling.Tracer(points, table, points.shape[1])


def _first_corners(offsets: Array, corners: Array) -> tuple[Array, Array]:
    """Return how far into each ring its first corner is, or 0, and whether it has one."""
    rows = np.flatnonzero(corners)
    curves, firsts = np.unique(curve_of(offsets, rows), return_index=True)
    shifts = np.zeros(len(offsets) - 1, np.intp)
    at_seam = corners[offsets[curves + 1] - 1]  # the last point is also the first
    shifts[curves] = np.where(at_seam, 0, rows[firsts] - offsets[curves])
    has_corner = np.zeros(len(shifts), bool)
    has_corner[curves] = True
    return shifts, has_corner


def _cut(offsets: Array, corners: Array | None) -> tuple[Array, Array | None]:
    """Return a table with the start and the edges of each piece, and each curve's first piece.

    If every curve is one piece, the latter is None.
    """
    starts, lasts = offsets[:-1], offsets[1:] - 1
    is_one_each = corners is None and not np.count_nonzero(lasts < starts)
    if not is_one_each:
        is_filled = lasts >= starts
        starts, lasts = starts[is_filled], lasts[is_filled]
    if corners is not None:
        is_cut = corners.copy()
        is_cut[starts] = is_cut[lasts] = False
        (cuts,) = is_cut.nonzero()
        starts, lasts = np.concatenate([starts, cuts]), np.concatenate([lasts, cuts])
        starts.sort()
        lasts.sort()
    table = np.zeros((len(starts), len(_FIELDS)), np.intp)
    table[:, _START] = starts
    table[:, _N_EDGES] = lasts - starts
    return table, None if is_one_each else starts.searchsorted(offsets)
