"""Take geometries apart into ragged curves, and build them again from refined ones."""

from functools import partial
from itertools import pairwise
from struct import pack

import numpy as np
import shapely
from shapely import GeometryType

from .._kernel import geometry as kernel
from .._kernel.polylines import first_unusable
from .._lazy import lazy
from .._polylines.ragged import LARGEST, Polylines, curve_of, ranges, to_offsets
from .._polylines.rings import ends_meet
from .._types import Array
from .plane import as_complex

# To judge validity, Shapely walks the whole shell for each hole. From here on, `faults` is faster.
_MANY_HOLES = 50
# Laps of a track take Shapely, and any search for all crossings, quadratic time. See `is_tangle`.
_MANY_POINTS = 1000

# Shapely's `GeometryType`, as plain numbers, which numpy compares faster.
LINE, RING, POLYGON, _, MULTILINE, MULTIPOLYGON, COLLECTION = range(1, 8)
NEVER_OPENED = {LINE, RING, POLYGON, MULTIPOLYGON}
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

        parts = self._parts
        self._has_z, self._has_m = shapely.has_z(parts), shapely.has_m(parts)
        sizes, n_holes = shapely.get_num_coordinates(parts), shapely.get_num_interior_rings(parts)
        self._n_curves = n_holes + (sizes > 0)  # an empty part has none
        self.sizes = sizes.repeat(self._n_curves)
        self.has_many_holes = np.zeros(len(geometries), bool)
        if np.count_nonzero(n_holes):
            self.has_many_holes[self._part_geometry[n_holes >= _MANY_HOLES]] = True
            rings = shapely.get_rings(parts[n_holes > 0])
            self.sizes[(n_holes > 0).repeat(self._n_curves)] = shapely.get_num_points(rings)

    @lazy
    def _part_geometry(self) -> Array:
        return np.arange(len(self.geometries)).repeat(shapely.get_num_geometries(self.geometries))

    @lazy
    def curve_geometry(self) -> Array:
        return self._part_geometry.repeat(self._n_curves)

    def spoiled(self, result: Array, asked: Array) -> Array:
        """Tell which of those asked about came valid or simple, and are not so in `result`."""
        unsound: Array = asked ^ is_sound(result, self.polygonal, asked)
        if np.count_nonzero(unsound):
            return is_sound(self.geometries, self.polygonal, unsound)
        return unsound

    def read(self, places: Array) -> Polylines:
        """Return the curves. `places` are the geometries' indices, for error messages."""
        offsets = to_offsets(self.sizes)
        points = shapely.get_coordinates(
            self.geometries,
            include_z=np.count_nonzero(self._has_z) > 0,
            include_m=np.count_nonzero(self._has_m) > 0,
        )
        if (bad := first_unusable(points, LARGEST)) >= 0:
            curve = curve_of(offsets, np.array(bad // points.shape[1]))
            raise ValueError(
                f"geometry must have finite coordinates, of at most {LARGEST} in size; got "
                f"{points.flat[bad]} in item {places[self.curve_geometry[curve]]}"
            )
        return Polylines.tidied(points, offsets)

    def build(self, points: Array, offsets: Array) -> Array:
        """Return the geometries, with these curves in place of their own."""
        parts = self._build_parts(points, offsets)
        if not self._has_multi:
            return parts
        result: Array = parts[np.searchsorted(self._part_geometry, np.arange(len(self._types)))]
        collect(parts, self._part_geometry, self._types[self._part_geometry], result)
        return result

    def _build_parts(self, points: Array, offsets: Array) -> Array:
        width = points.shape[1]
        alike = len(self._kinds) == 1 and not self._has_multi and width == 2
        if alike and np.count_nonzero(self.sizes) == len(self.sizes):
            return _from_arrays(min(self._kinds), points, offsets, self._n_curves)

        sizes, n_curves, types = np.diff(offsets), self._n_curves, self._part_types
        curve_part = np.arange(len(types)).repeat(n_curves)
        # Shapely's array constructors take no M, no empty ring, and no ring left open in Z.
        unusual = self._has_m.copy()
        left_open = (self._has_z & (types != LINE))[curve_part] & ~ends_meet(points, offsets)
        unusual[curve_part[left_open | (sizes == 0)]] = True
        groups = types << 3 | self._has_z << 2 | self._has_m << 1 | unusual
        parts = self._parts.copy()
        for group in set(groups[n_curves > 0].tolist()):
            chosen = (groups == group) & (n_curves > 0)
            one, curves = chosen.argmax(), chosen[curve_part]
            has_z, has_m = int(self._has_z[one]), int(self._has_m[one])
            rows = slice(None) if curves.all() else ranges(offsets[:-1][curves], sizes[curves])
            columns = [0, 1, 3] if has_m > has_z and width == 4 else slice(2 + has_z + has_m)
            make = partial(_from_wkb, has_z, has_m) if unusual[one] else _from_arrays
            bounds = to_offsets(sizes[curves])
            parts[chosen] = make(types[one], points[rows][:, columns], bounds, n_curves[chosen])
        return parts


def collect(members: Array, parents: Array, kinds: Array, out: Array) -> None:
    """Put each member in its parent, if that is of a kind which holds several."""
    for kind, make in (
        (MULTILINE, shapely.multilinestrings),
        (MULTIPOLYGON, shapely.multipolygons),
        (COLLECTION, shapely.geometrycollections),
    ):
        if (chosen := kinds == kind).any():
            make(members[chosen], indices=parents[chosen], out=out)


def segments(geometries: Array) -> Array | None:
    """Return the edges and points of any geometries, as `GeometryOptions.fixed` holds them."""
    while (shapely.get_type_id(geometries) > POLYGON).any():
        geometries = shapely.get_parts(geometries)
    others = geometries[shapely.get_type_id(geometries) != POLYGON]
    points, curve = shapely.get_coordinates(
        np.append(others, shapely.get_rings(geometries)), return_index=True
    )
    if first_unusable(points, LARGEST) >= 0:
        raise ValueError(f"fixed must have finite coordinates, of at most {LARGEST} in size")
    xy, goes_on = as_complex(points), np.diff(curve, append=-1) == 0
    return np.stack([xy, xy[np.arange(len(xy)) + goes_on]]) if len(xy) else None


def is_sound(geometries: Array, polygonal: Array | bool, asked: Array) -> Array:
    """Tell which of those asked about are valid polygons or simple lines."""
    sound = asked.copy()
    if np.count_nonzero(polygons := asked & polygonal):
        sound[polygons] = shapely.is_valid(geometries[polygons])
    if np.count_nonzero(lines := asked ^ polygons):
        with np.errstate(all="ignore"):  # GEOS multiplies coordinates
            sound[lines] = shapely.is_simple(geometries[lines])
    return sound


def is_tangle(geometries: Array, laps_only: bool = False) -> Array:
    """Tell which geometries are long and cross themselves. One crossing ends the search."""
    long: Array = shapely.get_num_coordinates(geometries) > _MANY_POINTS
    if laps_only and np.count_nonzero(long):  # others are seldom worth the search
        with np.errstate(all="ignore"):
            long &= shapely.length(geometries) > 4 * shapely.length(shapely.envelope(geometries))
    if n_long := np.count_nonzero(long):
        outlines, crossed = Outlines(geometries[long]), np.zeros(n_long, bool)
        points, groups = shapely.get_coordinates(outlines.geometries), outlines.curve_geometry
        chains = kernel.Chains(points, to_offsets(outlines.sizes), np.zeros(len(groups), bool))
        chains.contacts(groups, np.zeros_like(groups), True, crossed)
        long[long] = crossed
    return long


def _from_arrays(kind: int, points: Array, offsets: Array, n_curves: Array) -> Array:
    make = {LINE: shapely.linestrings, RING: shapely.linearrings, POLYGON: shapely.polygons}[kind]
    if len(offsets) == 2:  # for one curve, the ways below take several times as long
        return np.asarray(make(points[None]))
    if kind == POLYGON:
        if n_curves.max() <= len(n_curves):  # with more rings, Shapely 2.1.0 overruns a buffer
            points, bounds = np.ascontiguousarray(points), (offsets, to_offsets(n_curves))
            return np.asarray(shapely.from_ragged_array(GeometryType.POLYGON, points, bounds))
        rings = _from_arrays(RING, points, offsets, n_curves)
        return np.asarray(make(rings, indices=np.arange(len(n_curves)).repeat(n_curves)))
    return np.asarray(make(points, indices=np.arange(len(offsets) - 1).repeat(np.diff(offsets))))


def _from_wkb(
    has_z: int, has_m: int, kind: int, points: Array, offsets: Array, n_curves: Array
) -> Array:
    data, row = np.ascontiguousarray(points, "<f8").data.cast("B"), 8 * points.shape[1]
    header = pack("<BI", 1, (2 if kind == LINE else 3) + 1000 * has_z + 2000 * has_m)
    bodies = [pack("<I", j - i) + data[i * row : j * row] for i, j in pairwise(offsets.tolist())]
    if kind != LINE:  # WKB has a ring only within a polygon
        bounds = pairwise(to_offsets(n_curves).tolist())
        bodies = [pack("<I", j - i) + b"".join(bodies[i:j]) for i, j in bounds]
    parts = shapely.from_wkb(np.array([header + body for body in bodies], object))
    return np.asarray(shapely.get_exterior_ring(parts) if kind == RING else parts)
