"""Read Shapely's lines. Whoever holds one has imported Shapely, so nothing here does."""

import sys
from typing import Any

import numpy as np

from .._base import checks
from .._base.types import Array
from .ragged import to_offsets

_MISSING, _LINE, _RING = -1, 1, 2  # Shapely's numbers for these types


def is_line(value: Any) -> bool:
    return checks.is_instance(value, "shapely", "LineString")  # as a LinearRing is too


def read_line(line: Any) -> Array:
    points: Array = sys.modules["shapely"].get_coordinates(line, include_z=line.has_z)
    return points


def as_geometries(value: Any) -> Array | None:
    """Return a list, an array or a series of geometries as an array, and otherwise None."""
    if isinstance(value, (list, tuple)):
        return np.fromiter(value, object, len(value)) if _starts_with_geometry(value) else None
    dtype = getattr(value, "dtype", None)
    if getattr(dtype, "kind", None) != "O" or value.ndim != 1 or np.ma.isMaskedArray(value):
        return None
    return np.asarray(value) if str(dtype) == "geometry" or _starts_with_geometry(value) else None


def _starts_with_geometry(items: Any) -> bool:
    for item in items:
        if item is not None:
            return type(item) is not np.ndarray and checks.is_instance(item, "shapely", "Geometry")
    return False


def read_lines(lines: Array) -> tuple[Array | None, Array]:
    """Return x, y and any z of the lines, or None if they have no point; and their offsets."""
    shapely = sys.modules["shapely"]
    is_usable = shapely.is_valid_input(lines)
    if is_usable.all():
        types = shapely.get_type_id(lines)
        is_usable = (types == _LINE) | (types == _RING) | (types == _MISSING)
    if not is_usable.all():
        i = is_usable.argmin()
        raise TypeError(
            f"points, as geometry, must be lines or None; got {type(lines[i]).__name__} as curve "
            f"{i}. Take lines out with shapely.get_parts or get_rings, or use refine_geometry"
        )
    sizes, has_z = shapely.get_num_points(lines), shapely.has_z(lines)
    is_flat = (sizes > 0) & ~has_z
    if has_z.any() and is_flat.any():
        raise ValueError(
            f"the lines in points must all have z, or none; curve {has_z.argmax()} has, and curve "
            f"{is_flat.argmax()} has not. Use shapely.force_2d or force_3d"
        )
    points = shapely.get_coordinates(lines, include_z=bool(has_z.any()))
    return points if len(points) else None, to_offsets(sizes)
