"""What stays put in geometry: junctions, what lies on `fixed`, and the seam of the globe."""

from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .._kernel.geometry import ROUNDING
from .._polylines.ragged import Polylines
from .options import GeometryOptions
from .plane import Neighbours, as_complex, edge_vectors, side_by_side
from .searches import spots_near

_SLACK = 1e-11  # of a half turn. Published data has 180.00000000000006 for 180.


class Held(NamedTuple):
    """Flags for what must stay where it is. An edge has the number of its first vertex."""

    vertices: Array
    edges: Array


def held(curves: Polylines, options: GeometryOptions) -> Held | None:
    """Tell what lies on `fixed` or on the seam, or return None if the options have neither."""
    fixed = None if options.fixed is None else on_fixed(curves, options.fixed)
    seam = None if options.half_turn is None else on_seam(curves, options.half_turn)
    if fixed is None or seam is None:
        return fixed or seam
    return Held(fixed.vertices | seam.vertices, fixed.edges | seam.edges)


def junctions(ids: Array, neighbours: Neighbours) -> Array:
    """Tell where a curve ends, or where the curves through a vertex differ in its neighbours."""
    before, after = ids[neighbours.before], ids[neighbours.after]
    differs: Array = (before == ids) | (after == ids)
    for neighbour in (np.minimum(before, after), np.maximum(before, after)):
        one_of_them = np.empty_like(ids)
        one_of_them[ids] = neighbour
        differs |= neighbour != one_of_them[ids]
    return differs


def on_fixed(curves: Polylines, fixed: Array) -> Held:
    """Tell which vertices lie on these segments, and which edges run along one for any length."""
    xy = as_complex(curves.points)
    after = curves.vertices + 1
    after[curves.offsets[1:] - 1] -= 1  # a curve's last point is an edge of no length
    edges = np.stack([xy, xy[after]])
    reach = ROUNDING * np.abs(fixed).max()

    # Two segments run together only if an end of one is on the other. If no end of the edge is on
    # the fixed segment, then both ends of that are on the edge.
    under_vertices, vertices = spots_near(fixed, xy, reach)
    over_starts, starts = spots_near(edges, fixed[0], reach)
    our = np.concatenate([vertices, np.maximum(vertices - 1, 0), over_starts])
    their = np.concatenate([under_vertices, under_vertices, starts])

    gaps, length = side_by_side(edges[:, our], fixed[:, their], reach)
    result = Held(vertices=np.zeros(len(xy), bool), edges=np.zeros(len(xy), bool))
    result.vertices[our[gaps[0] <= reach]] = True
    result.edges[our[length > 2 * reach]] = True
    return result


def on_seam(curves: Polylines, half_turn: float) -> Held:
    """Tell which vertices are at 180 degrees, and which edges may go round the back of the map."""
    return Held(
        vertices=np.abs(np.abs(curves.points[:, 0]) - half_turn) <= _SLACK * half_turn,
        edges=np.abs(edge_vectors(curves).real) > half_turn,
    )


def off_the_map(points: Array, half_turn: float) -> Array:
    """Tell which points lie beyond 180 degrees of longitude or beyond a pole."""
    limit = (1 + _SLACK) * half_turn
    return np.asarray((np.abs(points[:, 0]) > limit) | (np.abs(points[:, 1]) > limit / 2))
