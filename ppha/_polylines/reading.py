"""From curves as people hold them to plain points and offsets, with the errors on the way."""

import math
from collections.abc import Iterable, Sized
from typing import Any

import numpy as np

from .._base import checks
from .._base.types import Array
from .._base.warning import warn
from .._containers import unmasked
from .._engine.gaps import first_non_finite
from .._engine.memory import require_room
from .._engine.rows import native
from .._kernel import layout
from . import arrow, lines
from .ragged import Polylines, name_point, to_offsets
from .shaping import PLANE

_MOST_USUAL_COLUMNS = 4  # x, y, z and a measure


def read_points(points: Any, may_be_stacked: bool = False) -> Array:
    """Return points of shape (n, d), or (..., n, d) if they may be stacked, as native floats.

    Unless they may be stacked, they may also be one Shapely line.
    """
    if layout.are_rows(points, _MOST_USUAL_COLUMNS):
        return points
    if not may_be_stacked and lines.is_line(points):
        points = lines.read_line(points)
    try:
        data = _as_floats(points, "points")
    except ValueError:
        if may_be_stacked and _is_ragged_batch(points):
            raise ValueError(
                "points must be a rectangular array; for curves of different lengths, "
                "use refine_curves"
            ) from None
        raise
    if data.ndim != 2 or data.shape[1] == 0:
        _check_shape(data.shape, "points", may_be_stacked)
    if data.shape[-1] > _MOST_USUAL_COLUMNS:
        _warn_if_transposed(*data.shape[-2:])
    return data


def read_curve(points: Any, closed: Any = None, corners: Any = None) -> Polylines:
    """Read one curve of shape (n, d)."""
    return read_stack(read_points(points), closed, corners)


def read_stack(stack: Array, closed: Any, corners: Any) -> Polylines:
    """Read the curves in a result of `read_points`. They all share `closed` and `corners`."""
    if closed is not None:
        closed = np.array([checks.flag(closed, "closed")])
    if corners is not None:
        corners = _corner_mask(corners, stack.shape[-2])
    if stack.ndim == 2:
        return require_finite(Polylines(stack, np.array([0, len(stack)], np.intp), closed, corners))
    points, offsets = _unstacked(stack)
    closed, corners = (
        None if flags is None else np.tile(flags, len(offsets) - 1) for flags in (closed, corners)
    )
    return require_finite(Polylines(points, offsets, closed, corners))


def read_curves(
    points: Any, offsets: Any = None, closed: Any = None, corners: Any = None, dims: Any = None
) -> Polylines:
    """Do as `gather_curves`, and refuse points that are not finite."""
    return require_finite(gather_curves(points, offsets, closed, corners, dims))


def gather_curves(points: Any, offsets: Any, closed: Any, corners: Any, dims: Any) -> Polylines:
    """Read points with their offsets or, with no offsets, any sequence of curves.

    With offsets, `corners` is counted over all the points. Without, it has an entry for each curve.
    If nothing tells the number of columns, as in an empty list, it is `dims`, and at least two.
    """
    if offsets is None:
        points, offsets = _joined(points, dims)
        corners = None if corners is None else _joined_corners(corners, offsets)
    else:
        points = read_points(points)
        offsets = _offsets(unmasked(offsets, "offsets"), len(points))
        corners = None if corners is None else _corner_mask(corners, len(points))
    if type(closed) is bool:
        closed = np.full(len(offsets) - 1, closed)
    elif closed is not None:
        closed = checks.closed(unmasked(closed, "closed"), len(offsets) - 1)
    return Polylines(points, offsets, closed, corners)


def _as_floats(points: Any, name: str) -> Array:
    data = unmasked(points, name)
    if data.dtype.kind == "O" and data.size and hasattr(data.flat[0], "geom_type"):
        raise TypeError(f"{name} must be coordinates; for Shapely geometry use refine_geometry")
    dtype = checks.result_dtype(data, name)
    # numpy calls an empty array aligned wherever it lies, but the kernel does not.
    return native(data, dtype) if data.size else np.empty(data.shape, dtype)


def _is_ragged_batch(points: Any) -> bool:
    is_listed = isinstance(points, (list, tuple)) and len(points) > 1
    if not (is_listed and all(isinstance(curve, Sized) for curve in points)):
        return False
    return len({len(curve) for curve in points}) > 1 and np.ndim(points[0]) == 2


def _check_shape(shape: tuple[int, ...], name: str, may_be_stacked: bool = False) -> None:
    wanted = "(n, d) or (..., n, d)" if may_be_stacked else "(n, d)"
    if len(shape) > 2 and shape[-2] == 1:
        raise ValueError(
            f"{name} must have shape {wanted}; got {shape}, which is one point to a curve. "
            "If it is a contour from OpenCV, squeeze it: contour.squeeze(-2)"
        )
    if len(shape) < 2 or shape[-1] == 0 or (len(shape) > 2 and not may_be_stacked):
        raise ValueError(f"{name} must have shape {wanted} with d >= 1; got {shape}")


def _warn_if_transposed(n_points: int, n_columns: int) -> None:
    if 2 <= n_points <= 3 and n_columns > _MOST_USUAL_COLUMNS:  # as SciPy's `splprep` takes them
        warn(
            f"points is read as {n_points} points in {n_columns} dimensions; "
            "transpose it if its rows are x and y"
        )


def _unstacked(stack: Array) -> tuple[Array, Array]:
    require_room(stack.shape, stack.dtype)  # a broadcast stack may be far larger than its memory
    *batch_shape, n_points, n_columns = stack.shape
    offsets = np.arange(math.prod(batch_shape) + 1, dtype=np.intp) * n_points
    return stack.reshape(-1, n_columns), offsets


def _joined(curves: Any, dims: Any) -> tuple[Array, Array]:
    """Return the points of a sequence of curves, in their common dtype, and their offsets."""
    if isinstance(curves, np.ndarray) and curves.ndim == 3:
        return _unstacked(read_points(curves, may_be_stacked=True))
    if type(curves) is not list and (column := arrow.as_column(curves)) is not None:
        points, offsets = arrow.read_column(column)
    elif (geometries := lines.as_geometries(curves)) is not None:
        points, offsets = lines.read_lines(geometries)
    else:
        points, offsets = _concatenated(curves)
    if points is None:
        width = PLANE if dims is None else max(checks.integer(dims, "dims", 1), PLANE)
        return np.empty((0, width)), offsets
    _check_shape(points.shape, "points")
    return _as_floats(points, "points"), offsets


def _concatenated(curves: Any) -> tuple[Array | None, Array]:
    if not isinstance(curves, Iterable):
        raise TypeError(f"with no offsets, points must be a sequence of curves; got {curves!r}")
    arrays = [_listed_curve(curve, index) for index, curve in enumerate(curves)]
    sizes = np.fromiter(map(len, arrays), np.intp, len(arrays))
    arrays = [each for each in arrays if each.ndim == 2]
    if not arrays:
        return None, to_offsets(sizes)
    widths = sorted({each.shape[1] for each in arrays})
    if len(widths) > 1:
        raise ValueError(
            "the curves in points must have the same number of columns; "
            f"got {widths[0]} and {widths[-1]}"
        )
    _warn_if_transposed(sizes.max(), widths[0])
    return np.concatenate(arrays), to_offsets(sizes)


def _listed_curve(curve: Any, index: int) -> Array:
    """Return one curve of a sequence as floats, of shape (n, d), or (0,) if it is an empty list."""
    if type(curve) is np.ndarray and curve.dtype.char in "fd" and curve.ndim == 2 and curve.size:
        return curve
    name = f"points[{index}]"
    data = _as_floats(_coordinates(curve), name)
    if data.ndim == 1 and data.size:
        raise ValueError(
            f"with no offsets, points must be a sequence of curves of shape (n, d); {name} has "
            f"shape {data.shape}. Give offsets, or for one curve use the call that takes one"
        )
    if data.ndim > 1:
        _check_shape(data.shape, name)
    return data


def _coordinates(curve: Any) -> Any:
    """Unwrap a missing curve, a Shapely line, or an array of arrays, as in pandas' Parquet."""
    if curve is None:
        return []
    if lines.is_line(curve):
        return lines.read_line(curve)
    is_objects = type(curve) is np.ndarray and curve.dtype.kind == "O" and curve.ndim == 1
    if is_objects and all(type(point) is np.ndarray for point in curve):
        return curve.tolist()
    return curve


def _offsets(given: Array, n_points: int) -> Array:
    if given.ndim == 1 and given.dtype.kind == "i":
        offsets = given.astype(np.intp)
        if layout.divides(offsets, n_points):
            return offsets
    return checks.offsets(given, n_points)


def _corner_mask(corners: Any, n_points: int) -> Array:
    return checks.corners(unmasked(corners, "corners"), n_points)


def _joined_corners(corners: Any, offsets: Array) -> Array:
    """Return one mask over all the points, from the indices or the mask of each curve, or None."""
    n_curves = len(offsets) - 1
    entries = list(corners) if isinstance(corners, Iterable) else [corners]
    if len(entries) != n_curves or any(np.isscalar(entry) for entry in entries):
        raise ValueError(
            f"with no offsets, corners must hold indices, a mask or None for each of {n_curves} "
            "curve(s), as in corners=[[1, 4], None]"
        )
    mask = np.zeros(offsets[-1], bool)
    for entry, start, stop in zip(entries, offsets[:-1], offsets[1:], strict=True):
        if entry is not None:
            mask[start:stop] = _corner_mask(entry, stop - start)
    return mask


def require_finite(curves: Polylines) -> Polylines:
    if layout.is_packed_and_finite(curves.points):
        return curves
    if (place := first_non_finite(curves.points)) is not None:
        where = name_point(curves.offsets, place[0])
        raise ValueError(f"points must be finite; got {curves.points[place]} in {where}")
    return curves
