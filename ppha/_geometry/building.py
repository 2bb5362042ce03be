"""Make Shapely geometries from ragged arrays."""

from itertools import pairwise
from struct import pack

import numpy as np
import shapely
from shapely import GeometryType

from .._base.types import Array
from .._polylines.ragged import to_offsets

# Shapely's `GeometryType`, as plain numbers, which numpy compares faster.
LINE = int(GeometryType.LINESTRING)
RING = int(GeometryType.LINEARRING)
POLYGON = int(GeometryType.POLYGON)
MULTILINE = int(GeometryType.MULTILINESTRING)
MULTIPOLYGON = int(GeometryType.MULTIPOLYGON)
COLLECTION = int(GeometryType.GEOMETRYCOLLECTION)

_MAKERS = {LINE: shapely.linestrings, RING: shapely.linearrings, POLYGON: shapely.polygons}
_COLLECTORS = {
    MULTILINE: shapely.multilinestrings,
    MULTIPOLYGON: shapely.multipolygons,
    COLLECTION: shapely.geometrycollections,
}

# The codes of ISO WKB.
_LITTLE_ENDIAN = 1
_WKB_LINE, _WKB_POLYGON = 2, 3
_WKB_Z, _WKB_M = 1000, 2000


def from_arrays(kind: int, points: Array, offsets: Array, n_curves: Array) -> Array:
    """Make lines, rings or polygons, each of so many curves. They can have Z, but no M."""
    make = _MAKERS[kind]
    if len(offsets) == 2:  # for one curve, the ways below take several times as long
        return np.asarray(make(points[None]))
    if kind != POLYGON:
        return np.asarray(make(points, indices=owners_of(np.diff(offsets))))
    if n_curves.max() > len(n_curves):  # then Shapely 2.1.0's `from_ragged_array` overruns a buffer
        rings = from_arrays(RING, points, offsets, n_curves)
        return np.asarray(make(rings, indices=owners_of(n_curves)))
    bounds = offsets.astype(np.int64, copy=False), to_offsets(n_curves).astype(np.int64, copy=False)
    points = np.ascontiguousarray(points)
    return np.asarray(shapely.from_ragged_array(GeometryType.POLYGON, points, bounds))


def from_wkb(
    kind: int, points: Array, offsets: Array, n_curves: Array, has_z: bool, has_m: bool
) -> Array:
    """Do as `from_arrays`, slowly, but with M, empty rings, and rings that are open in Z."""
    code = (_WKB_LINE if kind == LINE else _WKB_POLYGON) + _WKB_Z * has_z + _WKB_M * has_m
    header = pack("<BI", _LITTLE_ENDIAN, code)
    data = np.ascontiguousarray(points, "<f8").data.cast("B")
    row_bytes = 8 * points.shape[1]
    bodies = [
        pack("<I", stop - start) + data[start * row_bytes : stop * row_bytes]
        for start, stop in pairwise(offsets.tolist())
    ]
    if kind != LINE:  # WKB has a ring only within a polygon
        bodies = [
            pack("<I", stop - start) + b"".join(bodies[start:stop])
            for start, stop in pairwise(to_offsets(n_curves).tolist())
        ]
    parts = shapely.from_wkb(np.array([header + body for body in bodies], object))
    return np.asarray(shapely.get_exterior_ring(parts) if kind == RING else parts)


def collect(members: Array, parents: Array, kinds: Array, out: Array) -> None:
    """Put each member in its parent, if that is of a kind which holds several."""
    for kind, make in _COLLECTORS.items():
        chosen = kinds == kind
        if chosen.any():
            make(members[chosen], indices=parents[chosen], out=out)


def owners_of(counts: Array) -> Array:
    """Return the number of the owner of each item, given how many items each owner has."""
    return np.arange(len(counts), dtype=np.intp).repeat(counts)
