"""`refine_geometry`: the entry point for Shapely and GeoPandas. Shapely loads on first use."""

from typing import Any

import numpy as np

from .. import _checks
from .._types import Array, Scheme

_GEOSERIES = "geopandas", "GeoSeries"
_GEOMETRY_ARRAY = "geopandas.array", "GeometryArray"


def refine_geometry(
    geometry: Any,
    levels: int = 1,
    *,
    scheme: Scheme = "monotone",
    max_angle: float | None = None,
    shared_borders: bool = False,
    keep_valid: bool = True,
    workers: int | None = 1,
) -> Any:
    """Smooth the lines and outlines of Shapely geometry. Needs the extra ``ppha[geo]``.

    Types, parts, holes, Z and M are kept. Points, empty geometries and None pass through. A
    vertex that repeats the one before it counts once. Coordinates are treated as planar.

    Parameters
    ----------
    geometry : Geometry, list or array of them, or GeoSeries
    levels, scheme, workers
        As for `refine_curve`.
    max_angle : float, optional
        A vertex where the direction, in x and y, turns by more than this many degrees (0 to 180)
        stays a sharp corner.
    shared_borders : bool, default False
        Keep borders that neighbours share, vertex for vertex, exactly shared. The vertices where
        borders meet become corners.
    keep_valid : bool, default True
        Where a valid polygon would become invalid, make corners of the vertices at fault. With
        `shared_borders`, also keep a valid coverage valid.

    Returns
    -------
    Geometry, ndarray or GeoSeries
        The kind that was given, with its shape, index, name and CRS; a list gives an array.

    Examples
    --------
    >>> import ppha, shapely
    >>> line = shapely.LineString([(0, 0), (4, 0), (4, 4)])
    >>> ppha.refine_geometry(line, scheme="chaikin").wkt
    'LINESTRING (0 0, 1 0, 3 0, 4 1, 4 3, 4 4)'
    >>> ppha.refine_geometry(shapely.box(0, 0, 2, 1), 3, max_angle=60).area
    2.0
    """
    shapely = _import_shapely()
    from .smooth import Options, refine_flat

    settings = _checks.settings(levels, scheme, None, workers=workers)
    if max_angle is not None and not 0 <= _checks.real(max_angle, "max_angle") <= 180:
        raise ValueError(f"max_angle must be from 0 to 180 degrees; got {max_angle!r}")
    options = Options(
        max_angle,
        _checks.flag(shared_borders, "shared_borders"),
        _checks.flag(keep_valid, "keep_valid"),
    )
    items = _as_array(geometry, shapely)

    result = refine_flat(items.ravel(), settings, options)
    if _checks.is_instance(geometry, *_GEOSERIES):
        return type(geometry)(result, index=geometry.index, crs=geometry.crs, name=geometry.name)
    if _checks.is_instance(geometry, *_GEOMETRY_ARRAY):
        return type(geometry)(result, crs=geometry.crs)
    single = geometry is None or isinstance(geometry, shapely.Geometry)
    return result[0] if single else result.reshape(items.shape)


def _import_shapely() -> Any:
    advice = (
        "refine_geometry needs Shapely 2.1 with GEOS 3.12, or later: install the extra ppha[geo]"
    )
    try:
        import shapely
    except ImportError as error:
        raise ImportError(advice) from error
    if not hasattr(shapely, "coverage_invalid_edges") or shapely.geos_version < (3, 12):
        raise ImportError(advice)
    return shapely


def _as_array(geometry: Any, shapely: Any) -> Array:
    rule = (
        "geometry must be a Shapely geometry, a list or array of them, or a GeoSeries (for a "
        "GeoDataFrame pass its .geometry; for coordinates use refine_curve)"
    )
    if not (
        geometry is None
        or isinstance(geometry, (shapely.Geometry, list, tuple, np.ndarray))
        or _checks.is_instance(geometry, *_GEOSERIES)
        or _checks.is_instance(geometry, *_GEOMETRY_ARRAY)
    ):
        raise TypeError(f"{rule}; got {type(geometry).__name__}")
    if isinstance(geometry, np.ma.MaskedArray):
        raise TypeError(f"{rule}; got a masked array")
    items = np.asarray(geometry, dtype=object)
    wrong = np.flatnonzero(~shapely.is_valid_input(items))
    if wrong.size:
        raise TypeError(f"{rule}; got {type(items.flat[wrong[0]]).__name__} as item {wrong[0]}")
    return items
