"""`spacing` and `max_angle` for curves in plain arrays. Nothing here needs Shapely."""

from collections.abc import Callable

import numpy as np

from .._engine.calls import real_columns
from .._kernel import geometry as kernel
from .._polylines.ragged import to_offsets
from .._polylines.rings import ends_meet
from .._types import Array, Settings
from .options import GeometryOptions
from .pins import PinnedCurves
from .plane import LARGEST, Polylines


def refine_arrays(
    points: Array,
    offsets: Array,
    closed: Array | None,
    corners: Array | None,
    settings: Settings,
    spacing: float | None,
    max_angle: float | None,
) -> tuple[Array, Array, Callable[[], Array]]:
    """Refine each curve as `refine_geometry` does with ``keep_valid=False``.

    The first five arguments are those of `Pieces`, with finite points of a native float or complex
    dtype; the last two come from `options.checked_shaping`. Return the points, in that dtype; their
    int64 offsets; and a function that gives the mask of the corners among them, given or found.

    Spacing and turns are in x and y, the first two real columns, and the work is in float64. A
    ring's result repeats its first point if the input did. A lone point comes back as it is.
    """
    sizes, given = np.diff(offsets), real_columns(points)
    marked = np.zeros(len(points), bool) if corners is None else corners
    if not (sizes > 1).any() or (spacing is None and not settings.levels):
        return points.copy(), offsets.astype(np.int64), marked.copy
    rows, unrepeated = _rows_of_curves(given, offsets, closed)
    wide = np.zeros((len(rows), max(given.shape[1], 2)))
    wide[:, : given.shape[1]] = given.take(rows, axis=0)
    if (bad := kernel.first_unusable(wide, LARGEST)) >= 0:
        raise ValueError(
            f"points must be at most {LARGEST} in size with spacing or max_angle; "
            f"got {wide.flat[bad]}"
        )
    bounds, stops = to_offsets(sizes * (sizes > 1) + unrepeated), marked[rows]
    curves = Polylines.tidied(wide, bounds, stops)
    if closed is not None:
        curves = curves._replace(closed=closed & (sizes > 1))
    options = GeometryOptions(spacing, max_angle, has_plan=False)
    pinned = PinnedCurves(curves, settings, options, stops[curves.vertices])
    refined, bounds, vertices_of = pinned.refine()

    added, bounds = bounds[1:][unrepeated] - 1, bounds - to_offsets(unrepeated)
    places, lone = bounds[:-1][sizes == 1], offsets[:-1][sizes == 1]
    result = refined[:, : given.shape[1]].astype(given.dtype, copy=False)
    if added.size or lone.size:
        result = np.insert(np.delete(result, added, axis=0), places, given[lone], axis=0)

    def result_corners() -> Array:
        vertices = vertices_of(np.arange(len(refined)))
        kept = pinned.stops[vertices] & (refined == curves.points[vertices]).all(axis=1)
        return np.insert(np.delete(kept, added), places, marked[lone])

    result = np.ascontiguousarray(result).view(points.dtype)
    return result, (bounds + to_offsets(sizes == 1)).astype(np.int64), result_corners


def _rows_of_curves(points: Array, offsets: Array, closed: Array | None) -> tuple[Array, Array]:
    """Return the rows of the curves with an edge, and the rings whose first row had to be added."""
    sizes = np.diff(offsets)
    unrepeated = np.zeros(len(sizes), bool)
    if closed is not None:
        unrepeated = closed & (sizes > 1) & ~ends_meet(points, offsets)
    rows = np.insert(np.arange(len(points)), offsets[1:][unrepeated], offsets[:-1][unrepeated])
    return rows[(sizes > 1).repeat(sizes + unrepeated)], unrepeated
