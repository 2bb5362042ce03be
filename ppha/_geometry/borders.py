"""Give the neighbours along a border the same vertices."""

import numpy as np

from .._kernel import geometry as kernel
from .._types import Array
from .curves import Curves, as_complex, as_points, curve_of, project
from .globe import jumps
from .outlines import Outlines


def aligned(outlines: Outlines, curves: Curves, half_turn: float | None) -> Curves:
    """Merge vertices that differ by rounding, and add to each edge the vertices that lie on it."""
    owners = outlines.curve_geometry
    tangles = np.where(outlines.tangled[owners], owners + 1, 0)
    a, b, _ = kernel.Chains(*curves[:3]).contacts(np.zeros_like(owners), tangles, True)
    vertices, edges, shares = _vertices_on_edges(curves, a, b)
    if not vertices.size:
        return curves
    ids, n_curves = kernel.first_at_place(curves.points), len(curves.closed)
    pairs = curve_of(curves.offsets, np.stack([vertices, edges]))
    copies = np.flatnonzero(np.isin(ids, ids[vertices]))
    present = ids[copies] * n_curves + curve_of(curves.offsets, copies)
    wanted = ~np.isin(ids[vertices] * n_curves + pairs[1], present)
    # An edge cannot take a vertex of its own curve, so its copies must not take it either.
    barred: Array = ~wanted & (shares % 1 > 0)
    if half_turn is not None:
        wanted &= ~np.isin(edges, jumps(curves, half_turn))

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
        barred = spoiled[geometries].any(axis=0)
    return curves


def _vertices_on_edges(curves: Curves, a: Array, b: Array) -> tuple[Array, Array, Array]:
    """Return vertices, edges that they lie on to within rounding, and at what share of those."""
    if not a.size:
        return a, a, a
    vertices, edges = np.concatenate([a, a + 1, b, b + 1]), np.concatenate([b, b, a, a])
    sizes = np.append(np.abs(curves.points[:, :2]), 0)
    largest = np.maximum.reduceat(sizes, 2 * curves.offsets[:-1])
    reach = kernel.ROUNDING * largest[curve_of(curves.offsets, np.stack([vertices, edges]))].max(0)

    xy = as_complex(curves.points)
    distances, shares = project(xy[vertices], xy[edges], xy[edges + 1])
    at_end = np.abs(xy[vertices] - xy[edges + (shares > 0.5)]) <= 2 * reach
    near = distances <= reach
    return vertices[near], edges[near], np.where(at_end, shares > 0.5, shares)[near]


def _joined(curves: Curves, ids: Array, vertices: Array, edges: Array, shares: Array) -> Curves:
    points, inner = curves.points.copy(), shares % 1 > 0
    xy = as_complex(points)
    _merge(xy, ids, np.stack([vertices, edges + (shares == 1)])[:, ~inner])

    order = np.flatnonzero(inner)[np.lexsort((shares[inner], edges[inner]))]
    edges, shares, places = edges[order], shares[order], xy[vertices[order]]
    new = np.ones(len(edges), bool)
    new[1:] = (edges[1:] != edges[:-1]) | (places[1:] != places[:-1])
    merged = curves._replace(points=points)
    return merged.with_points(edges[new], shares[new], as_points(places[new]))


def _merge(xy: Array, ids: Array, pairs: Array) -> None:
    """Move the vertices that these pairs link, and all their copies, to the least of them."""
    places, numbers = np.unique(xy[pairs].ravel(), return_inverse=True)
    numbers = numbers.reshape(pairs.shape)
    leaders = np.arange(len(places))
    while (leaders[numbers[0]] != leaders[numbers[1]]).any():
        np.minimum.at(leaders, numbers.ravel(), leaders[numbers[::-1]].ravel())
    xy[ids[pairs]] = places[leaders[numbers]]
    xy[:] = xy[ids]
