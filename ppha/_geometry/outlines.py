"""Take geometries apart into ragged curves, and build them again from refined ones."""

from functools import cached_property

import numpy as np
import shapely
from shapely import GeometryType

from .._engine.pieces import ends_meet, ranges, to_offsets
from .._kernel import geometry as kernel
from .._types import Array
from .curves import Curves, holder

_LARGEST = 1e300  # near the largest float, differences overflow and a ring would not close

# As plain numbers, which numpy compares faster.
LINE, POLYGON = GeometryType.LINESTRING.value, GeometryType.POLYGON.value
MULTILINE, MULTIPOLYGON = GeometryType.MULTILINESTRING.value, GeometryType.MULTIPOLYGON.value


class Outlines:
    """The structure of non-empty, linear or polygonal geometries.

    A geometry has parts, a part has curves (one line, or a polygon's rings), and a curve has
    points.
    """

    def __init__(self, geometries: Array) -> None:
        self.geometries = self._parts = geometries
        self._types = self._part_types = shapely.get_type_id(geometries)
        self._part_geometry = np.arange(len(geometries))
        self._multi = (self._types >= MULTILINE).nonzero()[0]
        if self._multi.size:  # Shapely copies a part, so ask for few
            self._part_geometry = self._part_geometry.repeat(shapely.get_num_geometries(geometries))
            self._parts = geometries[self._part_geometry]
            in_multi = self._types[self._part_geometry] >= MULTILINE
            self._parts[in_multi] = shapely.get_parts(geometries[self._multi])
            self._part_types = shapely.get_type_id(self._parts)
        self._n_curves = shapely.get_num_interior_rings(self._parts) + ~shapely.is_empty(
            self._parts
        )
        self._curve_part = np.arange(len(self._parts)).repeat(self._n_curves)
        self._has_z, self._has_m = shapely.has_z(self._parts), shapely.has_m(self._parts)

    @cached_property
    def polygonal(self) -> Array:
        return is_polygonal(self._types)

    @cached_property
    def curve_geometry(self) -> Array:
        geometry: Array = self._part_geometry[self._curve_part]
        return geometry

    @cached_property
    def geometry_curves(self) -> Array:
        """The offsets that divide the curves among the geometries."""
        return np.searchsorted(self.curve_geometry, np.arange(len(self.geometries) + 1))

    def read(self, places: Array) -> Curves:
        """Return the curves. `places` are the geometries' indices, for error messages."""
        sizes = shapely.get_num_coordinates(self._parts)[self._curve_part].astype(np.intp)
        if np.count_nonzero(holed := self._n_curves > 1):
            rings = shapely.get_rings(self._parts[holed])
            sizes[holed[self._curve_part]] = shapely.get_num_points(rings)
        offsets = to_offsets(sizes)
        points = shapely.get_coordinates(
            self.geometries,
            include_z=np.count_nonzero(self._has_z) > 0,
            include_m=np.count_nonzero(self._has_m) > 0,
        )
        if (bad := kernel.first_unusable(points, _LARGEST)) >= 0:
            curve = holder(offsets, np.array(bad // points.shape[1]))
            raise ValueError(
                f"geometry must have finite coordinates, of at most {_LARGEST} in size; got "
                f"{points.flat[bad]} in item {places[self.curve_geometry[curve]]}"
            )
        return Curves.tidied(points, offsets)

    def build(self, points: Array, offsets: Array) -> Array:
        """Return the geometries, with these curves in place of their own."""
        parts = self._build_parts(points, offsets)
        if not self._multi.size:
            return parts
        result: Array = parts[np.searchsorted(self._part_geometry, np.arange(len(self._types)))]
        for kind, collect in (
            (MULTILINE, shapely.multilinestrings),
            (MULTIPOLYGON, shapely.multipolygons),
        ):
            if (chosen := (self._types == kind)[self._part_geometry]).any():
                collect(parts[chosen], indices=self._part_geometry[chosen], out=result)
        return result

    def _build_parts(self, points: Array, offsets: Array) -> Array:
        sizes = offsets[1:] - offsets[:-1]
        parts, types, curve_part = self._parts.copy(), self._part_types, self._curve_part

        # Shapely's array constructors take no M, no empty ring, and no ring left open in Z.
        unusual, odd_rings = self._has_m.copy(), sizes == 0
        if points.shape[1] > 2:
            odd_rings |= (self._has_z & (types != LINE))[curve_part] & ~ends_meet(points, offsets)
        unusual[curve_part[odd_rings]] = True

        groups = 2 * types + self._has_z
        groups[unusual] = 1
        groups[self._n_curves == 0] = 0
        for group in np.bincount(groups)[1:].nonzero()[0].tolist():
            chosen, (kind, has_z) = groups == group + 1, divmod(group + 1, 2)
            if not kind:
                parts[chosen] = self._from_wkb(chosen, points, offsets)
                continue
            curves = chosen[curve_part]
            own = sizes[curves]
            rows = slice(None) if len(own) == len(sizes) else ranges(offsets[:-1][curves], own)
            parts[chosen] = _from_arrays(
                kind, points[rows, : 2 + has_z], own, self._n_curves[chosen]
            )
        return parts

    def _from_wkb(self, chosen: Array, points: Array, offsets: Array) -> Array:
        types = self._part_types
        n_rings = np.where(types == LINE, 0, self._n_curves)
        table = np.c_[to_offsets(self._n_curves)[:-1], n_rings, self._has_z, self._has_m]
        wkb = kernel.to_wkb(points, offsets, np.ascontiguousarray(table[chosen], np.intp))
        parts: Array = shapely.from_wkb(np.array(wkb, object))
        rings = types[chosen] == GeometryType.LINEARRING  # which WKB has only within a polygon
        parts[rings] = shapely.get_exterior_ring(parts[rings])
        return parts


def is_polygonal(types: Array) -> Array:
    polygonal: Array = (types == POLYGON) | (types == MULTIPOLYGON)
    return polygonal


def is_sound(geometries: Array, polygonal: Array) -> Array:
    """Tell which polygons are valid, and which lines are simple."""
    sound = np.empty(len(polygonal), bool)
    with np.errstate(all="ignore"):  # GEOS multiplies coordinates
        shapely.is_valid(geometries, where=polygonal, out=sound)
        shapely.is_simple(geometries, where=~polygonal, out=sound)
    return sound


def _from_arrays(kind: int, coordinates: Array, sizes: Array, n_curves: Array) -> Array:
    parts: Array
    if kind == POLYGON:
        offsets = to_offsets(sizes), to_offsets(n_curves)
        parts = shapely.from_ragged_array(
            GeometryType.POLYGON, np.ascontiguousarray(coordinates), offsets
        )
    else:
        make = shapely.linestrings if kind == LINE else shapely.linearrings
        parts = make(coordinates, indices=np.arange(len(sizes)).repeat(sizes))
    return parts
