"""Lay out ragged curves as pieces between stops, and refine them.

A stop is an end of a curve or a corner. The result is, stop by stop, the stop itself and then
the "odd" outputs that lie between it and the next. A ring with no corner is one "wrap" piece;
a ring with corners is unrolled to run from its first corner round to that corner again.
"""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from .. import _kernel
from .._base.lazy import lazy
from .._base.schemes import Record
from .._base.types import Array, Mode, Settings
from .._engine import blocks, threads
from .._engine.memory import allocate
from .._engine.rows import real_columns, take_rows
from .._kernel import layout
from .._kernel.runs import FEW_CHANNELS
from .._polylines.ragged import Polylines
from .._polylines.rings import with_exact_seams
from .._refine import ghosts
from .._refine.calls import refine_runs


def carrier(settings: Settings) -> Settings:
    """Return the settings for carried columns: the same grid, and a rule that never overshoots."""
    return settings._replace(scheme="monotone-pph" if settings.record.keeps_samples else "monotone")


def refine_piece(points: Array, closed: bool | None, settings: Settings) -> Array:
    """Refine one short, real curve with no corners as `Layout` does, with no table of runs."""
    if closed:
        points = with_exact_seams(points, np.array([0, len(points)], np.intp), closed)
    dtype, (is_ring, repeats) = points.dtype, layout.ring_form(points, closed)
    first, shape, rule, record = _plan_piece(points.shape, dtype.char, is_ring, repeats, settings)
    if repeats:
        points = points[:-1]
    out = np.empty(shape, dtype)
    outside = rule or ghosts.array_of_lines(points, 0, dtype, _mode(is_ring))
    _kernel.subdivision.refine_lines(points, outside, first, out, 0, settings.levels, record)
    if not is_ring:
        layout.copy_ends(points, out)
    return out


@lru_cache(maxsize=512)
def _plan_piece(
    shape: tuple[int, int], kind: str, is_ring: bool, repeats: bool, settings: Settings
) -> tuple[int, tuple[int, int], ghosts.Continuation | None, Record]:
    """Return the first output, the result's shape, the rule for few ghosts, and the scheme."""
    n, width, grid = shape[0] - repeats, shape[1], settings.grid
    if is_ring:
        first, size = 0, n * grid.factor + repeats  # the output after the last is the first again
    else:
        first = grid.first_between - 1  # this output and its mirror image make room for the ends
        size = n * grid.factor - grid.shortfall - 2 * first
    are_few = kind == "d" and width <= FEW_CHANNELS
    rule = ghosts.continuation(_mode(is_ring), n == 1, kind) if are_few else None
    return first, (size, width), rule, settings.record


def _mode(is_ring: bool) -> Mode:
    return "wrap" if is_ring else "odd"


class _Spans(NamedTuple):
    """The runs and the shown stops, in the order of the result."""

    rows: Array  # where each starts in the result
    points: Array  # its first point
    shifts: Array  # the number of an output on its grid, less that output's row


class Layout:
    """The plan for refining curves by one level or more.

    An edge between two corners gets no new points if either has a flag in `frozen`. The
    columns from `dims` on are carried along, by the settings `carried`, or else `carrier`'s.

    `offsets` divides the result into curves.
    """

    def __init__(
        self,
        curves: Polylines,
        settings: Settings,
        frozen: Array | None = None,
        dims: int | None = None,
        carried: Settings | None = None,
    ) -> None:
        points, offsets, closed, corners = curves[:4]
        grid = settings.grid
        grid.require_indexable(len(points))
        self._dtype = points.dtype
        points = real_columns(points)
        if corners is not None:
            corners = np.ascontiguousarray(corners)
        # A row of the stops has one's point, and its row in the result.
        self._runs, self._stops, self.offsets, self._order = layout.runs(
            points, offsets, closed, corners, frozen, grid
        )
        self._points = points if self._order is None else take_rows(points, self._order)
        self._settings = settings
        self._dims = dims
        self._carried = carried

    def refine(self) -> Array:
        """Return the refined points."""
        points, dims = self._points, self._dims
        out = allocate((self.offsets.item(-1), points.shape[1]), points.dtype)
        if dims is None or dims == points.shape[1]:
            self._fill_runs(points, self._settings, out)
        else:
            carried = self._carried or carrier(self._settings)
            self._fill_columns(slice(dims), self._settings, out)
            self._fill_columns(slice(dims, None), carried, out)
        if len(self._stops):
            layout.copy_stops(points, self._stops, out)
        return out if out.dtype == self._dtype else out.view(self._dtype)

    def _fill_runs(self, points: Array, settings: Settings, out: Array) -> None:
        if settings.record.follower:  # the kernel then reads a point's coordinates as one row
            points = np.ascontiguousarray(points)
        work = partial(refine_runs, points, self._runs, out, "odd", settings)
        rows = blocks.cut(len(out), blocks.MAX_OUTPUTS // out.shape[1])
        threads.run(work, rows, settings.workers, out.size)

    def _fill_columns(self, columns: slice, settings: Settings, out: Array) -> None:
        packed = allocate(out[:, columns].shape, out.dtype)
        self._fill_runs(self._points[:, columns], settings, packed)
        out[:, columns] = packed

    def rows_of(self, corners: Array) -> Array:
        """Return the rows in the result of those stops that have a flag in `corners`."""
        points, rows = self._stops.T
        chosen: Array = rows[corners[self._as_given(points)]]
        return chosen

    def owners(self, rows: Array) -> Array:
        """Return, for each of these refined points, the index of the input point it is next to.

        Every ring must repeat its first point.
        """
        spans = self._spans
        span = np.searchsorted(spans.rows[1:], rows, "right")
        owners: Array = self._settings.grid.nearest_samples(rows + spans.shifts.take(span))
        owners += spans.points.take(span)
        return self._as_given(owners)

    def _as_given(self, points: Array) -> Array:
        """Return the indices that these points had before the rings were unrolled."""
        return points if self._order is None else self._order.take(points)

    @lazy
    def _spans(self) -> _Spans:
        run_points, _, first_outputs, _, run_rows, _ = self._runs.T
        stop_points, stop_rows = self._stops.T
        rows = np.append(run_rows, stop_rows)
        order = np.argsort(rows, kind="stable")
        return _Spans(
            rows=rows[order],
            points=np.append(run_points, stop_points)[order],
            shifts=np.append(first_outputs - run_rows, -stop_rows)[order],
        )
