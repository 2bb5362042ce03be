"""`refine_geometry`: the entry point for Shapely and GeoPandas. Shapely loads on first use."""

import math
from typing import Any

import numpy as np

from .._base import checks
from .._base.lazy import importing
from .._base.schemes import CurveScheme
from .._base.types import Array
from .._polylines.shaping import checked_shaping
from .options import GeometryOptions

_GEOSERIES = "geopandas", "GeoSeries"
_GEOMETRY_ARRAY = "geopandas.array", "GeometryArray"
_RULE = (
    "must be a Shapely geometry, a list or array of them, or a GeoSeries (for a "
    "GeoDataFrame pass its .geometry; for coordinates use refine_curve)"
)
_DASK_ADVICE = (
    ". For a dask-geopandas series, call series.map_partitions(ppha.refine_geometry, levels), or "
    "with shared_borders pass series.compute()"
)


def refine_geometry(
    geometry: Any,
    levels: int = 1,
    *,
    scheme: CurveScheme = "monotone",
    spacing: float | None = None,
    keep_area: bool = False,
    max_angle: float | None = None,
    shared_borders: bool = False,
    fixed: Any = None,
    keep_valid: bool = True,
    workers: int | None = 1,
) -> Any:
    """Smooth the lines and outlines of Shapely geometry.

    Each line and ring is refined as `refine_curve` would refine it. Types, parts, holes, Z, M and
    the SRID are kept. Points, empty geometries and None pass through. This function needs the
    extra ``ppha[geo]``.

    Parameters
    ----------
    geometry : Geometry, list or array of them, or GeoSeries
        What to smooth. Its x and y must be finite.
    levels : int, default 1
        How many times to subdivide. Each level doubles the number of edges.
    scheme : str, default "monotone"
        The rule that makes the new points, as for `refine_curve`. The schemes ``"vector"`` and
        ``"through"`` take lengths in x and y alone.
    spacing : float, optional
        Refine local means of the line, at most this far apart, in place of its vertices. That
        removes finer detail, such as the steps of a traced raster, for which four pixels is a good
        value. The result stays within this distance of the input. With ``levels=0``, the result
        is the means themselves.
    keep_area : bool, default False
        Move each ring along its normals, so that it encloses the area that it did.
    max_angle : float, optional
        Keep a vertex as a sharp corner if the direction, in x and y, turns there by more than this
        many degrees. It is from 0 to 180.
    shared_borders : bool, default False
        Keep the borders that neighbours share exactly shared, and keep lines that meet joined. The
        places where borders or lines meet become corners.
    fixed : Geometry, list or array of them, or GeoSeries, optional
        Lines, outlines or points that hold the geometry in place, such as the frame of a tile. An
        edge that runs along one of them stays as it is. A vertex on one of them is a corner.
    keep_valid : bool, default True
        Smooth less where a valid polygon would become invalid, or a simple line would cross
        itself. With `shared_borders`, also keep neighbours from overlapping, and keep lines that
        were apart from meeting.
    workers : int, default 1
        How many threads to use, as for `refine`.

    Returns
    -------
    Geometry, ndarray or GeoSeries
        The kind that was given, with its shape, index, name and CRS. A list gives an array.

    Warns
    -----
    UserWarning
        With `shared_borders`, if two borders all but coincide and are not shared.

    See Also
    --------
    refine_curve : Smooth one array of points.
    refine_curves : Smooth many arrays of points, without Shapely.
    Curve : A path through points, with its length, tangent and curvature.

    Notes
    -----
    A vertex that repeats the one before it counts once. Coordinates are treated as planar. If a
    GeoSeries has a geographic CRS, a vertex at 180 degrees of longitude stays where it is, and so
    does an edge that spans more than 180 degrees.

    References
    ----------
    .. [1] S. Amat, K. Dadourian and J. Liandrat, "On a C2-nonlinear subdivision scheme avoiding
       Gibbs oscillations", arXiv:0812.2562. Its scheme is ``"ppha"``. The default scheme and the
       options for geometry are this library's own.

    Examples
    --------
    >>> import ppha, shapely
    >>> line = shapely.LineString([(0, 0), (4, 0), (4, 4)])
    >>> ppha.refine_geometry(line, scheme="chaikin").wkt
    'LINESTRING (0 0, 1 0, 3 0, 4 1, 4 3, 4 4)'
    >>> ppha.refine_geometry(shapely.box(0, 0, 2, 1), 3, max_angle=60).area
    2.0
    >>> pixel = ppha.refine_geometry(shapely.box(0, 0, 1, 1), 3, spacing=4, keep_area=True)
    >>> round(pixel.area, 9), round(pixel.length, 1)
    (1.0, 3.6)
    """
    with importing:
        shapely = _import_shapely()
        from . import batches, outlines

    settings = checks.curve_settings(levels, scheme, workers)
    shaping = checked_shaping(spacing, max_angle)
    items = _as_array(geometry, "geometry", shapely)
    crs = getattr(geometry, "crs", None)
    if fixed is not None:
        other = getattr(fixed, "crs", None)
        if crs and other and other != crs:
            raise ValueError(f"fixed must have the CRS of geometry, {crs}; got {other}: use to_crs")
        fixed = outlines.segments(_as_array(fixed, "fixed", shapely).ravel())
    options = GeometryOptions(
        spacing=shaping.spacing,
        max_angle=shaping.max_angle,
        keep_area=checks.flag(keep_area, "keep_area"),
        shared_borders=checks.flag(shared_borders, "shared_borders"),
        keep_valid=checks.flag(keep_valid, "keep_valid"),
        half_turn=_half_turn(crs),
        fixed=fixed,
    )

    result = batches.refine_flat(items.ravel(), settings, options)
    if geometry is None or isinstance(geometry, shapely.Geometry):
        return result[0]
    if checks.is_instance(geometry, *_GEOSERIES):
        return type(geometry)(result, index=geometry.index, crs=geometry.crs, name=geometry.name)
    if checks.is_instance(geometry, *_GEOMETRY_ARRAY):
        return type(geometry)(result, crs=geometry.crs)
    return result.reshape(items.shape)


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


def _half_turn(crs: Any) -> float | None:
    """Return 180 degrees in the units of a geographic CRS, and None for any other."""
    if not getattr(crs, "is_geographic", False):
        return None
    return round(math.pi / float(crs.axis_info[0].unit_conversion_factor), 12)


def _as_array(geometry: Any, name: str, shapely: Any) -> Array:
    """Return an array of geometries and None. `name` is the argument's, for messages."""
    if geometry is None or isinstance(geometry, shapely.Geometry):
        return np.fromiter([geometry], object, 1)
    if not (
        isinstance(geometry, (list, tuple, np.ndarray))
        or checks.is_instance(geometry, *_GEOSERIES)
        or checks.is_instance(geometry, *_GEOMETRY_ARRAY)
    ):
        library = type(geometry).__module__.partition(".")[0]
        kind = type(geometry).__name__
        advice = _DASK_ADVICE if library == "dask_geopandas" else ""
        raise TypeError(f"{name} {_RULE}; got {library}.{kind}{advice}".replace("builtins.", ""))
    items = np.asarray(geometry, dtype=object)
    if _has_mask(geometry, items.ndim):
        raise TypeError(f"{name} {_RULE}; got a masked array (put None where it is masked)")
    usable = shapely.is_valid_input(items.ravel())
    if np.count_nonzero(usable) < items.size:
        i = usable.argmin()
        raise TypeError(f"{name} {_RULE}; got {type(items.flat[i]).__name__} as item {i}")
    return items


def _has_mask(value: Any, ndim: int) -> bool:
    """Look in nested lists too, for `np.asarray` drops the masks of their rows."""
    if isinstance(value, (list, tuple)):
        return ndim > 1 and any(_has_mask(row, ndim - 1) for row in value)
    return hasattr(value, "mask") and not callable(value.mask)  # pandas has a method of that name
