"""What stays put in geometry: junctions, what lies on `fixed`, and the seam of the globe."""

from typing import NamedTuple

import numpy as np

from .._kernel import geometry as kernel
from .._polylines.ragged import Polylines
from .._types import Array
from .options import GeometryOptions
from .plane import Neighbours, as_complex, boxes_round, edge_vectors, side_by_side

_SLACK = 1e-11  # of a half turn. Published data has 180.00000000000006 for 180.


class Held(NamedTuple):
    """What must stay where it is. An edge has the number of the vertex that it starts at."""

    vertices: Array
    edges: Array


def held(curves: Polylines, options: GeometryOptions) -> Held | None:
    """Tell what lies on `fixed` or on the seam, or return None if the options have neither."""
    fixed = None if options.fixed is None else on_fixed(curves, options.fixed)
    seam = None if options.half_turn is None else on_seam(curves, options.half_turn)
    if fixed is None or seam is None:
        return fixed or seam
    return Held(fixed.vertices | seam.vertices, fixed.edges | seam.edges)


def junctions(ids: Array, sides: Neighbours) -> Array:
    """Tell where a curve ends, or where the curves through a vertex differ in its neighbours."""
    before, after = (ids[index] for index in sides)
    differs: Array = (before == ids) | (after == ids)
    for neighbour in (np.minimum(before, after), np.maximum(before, after)):
        one_of_them = np.empty_like(ids)
        one_of_them[ids] = neighbour
        differs |= neighbour != one_of_them[ids]
    return differs


def on_fixed(curves: Polylines, fixed: Array) -> Held:
    """Tell which vertices lie on these segments, and which edges run along one for any length."""
    xy, after = as_complex(curves.points), curves.vertices + 1
    after[curves.offsets[1:] - 1] -= 1
    edges, reach = np.stack([xy, xy[after]]), kernel.ROUNDING * np.abs(fixed).max()
    a, b = kernel.BoxTree(boxes_round(fixed, reach)).query(boxes_round(edges, 0))
    gaps, length = side_by_side(edges[:, a], fixed[:, b], reach)
    on, along = np.zeros((2, len(xy)), bool)
    on[a[gaps[0] <= reach]] = along[a[length > 2 * reach]] = True
    return Held(on, along)


def on_seam(curves: Polylines, half_turn: float) -> Held:
    """Tell which vertices are at 180 degrees, and which edges may go round the back of the map."""
    on = np.abs(np.abs(curves.points[:, 0]) - half_turn) <= _SLACK * half_turn
    return Held(on, np.abs(edge_vectors(curves).real) > half_turn)


def off_the_map(points: Array, half_turn: float) -> Array:
    limit = (1 + _SLACK) * half_turn
    return np.asarray((np.abs(points[:, 0]) > limit) | (np.abs(points[:, 1]) > limit / 2))
