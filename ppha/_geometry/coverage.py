"""Find where polygons fail to fit their neighbours.

Shapely has the last word. But it walks the whole of a polygon for each of its neighbours, so it
is shown only those that may misfit, and what lies around them.
"""

import numpy as np
import shapely

from .._kernel import geometry as kernel
from .._types import Array
from .outlines import Outlines

_SIZES = 1e-100, 1e100  # beyond these, products leave the range and GEOS's verdict is its own


def invalid_edges(polygons: Array) -> tuple[Array, Array]:
    """Return the polygons in which `shapely.coverage_invalid_edges` finds any, and those edges."""
    asked, near = shapely.STRtree(polygons).query(polygons)
    suspects = np.unique(asked[asked != near])
    n_points = shapely.get_num_coordinates(polygons)
    if n_points[near].sum() > 2 * n_points.sum():  # else Shapely walks less than the search would
        suspects = np.intersect1d(suspects, _suspects(polygons))
    if not suspects.size:
        return suspects, polygons[:0]
    around = np.unique(near[np.isin(asked, suspects)])
    edges = shapely.coverage_invalid_edges(polygons[around])[np.searchsorted(around, suspects)]
    faulty = shapely.get_num_coordinates(edges) > 0
    return suspects[faulty], edges[faulty]


def _suspects(polygons: Array) -> Array:
    """Return the polygons that may misfit.

    A segment fits if its one copy runs the other way. One with no copy is loose, and fits unless
    it meets or lies in another polygon. It can get there unmet only at a vertex that they share.
    """
    sizes = np.abs(shapely.bounds(polygons)).max(axis=1)
    if ((sizes < _SIZES[0]) | (sizes > _SIZES[1])).any():
        return np.arange(len(polygons))
    outlines = Outlines(shapely.orient_polygons(shapely.force_2d(polygons)))
    curves = outlines.read(np.arange(len(polygons)))
    points, offsets, closed, _ = curves
    ids = kernel.first_at_place(points)
    starts = np.delete(curves.vertices, offsets[1:][np.diff(offsets) > 0] - 1)
    owners = outlines.curve_geometry.repeat(np.diff(offsets))
    a, b = ids[starts], ids[starts + 1]
    doubled = starts[_repeated(a * len(ids) + b)]
    loose = starts[~_repeated(np.minimum(a, b) * len(ids) + np.maximum(a, b))]

    chains = kernel.Chains(points, offsets, closed, np.zeros(len(closed), np.intp))
    met = loose[np.isin(loose, chains.contacts(True)[:2])]

    shared, pinched = np.zeros((2, len(ids)), bool)
    shared[ids[owners != owners[ids]]] = True
    # Where a polygon touches itself, GEOS can take a neighbour's loose segment to be inside it.
    pinched[a[_repeated(a * len(polygons) + owners[starts])]] = True
    pinched &= shared
    doubtful = loose[pinched[ids[loose]] | pinched[ids[loose + 1]]]

    probed = loose[shared[ids[loose]] | np.isin(loose, offsets)]
    probes = shapely.points(points[probed] / 2 + points[probed + 1] / 2)
    holders, held = shapely.STRtree(probes).query(outlines.geometries, "intersects")
    inside = probed[held][holders != owners[probed[held]]]
    return np.unique(owners[np.concatenate([doubled, met, doubtful, inside])])


def _repeated(keys: Array) -> Array:
    order = np.argsort(keys)
    same = np.diff(keys[order]) == 0
    repeated = np.zeros(len(keys), bool)
    repeated[order[1:][same]] = repeated[order[:-1][same]] = True
    return repeated
