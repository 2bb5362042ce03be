"""Take geometries apart into ragged curves, and build them again from refined ones."""

import struct
from functools import cached_property

import numpy as np
import shapely
from shapely import GeometryType

from .._engine.pieces import ends_meet, looks_closed, ranges, to_offsets
from .._types import Array

_LARGEST = 1e300  # near the largest float, differences overflow and a ring would not close


class Outlines:
    """The lines and rings of non-empty, linear or polygonal geometries, in their order.

    A geometry has parts, a part has curves (one line, or a polygon's rings), and a curve has
    points. `places` are the geometries' indices in the caller's input, for error messages.
    """

    def __init__(self, geometries: Array, places: Array) -> None:
        self.geometries, self.places = geometries, places
        self.types = shapely.get_type_id(geometries)
        self._parts, self._part_geometry = _parts(geometries, self.types)
        sizes, self._curve_part = _curve_sizes(self._parts)
        self._has_z, self._has_m = shapely.has_z(self._parts), shapely.has_m(self._parts)
        points = shapely.get_coordinates(
            geometries, include_z=self._has_z.any(), include_m=self._has_m.any()
        )
        self._absent = _zero_absent_columns(points, sizes)
        curve_geometry = self._part_geometry[self._curve_part]
        self.geometry_curves = np.searchsorted(curve_geometry, np.arange(len(geometries) + 1))

        if not (usable := np.abs(points) <= _LARGEST).all():
            place = np.unravel_index(usable.argmin(), usable.shape)
            curve = np.searchsorted(np.cumsum(sizes), place[0], "right")
            raise ValueError(
                f"geometry must have finite coordinates, of at most {_LARGEST} in size; got "
                f"{points[place]} in item {places[curve_geometry[curve]]}"
            )
        self.points, self.offsets = _without_repeats(points, to_offsets(sizes))
        self.closed = looks_closed(self.points, self.offsets)

    @cached_property
    def neighbours(self) -> tuple[Array, Array]:
        return neighbours(self.offsets, self.closed)

    def build(self, points: Array, offsets: Array) -> Array:
        """Return the geometries, with these curves in place of their own."""
        parts = self._build_parts(points, offsets)
        result: Array = parts[np.searchsorted(self._part_geometry, np.arange(len(self.types)))]
        for kind, collect in (
            (GeometryType.MULTILINESTRING, shapely.multilinestrings),
            (GeometryType.MULTIPOLYGON, shapely.multipolygons),
        ):
            if (chosen := (self.types == kind)[self._part_geometry]).any():
                collect(parts[chosen], indices=self._part_geometry[chosen], out=result)
        return result

    def _build_parts(self, points: Array, offsets: Array) -> Array:
        sizes = np.diff(offsets)
        if self._absent.any():
            points = points.copy()
            points[:, 2:][np.repeat(self._absent, sizes, axis=0)] = np.nan
        parts = self._parts.copy()
        types = shapely.get_type_id(parts)
        part_curves = np.searchsorted(self._curve_part, np.arange(len(parts) + 1))
        n_curves = np.diff(part_curves)

        # Shapely's array constructors take no M, no empty ring, and no ring left open in Z.
        unusual = self._has_m.copy()
        in_ring = (types != GeometryType.LINESTRING)[self._curve_part]
        left_open = self._has_z[self._curve_part] & ~ends_meet(points[:, :3], offsets)
        unusual[self._curve_part[in_ring & (left_open | (sizes == 0))]] = True
        filled = ~shapely.is_empty(parts)
        for i in np.flatnonzero(unusual & filled):
            bounds = offsets[part_curves[i] : part_curves[i + 1] + 1]
            parts[i] = _from_wkb(types[i], points, bounds, self._has_z[i], self._has_m[i])

        groups = np.where(filled & ~unusual, 2 * types + self._has_z, -1)
        for group in np.unique(groups[groups >= 0]):
            kind, has_z = divmod(group, 2)
            chosen = groups == group
            curves = chosen[self._curve_part]
            rows = slice(None) if curves.all() else ranges(offsets[:-1][curves], sizes[curves])
            coordinates = points[rows, : 2 + has_z]
            parts[chosen] = _from_arrays(kind, coordinates, sizes[curves], n_curves[chosen])
        return parts


def as_complex(points: Array) -> Array:
    """Return x and y as one number each, which numpy can sort, subtract and measure."""
    return np.ascontiguousarray(points[:, :2]).view(np.complex128).ravel()


def neighbours(offsets: Array, closed: Array) -> tuple[Array, Array]:
    """Return the index of the point before and after each. An open end is its own neighbour."""
    filled = np.diff(offsets) > 0
    first, last, closed = offsets[:-1][filled], offsets[1:][filled] - 1, closed[filled]
    before, after = np.arange(-1, offsets[-1] - 1), np.arange(1, offsets[-1] + 1)
    before[first] = np.where(closed, np.maximum(last - 1, first), first)
    after[last] = np.where(closed, np.minimum(first + 1, last), last)
    return before, after


def moves(points: Array, offsets: Array) -> Array:
    """Tell which points start a curve or differ from the one before."""
    moved = np.zeros(len(points), bool)
    for column in points.T:
        moved[1:] |= column[1:] != column[:-1]
    moved[offsets[:-1][np.diff(offsets) > 0]] = True
    return moved


def _without_repeats(points: Array, offsets: Array) -> tuple[Array, Array]:
    kept = moves(points, offsets)
    if kept.all():
        return points, offsets
    # A curve that never moves keeps its points, for one alone would not be a line.
    still = np.diff(to_offsets(kept)[offsets]) == 1
    kept |= np.repeat(still, np.diff(offsets))
    return points[kept], to_offsets(kept)[offsets]


def _parts(geometries: Array, types: Array) -> tuple[Array, Array]:
    """Return the parts, and the geometry of each. Shapely copies a part, so ask for few."""
    multi = np.isin(types, [GeometryType.MULTILINESTRING, GeometryType.MULTIPOLYGON])
    owner = np.repeat(np.arange(len(types)), shapely.get_num_geometries(geometries))
    parts = geometries[owner]
    parts[multi[owner]] = shapely.get_parts(geometries[multi])
    return parts, owner


def _curve_sizes(parts: Array) -> tuple[Array, Array]:
    """Return the number of points of each curve, and its part."""
    n_holes = shapely.get_num_interior_rings(parts)
    owner = np.repeat(np.arange(len(parts)), np.where(shapely.is_empty(parts), 0, 1 + n_holes))
    sizes = shapely.get_num_coordinates(parts)[owner].astype(np.intp)
    sizes[(n_holes > 0)[owner]] = shapely.get_num_points(shapely.get_rings(parts[n_holes > 0]))
    return sizes, owner


def _zero_absent_columns(points: Array, sizes: Array) -> Array:
    """Put 0 for a Z or M that is NaN along a whole curve, and tell for which curves it was."""
    absent = np.zeros((len(sizes), points.shape[1] - 2), bool)
    missing = np.isnan(points[:, 2:])
    if missing.any():
        absent[sizes > 0] = np.logical_and.reduceat(missing, to_offsets(sizes)[:-1][sizes > 0])
        points[:, 2:][np.repeat(absent, sizes, axis=0)] = 0
    return absent


def _from_arrays(kind: int, coordinates: Array, sizes: Array, n_curves: Array) -> Array:
    parts: Array
    if kind == GeometryType.POLYGON:
        offsets = to_offsets(sizes), to_offsets(n_curves)
        parts = shapely.from_ragged_array(
            GeometryType.POLYGON, np.ascontiguousarray(coordinates), offsets
        )
    else:
        make = shapely.linestrings if kind == GeometryType.LINESTRING else shapely.linearrings
        parts = make(coordinates, indices=np.repeat(np.arange(len(sizes)), sizes))
    return parts


def _from_wkb(kind: int, points: Array, bounds: Array, has_z: bool, has_m: bool) -> object:
    columns = [0, 1] + [2] * int(has_z) + [-1] * int(has_m)
    dimensions = 1000 * int(has_z) + 2000 * int(has_m)
    curves = b"".join(
        struct.pack("<I", len(curve)) + curve[:, columns].astype("<f8").tobytes()
        for curve in np.split(points[bounds[0] : bounds[-1]], bounds[1:-1] - bounds[0])
    )
    if kind == GeometryType.LINESTRING:
        return shapely.from_wkb(struct.pack("<BI", 1, 2 + dimensions) + curves)
    polygon = shapely.from_wkb(struct.pack("<BII", 1, 3 + dimensions, len(bounds) - 1) + curves)
    return polygon if kind == GeometryType.POLYGON else polygon.exterior
