"""The questions to fitted curves. `index` is None for a `Curve`, which has only one."""

import math
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _kernel
from .._base import checks
from .._base.types import Array
from .._containers import unmasked
from .arguments import FLOAT, real_array, require_rows
from .beziers import few_beziers
from .fitted import Fitted
from .sharing import fill_rows

Near: TypeAlias = ArrayLike | Literal["previous"] | None
_Shape: TypeAlias = tuple[int, ...]
_INDEX = np.dtype(np.intp)


def points(fitted: Fitted, s: Any, index: Array | None, offset: Any, workers: int = 1) -> Array:
    lefts = None if type(offset) is float and not offset else _read_offset(offset, fitted)
    s, index, lefts = _rows(fitted.width, real_array(s, "s"), index, lefts)
    result = np.empty((*s.shape, fitted.width))
    lefts = lefts if fitted.splines.dims == 2 else None  # elsewhere they are all 0
    arguments = (fitted.splines, fitted.carried, s, index, None, lefts, result, None, None)
    fill_rows(_kernel.paths.evaluate, arguments, s.size, workers)
    return result


def tangents(fitted: Fitted, s: Any, index: Array | None, workers: int = 1) -> Array:
    s, index, _ = _rows(fitted.splines.dims, real_array(s, "s"), index)
    result = np.empty((*s.shape, fitted.splines.dims))
    arguments = (fitted.splines, None, s, index, None, None, None, result, None)
    fill_rows(_kernel.paths.evaluate, arguments, s.size, workers)
    return result


def curvatures(fitted: Fitted, s: Any, index: Array | None, workers: int = 1) -> Any:
    s, index, _ = _rows(1, real_array(s, "s"), index)
    result = np.empty(s.shape)
    arguments = (fitted.splines, None, s, index, None, None, None, None, result)
    fill_rows(_kernel.paths.evaluate, arguments, s.size, workers)
    return result[()]


def project(
    fitted: Fitted, points: Any, index: Array | None, near: Near, extend: Any, workers: int = 1
) -> tuple[Array, Array]:
    """Return the arc lengths and the offsets of points on their own curves."""
    points, dims = _read_points(points, fitted), fitted.splines.dims
    extend = checks.flag(extend, "extend")
    starts = latest = None
    if isinstance(near, str):
        if near != "previous":
            raise ValueError(f"near must be None, arc lengths or 'previous'; got {near!r}")
        latest = np.full(fitted.splines.n_curves, np.nan)
        workers = 1  # each point waits for the one before
    elif near is not None:
        starts = real_array(near, "near")
    shape = points.shape[:-1]
    if index is not None or starts is not None:
        shape = _common_shape("points, but for its last axis,", shape, index=index, near=starts)
    require_rows(shape, dims + 2)
    s, offsets = np.empty(shape), np.empty(shape)
    points = _packed(points, (*shape, dims), FLOAT)
    index = None if index is None else _packed(index, shape, _INDEX)
    starts = None if starts is None else _packed(starts, shape, FLOAT)
    arguments = (points, index, starts, latest, extend, s, offsets)
    fill_rows(fitted.projector.project, arguments, s.size, workers)
    return s, offsets


def locate(fitted: Fitted, points: Any, workers: int) -> tuple[Array, Array, Array]:
    """Return the arc lengths and the offsets of points on their nearest curves, and those."""
    points = _read_points(points, fitted)
    shape = points.shape[:-1]
    require_rows(shape, fitted.splines.dims + 3)
    results = np.empty(shape), np.empty(shape), np.empty(shape, _INDEX)
    arguments = (_packed(points, points.shape, FLOAT), *results)
    fill_rows(fitted.locator.locate, arguments, math.prod(shape), workers)
    return results


def beziers(fitted: Fitted, tolerance: Any, workers: int = 1) -> tuple[Array, Array]:
    """Return the control points of all the cubics, and the curves' offsets into them."""
    controls, offsets, starts_piece = _kernel.paths.beziers(fitted.splines, tolerance is not None)
    if tolerance is None:
        return controls, offsets
    return few_beziers(controls, offsets, starts_piece, tolerance, workers)


def read_index(index: Any, n_curves: int) -> Array:
    """Return the numbers of curves that belong to some arc lengths or points."""
    numbers = unmasked(index, "index")
    if not numbers.size:
        return np.empty(numbers.shape, _INDEX)
    if numbers.dtype.kind not in "iu":
        raise TypeError(f"index must hold integers; got dtype {numbers.dtype}")
    require_rows(numbers.shape, 1)
    if (least := numbers.min()) < 0:
        raise ValueError(f"index must not be negative, since -1 often means no match; got {least}")
    if (most := numbers.max()) >= n_curves:
        raise IndexError(f"index {most} is out of range for {n_curves} curve(s)")
    return numbers


def _read_points(points: Any, fitted: Fitted) -> Array:
    dims, data = fitted.splines.dims, real_array(points, "points")
    if data.shape[-1:] != (dims,):
        raise ValueError(f"points must have shape (..., {dims}); got {data.shape}")
    return data


def _read_offset(offset: Any, fitted: Fitted) -> Array:
    lefts, dims = real_array(offset, "offset"), fitted.splines.dims
    if dims != 2 and lefts.any():
        raise ValueError(
            f"offset must be 0 for a curve in {dims} dimension(s), since only the plane has a "
            "left; with dims=2, the other columns are carried"
        )
    return lefts


def _rows(
    width: int, s: Array, index: Array | None, lefts: Array | None = None
) -> tuple[Array, Array | None, Array | None]:
    """Broadcast the arguments for a result that has so many numbers in each row."""
    shape = s.shape
    if index is not None or lefts is not None:
        shape = _common_shape("s", shape, index=index, offset=lefts)
    require_rows(shape, width)
    return (
        _packed(s, shape, FLOAT),
        None if index is None else _packed(index, shape, _INDEX),
        None if lefts is None else _packed(lefts, shape, FLOAT),
    )


def _common_shape(name: str, shape: _Shape, **others: Array | None) -> _Shape:
    shapes = {name: shape} | {key: each.shape for key, each in others.items() if each is not None}
    if len(set(shapes.values())) == 1:
        return shape
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        got = " and ".join(map(str, shapes.values()))
        raise ValueError(f"{' and '.join(shapes)} must broadcast together; got {got}") from None


def _packed(data: Array, shape: _Shape, dtype: np.dtype[Any]) -> Array:
    """Return the numbers as the kernel reads them: in this shape, aligned, and in C order."""
    if data.shape == shape and data.flags.aligned:
        return np.asarray(data, dtype, "C")
    packed = np.empty(shape, dtype)
    packed[...] = data
    return packed
