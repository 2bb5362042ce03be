"""Give the neighbours along a border the same vertices."""

import warnings

import numpy as np

from .._kernel import geometry as kernel
from .._polylines.ragged import Polylines, curve_of
from .._types import Array
from .corners import on_seam
from .outlines import Outlines, is_tangle
from .plane import as_complex, as_points, first_at_place, project_ends, side_by_side, with_points

_HAIR = 1e-3  # of an edge's length


def aligned(
    outlines: Outlines, curves: Polylines, places: Array, half_turn: float | None
) -> Polylines:
    """Merge vertices that differ by rounding, and add to each edge the vertices that lie on it."""
    owners = outlines.curve_geometry
    tangles = np.where(is_tangle(outlines.geometries)[owners], owners + 1, 0)
    a, b, _ = kernel.Chains(*curves[:3], _HAIR).contacts(np.zeros_like(owners), tangles, True)
    if not a.size:
        return curves
    xy, pairs = as_complex(curves.points), curve_of(curves.offsets, np.stack([a, b]))
    sizes = np.append(np.abs(curves.points[:, :2]), 0)
    reach = kernel.ROUNDING * np.maximum.reduceat(sizes, 2 * curves.offsets[:-1])[pairs].max(0)
    _warn_of_gaps(xy, a, b, reach, owners[pairs], places)
    vertices, edges, shares = _vertices_on_edges(xy, a, b, reach)
    if not vertices.size:
        return curves
    ids, n_curves = first_at_place(xy), len(curves.closed)
    pairs = curve_of(curves.offsets, np.stack([vertices, edges]))
    copies = np.flatnonzero(np.isin(ids, ids[vertices]))
    present = ids[copies] * n_curves + curve_of(curves.offsets, copies)
    wanted = ~np.isin(ids[vertices] * n_curves + pairs[1], present)
    # An edge cannot take a vertex of its own curve, so its copies must not take it either.
    barred: Array = ~wanted & (shares % 1 > 0)
    if half_turn is not None:
        wanted &= ~on_seam(curves, half_turn)[1][edges]

    geometries = owners[pairs]
    spots, starts, ends = curves.points[[vertices, edges, edges + 1], :2]
    exact = ((spots == starts) & (spots == ends)).any(axis=1) & (shares % 1 > 0)  # as on a raster
    while (wanted := wanted & ~np.isin(ids[vertices], ids[vertices[barred]])).any():
        result = _joined(curves, ids, vertices[wanted], edges[wanted], shares[wanted])
        # A geometry with a neck no wider than rounding may not survive that. Leave it as it is.
        touched = np.isin(np.arange(len(outlines.geometries)), geometries[:, wanted & ~exact])
        if not touched.any():
            return result
        if not (spoiled := outlines.spoiled(outlines.build(*result[:2]), touched)).any():
            return result
        barred = np.logical_or(*spoiled[geometries])
    return curves


def _warn_of_gaps(
    xy: Array, a: Array, b: Array, reach: Array, owners: Array, places: Array
) -> None:
    """Look for edges of two geometries that run together, too far apart to be merged."""
    one, other = xy[[a, a + 1]], xy[[b, b + 1]]
    shorter = np.minimum(np.abs(one[1] - one[0]), np.abs(other[1] - other[0]))
    gaps, length = side_by_side(one, other, _HAIR * shorter)
    gap = np.where(gaps <= _HAIR * shorter, gaps, 0).max(axis=0)
    loose = (length > shorter / 4) & (gap > 2 * reach) & (owners[0] != owners[1])
    if loose.any():  # the sides of a thin polygon in a coverage are close, but each has a copy
        ids = first_at_place(xy[:-1] / 2 + xy[1:] / 2)
        loose &= (np.bincount(ids)[ids[[a, b]]] == 1).all(axis=0)
    if loose.any():
        i = np.where(loose, gap, 0).argmax()
        (start, end), (first, second) = one[:, i], places[owners[:, i]]
        warnings.warn(
            f"the borders of items {first} and {second} run within {gap[i]:.2g} of each other "
            f"between ({start.real}, {start.imag}) and ({end.real}, {end.imag}), but are not "
            "shared, so smoothing opens them. Snap such neighbours first, each to the other, with "
            f"shapely.snap(one, other, {2 * gap[i]:.2g})",
            stacklevel=7,  # the caller of refine_geometry
        )


def _vertices_on_edges(xy: Array, a: Array, b: Array, reach: Array) -> tuple[Array, Array, Array]:
    """Return vertices, edges that they lie on to within reach, and at what share of those."""
    vertices, edges = np.stack([a, a + 1, b, b + 1]), np.stack([b, b, a, a])
    distances, shares = project_ends(xy[vertices[:2]], xy[vertices[2:]])
    at_end = np.abs(xy[vertices] - xy[edges + (shares > 0.5)]) <= 2 * reach
    near = distances <= reach
    return vertices[near], edges[near], np.where(at_end, shares > 0.5, shares)[near]


def _joined(
    curves: Polylines, ids: Array, vertices: Array, edges: Array, shares: Array
) -> Polylines:
    points, inner = curves.points.copy(), shares % 1 > 0
    xy = as_complex(points)
    _merge(xy, ids, np.stack([vertices, edges + (shares == 1)])[:, ~inner])

    order = np.flatnonzero(inner)[np.lexsort((shares[inner], edges[inner]))]
    edges, shares, places = edges[order], shares[order], xy[vertices[order]]
    new = np.ones(len(edges), bool)
    new[1:] = (edges[1:] != edges[:-1]) | (places[1:] != places[:-1])
    merged = curves._replace(points=points)
    return with_points(merged, edges[new], shares[new], as_points(places[new]))


def _merge(xy: Array, ids: Array, pairs: Array) -> None:
    """Move the vertices that these pairs link, and all their copies, to the least of them."""
    places, numbers = np.unique(xy[pairs].ravel(), return_inverse=True)
    numbers = numbers.reshape(pairs.shape)
    leaders = np.arange(len(places))
    while (leaders[numbers[0]] != leaders[numbers[1]]).any():
        np.minimum.at(leaders, numbers.ravel(), leaders[numbers[::-1]].ravel())
    xy[ids[pairs]] = places[leaders[numbers]]
    xy[:] = xy[ids]
