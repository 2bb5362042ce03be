"""Give the neighbours along a border the same vertices."""

from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .._base.warning import warn
from .._kernel.geometry import ROUNDING, first_at_place
from .._polylines.ragged import Polylines, curve_of
from .._polylines.shaping import PLANE
from .corners import on_seam
from .outlines import Outlines
from .plane import as_complex, as_points, project_ends, side_by_side, with_points
from .searches import chains_of, contacts, exemptions_for
from .soundness import is_long_and_crossed, spoiled

_HAIR = 1e-3  # of an edge's length


class _NearEdges(NamedTuple):
    """Pairs of edges that come within a hair of each other."""

    first: Array
    second: Array
    reach: Array  # how far rounding alone could have parted them
    geometries: Array  # two rows: that of the first edge, and that of the second


class _Landings(NamedTuple):
    """Vertices that lie on edges, up to rounding."""

    vertices: Array
    edges: Array
    shares: Array  # of the way along the edge: exactly 0 or 1 at its ends

    @property
    def inner(self) -> Array:
        return (self.shares > 0) & (self.shares < 1)

    def take(self, chosen: Array) -> "_Landings":
        return _Landings._make(column[chosen] for column in self)


def aligned(
    outlines: Outlines, curves: Polylines, places: Array, half_turn: float | None
) -> Polylines:
    """Merge vertices that differ by rounding, and add to each edge the vertices that lie on it.

    `places` are the geometries' indices, for the warning.
    """
    near = _near_edges(outlines, curves)
    if near is None:
        return curves
    xy = as_complex(curves.points)
    _warn_of_gaps(xy, near, places)
    landings = _landings(xy, near)
    return _landed(outlines, curves, landings, half_turn) if landings.vertices.size else curves


def _near_edges(outlines: Outlines, curves: Polylines) -> _NearEdges | None:
    geometries = outlines.curve_geometry
    exemptions = exemptions_for(geometries, is_long_and_crossed(outlines.geometries)[geometries])
    one_group = np.zeros_like(geometries)
    found = contacts(chains_of(curves, _HAIR), one_group, exemptions, joined_anywhere=True)
    if not found.first.size:
        return None
    pairs = curve_of(curves.offsets, np.stack([found.first, found.second]))
    sizes = np.append(np.abs(curves.points[:, :PLANE]), 0)  # the 0 is for an empty last curve
    largest = np.maximum.reduceat(sizes, PLANE * curves.offsets[:-1])
    reach = ROUNDING * largest[pairs].max(axis=0)
    return _NearEdges(found.first, found.second, reach, geometries[pairs])


def _warn_of_gaps(xy: Array, near: _NearEdges, places: Array) -> None:
    """Look for edges of two geometries that run together, too far apart to be merged."""
    one, other = xy[[near.first, near.first + 1]], xy[[near.second, near.second + 1]]
    shorter = np.minimum(np.abs(one[1] - one[0]), np.abs(other[1] - other[0]))
    gaps, length = side_by_side(one, other, _HAIR * shorter)
    gap = np.where(gaps <= _HAIR * shorter, gaps, 0).max(axis=0)
    loose = (length > shorter / 4) & (gap > 2 * near.reach)
    loose &= near.geometries[0] != near.geometries[1]
    if loose.any():  # the sides of a thin polygon in a coverage are close, but each has a copy
        middles = first_at_place(as_points(xy[:-1] / 2 + xy[1:] / 2))
        has_copy = np.bincount(middles)[middles] > 1
        loose &= ~has_copy[near.first] & ~has_copy[near.second]
    if loose.any():
        worst = np.where(loose, gap, 0).argmax()
        start, end = one[:, worst]
        first, second = places[near.geometries[:, worst]]
        warn(
            f"the borders of items {first} and {second} run within {gap[worst]:.2g} of each other "
            f"between ({start.real}, {start.imag}) and ({end.real}, {end.imag}), but are not "
            "shared, so smoothing opens them. Snap such neighbours first, each to the other, with "
            f"shapely.snap(one, other, {2 * gap[worst]:.2g})"
        )


def _landings(xy: Array, near: _NearEdges) -> _Landings:
    """Find which of the four ends of each pair of edges lie on the other edge."""
    one, other = near.first, near.second
    vertices = np.stack([one, one + 1, other, other + 1])
    edges = np.stack([other, other, one, one])
    distances, shares = project_ends(xy[vertices[:2]], xy[vertices[2:]])
    nearer_end = shares > 0.5
    at_end = np.abs(xy[vertices] - xy[edges + nearer_end]) <= 2 * near.reach
    landings = _Landings(vertices, edges, np.where(at_end, nearer_end, shares))
    return landings.take(distances <= near.reach)


def _landed(
    outlines: Outlines, curves: Polylines, landings: _Landings, half_turn: float | None
) -> Polylines:
    """Make as many of the landings exact as can be, without spoiling a geometry."""
    ids = first_at_place(curves.points)
    landing_ids = ids[landings.vertices]
    wanted = ~_is_in_curve_of_edge(curves, ids, landings)
    # An edge cannot take a vertex of its own curve, so its copies must not take it either.
    barred: Array = ~wanted & landings.inner
    if half_turn is not None:
        wanted &= ~on_seam(curves, half_turn).edges[landings.edges]

    both_curves = curve_of(curves.offsets, np.stack([landings.vertices, landings.edges]))
    geometries = outlines.curve_geometry[both_curves]
    may_move = ~_is_exact(curves, landings)
    while True:
        wanted &= ~np.isin(landing_ids, landing_ids[barred])
        if not wanted.any():
            return curves
        result = _joined(curves, ids, landings.take(wanted))
        # A geometry with a neck no wider than rounding may not survive that. Leave it as it is.
        moved = np.zeros(len(outlines.geometries), bool)
        moved[geometries[:, wanted & may_move]] = True
        if not moved.any():
            return result
        is_spoiled = spoiled(outlines, outlines.build(result.points, result.offsets), moved)
        if not is_spoiled.any():
            return result
        barred = is_spoiled[geometries[0]] | is_spoiled[geometries[1]]


def _is_in_curve_of_edge(curves: Polylines, ids: Array, landings: _Landings) -> Array:
    """Tell where the curve of the edge already has a copy of the vertex."""

    def keys(vertices: Array, rows: Array) -> Array:
        """Number each pair of a vertex's place and a row's curve."""
        places = ids[vertices].astype(np.int64)
        return places * len(curves.closed) + curve_of(curves.offsets, rows)

    copies = np.flatnonzero(np.isin(ids, ids[landings.vertices]))
    return np.isin(keys(landings.vertices, landings.edges), keys(copies, copies))


def _is_exact(curves: Polylines, landings: _Landings) -> Array:
    """Tell which vertices lie exactly within an edge that follows an axis, as on a raster."""
    points = curves.points[:, :PLANE]
    vertex, start, end = (
        points[landings.vertices],
        points[landings.edges],
        points[landings.edges + 1],
    )
    in_line: Array = ((vertex == start) & (vertex == end)).any(axis=1)
    return in_line & landings.inner


def _joined(curves: Polylines, ids: Array, landings: _Landings) -> Polylines:
    """Merge the vertices that land on the end of an edge, and add the others to their edges."""
    points = curves.points.copy()
    xy = as_complex(points)
    at_ends = landings.take(~landings.inner)
    _merge(xy, ids, np.stack([at_ends.vertices, at_ends.edges + (at_ends.shares == 1)]))

    inner = landings.take(landings.inner)
    vertices, edges, shares = inner.take(np.lexsort((inner.shares, inner.edges)))
    spots = xy[vertices]
    new = np.ones(len(edges), bool)
    new[1:] = (edges[1:] != edges[:-1]) | (spots[1:] != spots[:-1])
    return with_points(curves._replace(points=points), edges[new], shares[new], spots[new])


def _merge(xy: Array, ids: Array, pairs: Array) -> None:
    """Move the vertices that these pairs link, and all their copies, to the least of them."""
    spots, numbers = np.unique(xy[pairs].ravel(), return_inverse=True)
    numbers = numbers.reshape(pairs.shape)
    leaders = np.arange(len(spots))
    while (leaders[numbers[0]] != leaders[numbers[1]]).any():
        np.minimum.at(leaders, numbers.ravel(), leaders[numbers[::-1]].ravel())
    xy[ids[pairs]] = spots[leaders[numbers]]
    xy[:] = xy[ids]
