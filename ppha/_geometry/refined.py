"""Curves refined under one set of pins."""

from collections.abc import Callable

import numpy as np

from .._kernel import geometry as kernel
from .._polylines.pieces import Pieces
from .._types import Array, Settings
from .plane import NO_INDICES, Polylines, as_complex

# How firmly a vertex is pinned. Below CORNER, each unit halves the spacing beside it. The edges at
# a frozen vertex are left exactly as they came.
CORNER, FROZEN = kernel.PINS


class RefinedCurves:
    """The refined `points` and `offsets` of `curves`, given a pin for every vertex.

    With `n_steps`, which arcs alone can have, the scheme refines means along them. With `areas`
    (each arc's scale, and whether it bounds an area) they keep their area, or are in `failed`.
    """

    def __init__(
        self,
        curves: Polylines,
        pins: Array,
        settings: Settings,
        has_plan: bool = True,
        n_steps: Array | None = None,
        areas: tuple[Array, Array] | None = None,
    ) -> None:
        self.curves, self.failed = curves, NO_INDICES
        points, offsets, closed, vertices = curves
        pins = pins.take(vertices)
        corners = pins >= CORNER if np.count_nonzero(pins) else pins.view(bool)
        self._sources: Array | None = None
        if n_steps is not None:
            points, offsets, self._sources, corners = kernel.means(
                points, offsets, closed, pins, n_steps.astype(np.intp)
            )
            pins = pins[self._sources]

        if has_gaps := points.shape[1] > 2 and (missing := np.isnan(points[:, 2:])).any():
            points = _filled(points, offsets, closed, missing)
        if areas is not None:  # the scheme fades these weights in and out with the coordinates
            weights = ~corners * 0.5**pins * areas[1].repeat(np.diff(offsets))
            weights[offsets[:-1][~closed]] = weights[offsets[1:][~closed] - 1] = 0
            points = np.column_stack([points, weights])

        self._controls: Callable[[Array], Array] = lambda rows: rows
        self.points, self.offsets = points, offsets
        if settings.levels:
            frozen = pins == FROZEN if np.count_nonzero(corners) else None
            layout = offsets, closed, corners
            follower = settings.record.follower if has_plan and points.shape[1] > 2 else None
            pieces = Pieces(points[:, :2] if follower else points, *layout, settings, frozen)
            self.points, self.offsets = pieces.refine(), pieces.offsets
            self._controls = pieces.owners
            if follower:
                rest = Pieces(points[:, 2:], *layout, settings._replace(scheme=follower), frozen)
                self.points = np.hstack([self.points, rest.refine()])
        if has_gaps:
            self._reopen_gaps(points, missing, settings.grid.keeps_samples)
        if areas is not None:
            self._restore_areas(*areas, span=max(settings.grid.factor // 2, 1))

    def _reopen_gaps(self, controls: Array, missing: Array, keeps_samples: bool) -> None:
        nearest = self._controls(np.arange(len(self.points)))
        gaps = missing[nearest]
        if keeps_samples:  # the point halfway along an edge is as near to the control before it
            new = as_complex(self.points) != as_complex(controls)[nearest]
            gaps[1:] |= gaps[:-1] & new[1:, None]
        self.points[:, 2 : 2 + gaps.shape[1]][gaps] = np.nan

    def _restore_areas(self, scales: Array, wanted: Array, span: int) -> None:
        targets = kernel.areas(*self.curves[:2], scales)
        self.points, failed = kernel.restore_areas(
            self.points, self.offsets, self.curves.closed, scales, targets, span
        )
        self.failed = np.flatnonzero(failed & wanted)

    def owners(self, rows: Array) -> Array:
        """Return the point of `curves` that each of these refined points is next to."""
        controls = self._controls(rows)
        return controls if self._sources is None else self._sources[controls]

    def vertices(self, rows: Array) -> Array:
        return self.curves.vertices.take(self.owners(rows))


def _filled(points: Array, offsets: Array, closed: Array, missing: Array) -> Array:
    """Put a straight line in the gaps of Z and M, so that the values beside them can be refined."""
    points, filled = points.copy(), np.diff(offsets) > 0
    first, last, closed = offsets[:-1][filled], offsets[1:][filled] - 1, closed[filled]
    for column, gaps in zip(points[:, 2:].T, missing.T, strict=True):
        known = np.flatnonzero(~gaps)
        values = np.append(column[known], 0)
        low, high = np.searchsorted(known, first), np.searchsorted(known, last, "right") - 1
        column[first] = np.where(low <= high, values[low], 0)
        column[last] = np.where(low <= high, values[np.where(closed, low, high)], 0)
        gaps = np.isnan(column)
        column[gaps] = np.interp(np.flatnonzero(gaps), np.flatnonzero(~gaps), column[~gaps])
    return points
