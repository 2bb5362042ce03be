"""What stays put: sharp turns, junctions, what lies on `fixed`, and the seam of the globe."""

import numpy as np

from .._kernel import geometry as kernel
from .._polylines.ragged import to_offsets
from .._types import Array
from .plane import Polylines, as_complex, boxes_round, edge_vectors, neighbours, side_by_side

_SLACK = 1e-11  # of a half turn. Published data has 180.00000000000006 for 180.


def sharp_turns(curves: Polylines, max_angle: float) -> Array:
    # A vertex that differs from the last only in Z or M has no direction; it takes the last's.
    moved = np.roll(edge_vectors(curves) != 0, 1)
    moved[curves.offsets[:-1][np.diff(curves.offsets) > 0]] = True
    rank = to_offsets(moved)
    before, after = neighbours(rank[curves.offsets], curves.closed)
    x, y = curves.points[:, 0][moved], curves.points[:, 1][moved]
    in_x, in_y = _near_unit(x - x[before], y - y[before])
    out_x, out_y = _near_unit(x[after] - x, y[after] - y)
    # Adding 0.0 clears a negative zero, which would read as a half turn.
    turn = np.arctan2(np.abs(in_x * out_y - in_y * out_x), in_x * out_x + in_y * out_y + 0.0)
    return np.take(np.degrees(turn) > max_angle, rank[1:] - 1)


def _near_unit(dx: Array, dy: Array) -> tuple[Array, Array]:
    """Scale directions by powers of two, so that their products stay in range and exact."""
    exponent = np.frexp(np.maximum(np.abs(dx), np.abs(dy)))[1]
    return np.ldexp(dx, -exponent), np.ldexp(dy, -exponent)


def junctions(ids: Array, sides: tuple[Array, Array]) -> Array:
    """Tell where a curve ends, or where the curves through a vertex differ in its neighbours."""
    before, after = (ids[index] for index in sides)
    differs: Array = (before == ids) | (after == ids)
    for neighbour in (np.minimum(before, after), np.maximum(before, after)):
        one_of_them = np.empty_like(ids)
        one_of_them[ids] = neighbour
        differs |= neighbour != one_of_them[ids]
    return differs


def on_fixed(curves: Polylines, fixed: Array) -> tuple[Array, Array]:
    """Tell which vertices lie on these segments, and which edges run along one for any length."""
    xy, after = as_complex(curves.points), curves.vertices + 1
    after[curves.offsets[1:] - 1] -= 1
    edges, reach = np.stack([xy, xy[after]]), kernel.ROUNDING * np.abs(fixed).max()
    a, b = kernel.BoxTree(boxes_round(fixed, reach)).query(boxes_round(edges, 0))
    gaps, length = side_by_side(edges[:, a], fixed[:, b], reach)
    on, along = np.zeros((2, len(xy)), bool)
    on[a[gaps[0] <= reach]] = along[a[length > 2 * reach]] = True
    return on, along


def on_seam(curves: Polylines, half_turn: float) -> tuple[Array, Array]:
    """Tell which vertices are at 180 degrees, and which edges may go round the back of the map."""
    on = np.abs(np.abs(curves.points[:, 0]) - half_turn) <= _SLACK * half_turn
    return on, np.abs(edge_vectors(curves).real) > half_turn


def off_the_map(points: Array, half_turn: float) -> Array:
    limit = (1 + _SLACK) * half_turn
    return np.asarray((np.abs(points[:, 0]) > limit) | (np.abs(points[:, 1]) > limit / 2))
