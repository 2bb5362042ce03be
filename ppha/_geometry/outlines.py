"""Take geometries apart into ragged curves, and build them again from refined ones."""

from functools import cached_property

import numpy as np
import shapely
from shapely import GeometryType

from .._engine.pieces import ends_meet, ranges, to_offsets
from .._kernel import geometry as kernel
from .._types import Array
from .curves import LARGEST, Curves, curve_of

# To judge validity, Shapely walks the whole shell for each hole. From here on, `faults` is faster.
_MANY_HOLES = 50

# As plain numbers, which numpy compares faster.
LINE, POLYGON = GeometryType.LINESTRING.value, GeometryType.POLYGON.value
MULTILINE, MULTIPOLYGON = GeometryType.MULTILINESTRING.value, GeometryType.MULTIPOLYGON.value
_POLYGONAL = np.isin(np.arange(MULTIPOLYGON + 1), [POLYGON, MULTIPOLYGON])  # by type


class Outlines:
    """The structure of non-empty, linear or polygonal geometries.

    A geometry has parts, a part has curves (one line, or a polygon's rings), and a curve has
    points.
    """

    def __init__(self, geometries: Array) -> None:
        self.geometries = self._parts = geometries
        self._types = self._part_types = shapely.get_type_id(geometries)
        self.polygonal = _POLYGONAL.take(self._types)
        self._kinds = set(self._types.tolist())  # a set answers much faster than a small array
        self._has_multi = max(self._kinds) >= MULTILINE
        if self._has_multi:  # Shapely copies a part, so ask for few
            multi = self._types >= MULTILINE
            self._parts = geometries[self._part_geometry]
            self._parts[multi[self._part_geometry]] = shapely.get_parts(geometries[multi])
            self._part_types = shapely.get_type_id(self._parts)

        parts, ring_sizes = self._parts, None
        n_holes = shapely.get_num_interior_rings(parts)
        self.has_many_holes = np.zeros(len(geometries), bool)
        if np.count_nonzero(n_holes):
            self.has_many_holes[self._part_geometry[n_holes >= _MANY_HOLES]] = True
            ring_sizes = shapely.get_num_points(shapely.get_rings(parts[n_holes > 0]))
        self._part_curves, self._offsets = kernel.lay_out_parts(
            shapely.get_num_coordinates(parts), n_holes, ring_sizes
        )
        self._has_empty_ring = ring_sizes is not None and not ring_sizes.all()
        self._has_z, self._has_m = shapely.has_z(parts), shapely.has_m(parts)

    @cached_property
    def _part_geometry(self) -> Array:
        return np.arange(len(self.geometries)).repeat(shapely.get_num_geometries(self.geometries))

    @cached_property
    def curve_geometry(self) -> Array:
        return self._part_geometry.repeat(np.diff(self._part_curves))

    def read(self, places: Array) -> Curves:
        """Return the curves. `places` are the geometries' indices, for error messages."""
        offsets = self._offsets.copy()
        points = shapely.get_coordinates(
            self.geometries,
            include_z=np.count_nonzero(self._has_z) > 0,
            include_m=np.count_nonzero(self._has_m) > 0,
        )
        if (bad := kernel.first_unusable(points, LARGEST)) >= 0:
            curve = curve_of(offsets, np.array(bad // points.shape[1]))
            raise ValueError(
                f"geometry must have finite coordinates, of at most {LARGEST} in size; got "
                f"{points.flat[bad]} in item {places[self.curve_geometry[curve]]}"
            )
        return Curves.tidied(points, offsets)

    def build(self, points: Array, offsets: Array) -> Array:
        """Return the geometries, with these curves in place of their own."""
        parts = self._build_parts(points, offsets)
        if not self._has_multi:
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
        alike = len(self._kinds) == 1 and not (self._has_multi or self._has_empty_ring)
        if alike and points.shape[1] == 2:
            return _from_arrays(min(self._kinds), points, offsets, self._part_curves)

        sizes, n_curves, types = np.diff(offsets), np.diff(self._part_curves), self._part_types
        curve_part = np.arange(len(types)).repeat(n_curves)
        # Shapely's array constructors take no M, no empty ring, and no ring left open in Z.
        unusual = self._has_m.copy()
        left_open = (self._has_z & (types != LINE))[curve_part] & ~ends_meet(points, offsets)
        unusual[curve_part[left_open | (sizes == 0)]] = True
        parts, filled = self._parts.copy(), n_curves > 0
        if (chosen := unusual & filled).any():
            parts[chosen] = self._from_wkb(chosen, points, offsets)

        groups = np.where(filled & ~unusual, 2 * types + self._has_z, -1)
        for group in set(groups.tolist()) - {-1}:
            kind, has_z = divmod(group, 2)
            chosen = groups == group
            curves = chosen[curve_part]
            rows = slice(None) if curves.all() else ranges(offsets[:-1][curves], sizes[curves])
            bounds = to_offsets(sizes[curves]), to_offsets(n_curves[chosen])
            parts[chosen] = _from_arrays(kind, points[rows, : 2 + has_z], *bounds)
        return parts

    def _from_wkb(self, chosen: Array, points: Array, offsets: Array) -> Array:
        types = self._part_types
        n_rings = np.where(types == LINE, 0, np.diff(self._part_curves))
        table = np.c_[self._part_curves[:-1], n_rings, self._has_z, self._has_m]
        wkb = kernel.to_wkb(points, offsets, np.ascontiguousarray(table[chosen], np.intp))
        parts: Array = shapely.from_wkb(np.array(wkb, object))
        rings = types[chosen] == GeometryType.LINEARRING  # which WKB has only within a polygon
        parts[rings] = shapely.get_exterior_ring(parts[rings])
        return parts


def is_sound(geometries: Array, polygonal: Array) -> Array:
    """Tell which polygons are valid, and which lines are simple."""
    n_polygons = np.count_nonzero(polygonal)
    sound: Array = np.empty_like(polygonal)
    if 0 < n_polygons < len(polygonal):
        for kind in (polygonal, ~polygonal):
            sound[kind] = is_sound(geometries[kind], polygonal[kind])
    else:
        sound = shapely.is_valid(geometries) if n_polygons else is_simple(geometries)
    return sound


def is_simple(geometries: Array) -> Array:
    """Tell which lines are simple, and which polygons have only simple rings."""
    with np.errstate(all="ignore"):  # GEOS multiplies coordinates
        return np.asarray(shapely.is_simple(geometries))


def _from_arrays(kind: int, coordinates: Array, offsets: Array, part_curves: Array) -> Array:
    parts: Array
    if kind == POLYGON:
        parts = shapely.from_ragged_array(
            GeometryType.POLYGON, np.ascontiguousarray(coordinates), (offsets, part_curves)
        )
    else:
        make = shapely.linestrings if kind == LINE else shapely.linearrings
        if len(offsets) == 2:  # with indices, Shapely takes several times as long
            return np.asarray(make(coordinates[None]))
        parts = make(coordinates, indices=np.arange(len(offsets) - 1).repeat(np.diff(offsets)))
    return parts
