"""Cut curves into pieces, and set the kernel up to trace them.

A *piece* runs from an end or a corner to the next, or is a whole ring that has no corner. Its
*trace* is its refined polyline, which the kernel makes a little at a time and never stores whole.
"""

from typing import TYPE_CHECKING

import numpy as np

from .. import _kernel
from .._base.grid import HALO, Grid
from .._base.lazy import lazy
from .._base.types import Array, Settings
from .._engine.rows import real_columns, take_rows
from .._kernel import layout
from .._kernel.runs import batches
from .._polylines.ragged import Polylines
from .._polylines.rings import with_exact_seams
from .._refine import ghosts
from .refining import carrier

if TYPE_CHECKING:
    from .._kernel.resampling import Tracer

# The columns of the table of pieces, as `Piece` in _kernel/cutting.pxd has them.
_FIELDS = _START, _N_EDGES, _PERIODIC, _SEAM, _SHOWS_LAST = range(5)
# Those of a table of runs, as `Run` in _kernel/runs.pxd has them.
_RUN_FIELDS = 6
_RUN_START, _RUN_LENGTH, _RUN_FIRST, _RUN_COUNT, _RUN_TARGET, _RUN_PERIODIC = range(_RUN_FIELDS)


def cut(curves: Polylines, dims: int | None, refines: bool) -> "Traces":
    """Cut curves into pieces. Unless they are to be refined, a ring starts at its first point."""
    points, offsets, closed, corners, hides_last, _ = curves
    points = real_columns(points)
    if closed is not None:
        points = with_exact_seams(points, offsets, closed)
    if corners is not None:
        corners = np.ascontiguousarray(corners)
    table, first_pieces, order = layout.pieces(
        points, offsets, closed, corners, hides_last, refines
    )
    if order is not None:
        points = take_rows(points, order)
    return Traces(points, table, first_pieces, dims or points.shape[1])


class Traces:
    """The pieces of some curves: a `table` with a row for each, and each curve's first row."""

    def __init__(self, points: Array, table: Array, first_pieces: Array, dims: int) -> None:
        self.points = points
        self.dims = dims
        self.n_pieces = len(table)
        self._table = table
        self._first_pieces = first_pieces

    @property
    def n_edges(self) -> Array:
        return self._table[:, _N_EDGES]

    @property
    def shows_last(self) -> Array:
        return self._table[:, _SHOWS_LAST]

    def turn_rings(self, backwards: Array, grid: Grid) -> None:
        """Start the whole rings that are backwards where `refine_controls` does."""
        if not grid.keeps_samples:
            self._table[self._first_pieces[:-1][backwards], _SEAM] = grid.factor - 1

    def sum_by_curve(self, counts: Array) -> Array:
        """Add up a number for each piece to one for each curve."""
        before = np.zeros(len(counts) + 1, counts.dtype)
        np.add.accumulate(counts, out=before[1:])
        before = before[self._first_pieces]
        sums: Array = before[1:] - before[:-1]
        return sums

    def unrefined(self) -> "Tracer":
        return _kernel.resampling.Tracer(self.points, self._table, self.dims)

    def refined(self, settings: Settings) -> "Tracer":
        """Return a tracer that has the scheme and the levels of `settings`."""
        tracer = self.unrefined()
        rules = settings.record.rule, carrier(settings).record.rule
        tracer.set_scheme(*rules, self._ghosts, settings.levels)
        return tracer

    @lazy
    def _ghosts(self) -> Array:
        """Return the ghosts of the pieces, shaped (distance outwards, side, piece, column)."""
        n_pieces, periodic = self.n_pieces, self._table[:, _PERIODIC]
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
