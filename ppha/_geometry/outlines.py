"""Take geometries apart into ragged curves, and put refined curves in their place."""

import numpy as np
import shapely

from .._base.lazy import lazy
from .._base.types import Array
from .._kernel.polylines import first_unusable
from .._polylines.ragged import LARGEST, Polylines, curve_of, ranges, to_offsets
from .._polylines.rings import ends_meet
from .._polylines.shaping import PLANE
from .building import (
    LINE,
    MULTILINE,
    MULTIPOLYGON,
    POLYGON,
    collect,
    from_arrays,
    from_wkb,
    owners_of,
)
from .plane import as_complex

# To judge validity, Shapely walks the whole shell for each hole. From here on, `faults` is faster.
_MANY_HOLES = 50
_IS_POLYGONAL = np.isin(np.arange(MULTIPOLYGON + 1), [POLYGON, MULTIPOLYGON])  # by type


class Outlines:
    """The structure of non-empty, linear or polygonal geometries.

    A geometry has parts, a part has curves (one line, or a polygon's rings), and a curve has
    points. `polygonal` and `has_many_holes` have a flag for each geometry, and `sizes` has each
    curve's number of points.
    """

    def __init__(self, geometries: Array) -> None:
        self.geometries = geometries
        self._types = shapely.get_type_id(geometries)
        self.polygonal = _IS_POLYGONAL.take(self._types)
        self._kinds = set(self._types.tolist())  # a set answers much faster than a small array
        self._has_multi = max(self._kinds) >= MULTILINE
        self._parts = self._parts_of_multis() if self._has_multi else geometries
        self._has_z = shapely.has_z(self._parts)
        self._has_m = shapely.has_m(self._parts)
        self._count_curves()

    def _parts_of_multis(self) -> Array:
        is_multi = self._types >= MULTILINE  # Shapely copies a part, so ask for few
        parts: Array = self.geometries[self._part_geometry]
        parts[is_multi[self._part_geometry]] = shapely.get_parts(self.geometries[is_multi])
        return parts

    def _count_curves(self) -> None:
        n_points = shapely.get_num_coordinates(self._parts)
        n_holes = shapely.get_num_interior_rings(self._parts)
        self._n_curves = n_holes + (n_points > 0)  # an empty part has none
        self.sizes = n_points.repeat(self._n_curves)
        self.has_many_holes = np.zeros(len(self.geometries), bool)
        if np.count_nonzero(n_holes):
            self.has_many_holes[self._part_geometry[n_holes >= _MANY_HOLES]] = True
            rings = shapely.get_rings(self._parts[n_holes > 0])
            self.sizes[(n_holes > 0).repeat(self._n_curves)] = shapely.get_num_points(rings)

    @lazy
    def _part_geometry(self) -> Array:
        return owners_of(shapely.get_num_geometries(self.geometries))

    @lazy
    def curve_geometry(self) -> Array:
        """The geometry that each curve is in."""
        return self._part_geometry.repeat(self._n_curves)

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
        are_alike = len(self._kinds) == 1 and not self._has_multi and points.shape[1] == PLANE
        if are_alike and np.count_nonzero(self.sizes) == len(self.sizes):
            return from_arrays(min(self._kinds), points, offsets, self._n_curves)
        parts = self._build_parts(points, offsets)
        if not self._has_multi:
            return parts
        first_parts = np.searchsorted(self._part_geometry, np.arange(len(self.geometries)))
        result: Array = parts[first_parts]
        collect(parts, self._part_geometry, self._types[self._part_geometry], result)
        return result

    def _build_parts(self, points: Array, offsets: Array) -> Array:
        """Build together the parts that agree in their type, Z, M, and need for WKB."""
        sizes = np.diff(offsets)
        types = shapely.get_type_id(self._parts) if self._has_multi else self._types
        curve_part = owners_of(self._n_curves)
        open_in_z = (self._has_z & (types != LINE))[curve_part] & ~ends_meet(points, offsets)
        needs_wkb = self._has_m.copy()
        needs_wkb[curve_part[open_in_z | (sizes == 0)]] = True
        traits = types * 8 + self._has_z * 4 + self._has_m * 2 + needs_wkb  # as one number
        has_curves = self._n_curves > 0

        parts = self._parts.copy()
        for trait in set(traits[has_curves].tolist()):
            chosen = (traits == trait) & has_curves
            one = chosen.argmax()
            kind, has_z, has_m = types.item(one), self._has_z.item(one), self._has_m.item(one)
            curves = chosen[curve_part]
            own = points if curves.all() else points[ranges(offsets[:-1][curves], sizes[curves])]
            own = _own_columns(own, has_z, has_m)
            bounds, n_curves = to_offsets(sizes[curves]), self._n_curves[chosen]
            if needs_wkb[one]:
                parts[chosen] = from_wkb(kind, own, bounds, n_curves, has_z, has_m)
            else:
                parts[chosen] = from_arrays(kind, own, bounds, n_curves)
        return parts


def _own_columns(points: Array, has_z: bool, has_m: bool) -> Array:
    """Drop the Z and M that only other geometries have."""
    if has_m and not has_z:
        return points[:, [0, 1, -1]]
    return points[:, : PLANE + has_z + has_m]


def segments(geometries: Array) -> Array | None:
    """Return the edges of any geometries, and their points as edges of no length; or None."""
    while (shapely.get_type_id(geometries) > POLYGON).any():
        geometries = shapely.get_parts(geometries)
    others = geometries[shapely.get_type_id(geometries) != POLYGON]
    curves = np.append(others, shapely.get_rings(geometries))
    points, curve = shapely.get_coordinates(curves, return_index=True)
    if first_unusable(points, LARGEST) >= 0:
        raise ValueError(f"fixed must have finite coordinates, of at most {LARGEST} in size")
    if not len(points):
        return None
    xy = as_complex(points)
    goes_on = np.diff(curve, append=-1) == 0
    return np.stack([xy, xy[np.arange(len(xy)) + goes_on]])
