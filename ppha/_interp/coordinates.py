"""Read the positions and distances that `interp` is given: numbers or times."""

import contextlib
import math
import numbers
from typing import Any

import numpy as np

from .._base import checks
from .._base.types import Array
from .._containers.masks import split_mask
from .._engine.memory import require_room
from . import times
from .positions import FLOAT, INTEGER, MaxGap, one_tick


def read(value: Any, name: str) -> tuple[Array, Array | None]:
    """Return numbers or times, and their mask if it hides something."""
    data, mask = (value, None) if type(value) is np.ndarray else split_mask(value, name)
    if 0 in data.strides:  # a broadcast array may be of any size, and merely to read it takes long
        require_room(data.shape, data.dtype)
    if (kind := data.dtype.kind) == "O":
        data = _from_objects(data)
        kind = data.dtype.kind
    if kind not in "biufmM" or data.itemsize > 8:
        raise TypeError(
            f"{name} must hold real numbers, datetime64 or timedelta64; got dtype {data.dtype}"
        )
    if kind == "u" and data.size and int(data.max()) > np.iinfo(INTEGER).max:
        raise ValueError(f"{name} must fit in int64; got {data.max()}")
    return data, mask if mask is not None and mask.any() else None


def _from_objects(objects: Array) -> Array:
    """Return the objects as times or as float64, or as they are if they are neither."""
    items = [times.plain(item) for item in objects.flat]
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if any(isinstance(item, (np.datetime64, np.timedelta64)) for item in items):
            return np.array(items).reshape(objects.shape)
        if all(isinstance(item, numbers.Number) for item in items):
            return np.array(items, FLOAT).reshape(objects.shape)
    return objects


def read_known(xp: Any, shape: tuple[int, ...], axis: int) -> tuple[Array, Array | None]:
    """Return the positions of samples of this shape. Only lines with their own may have a mask."""
    data, mask = read(xp, "xp")
    if data.shape != (shape[axis],) or not data.size:
        require_match(data.shape, shape, axis)
    if mask is not None and data.ndim == 1:
        raise missing_position("a masked value", int(mask.argmax()))
    return data, mask


def require_match(known: tuple[int, ...], shape: tuple[int, ...], axis: int) -> None:
    """Check that positions of the shape `known` go with samples of this `shape`."""
    is_shared = len(known) == 1
    if not (is_shared or known == shape) or known[0 if is_shared else axis] == 0:
        raise ValueError(
            f"xp must have shape (n,) with n >= 1, or the shape of fp, {shape}; got {known}"
        )
    if is_shared and known[0] != shape[axis]:
        raise ValueError(
            f"xp and fp must have the same length along the axis; got {known[0]} and "
            f"{shape[axis]}, so index {min(known[0], shape[axis])} is in only one of them"
        )


def missing_position(value: Any, index: int | str) -> ValueError:
    return ValueError(f"xp must have no missing or infinite value; got {value} at index {index}")


def require_alike_zones(x: Any, xp: Any) -> None:
    if len({zone is None for zone in times.zones(x) + times.zones(xp)}) > 1:
        raise TypeError("x and xp must both have a time zone, or neither, in all of their times")


def period(value: Any, xp: Array) -> Any:
    """Return the period's size: an int, a float or a duration. numpy.interp ignores its sign."""
    size = abs(distance(value, "period", xp))
    if not size > size * 0:
        raise ValueError(f"period must not be zero or missing; got {value!r}")
    return size


def tolerance(value: Any, xp: Array, scale: np.dtype[Any]) -> float:
    """Return the farthest that a sample reaches, on the scale of the positions."""
    if not (size := _on_scale(value, "tolerance", xp, scale)) >= 0:
        raise ValueError(f"tolerance must not be negative or missing; got {value!r}")
    return size


def max_gap(value: Any, xp: Array, scale: np.dtype[Any]) -> MaxGap:
    """Return the longest interval to bridge, on the scale of the positions."""
    if not (size := _on_scale(value, "max_gap", xp, scale)) > 0:
        raise ValueError(f"max_gap must be positive; got {value!r}")
    if xp.dtype.kind != "f":
        return MaxGap(size)
    is_one_line = xp.ndim == 1 and xp.size > 0
    extent = max(abs(xp.item(0)), abs(xp.item(-1))) if is_one_line else 0.0
    return MaxGap(size, epsilon(xp), extent)


def _on_scale(value: Any, name: str, xp: Array, scale: np.dtype[Any]) -> float:
    if (size := limit(value, name, xp)) is None:
        return math.inf
    return float(size / one_tick(scale) if scale.kind in "mM" else size)


def limit(value: Any, name: str, xp: Array) -> Any:
    """Read a distance that sets a limit. Return None if it sets none."""
    is_unlimited = value is None or (isinstance(value, float) and value == math.inf)
    return None if is_unlimited else distance(value, name, xp)


def epsilon(xp: Array) -> float:
    return float(np.finfo(xp.dtype if xp.dtype.kind == "f" else FLOAT).eps)


def distance(value: Any, name: str, xp: Array) -> Any:
    """Read a distance between positions: a number, or a duration if `xp` holds times."""
    if xp.dtype.kind not in "mM":
        number = checks.real(value[()] if isinstance(value, np.ndarray) else value, name)
        return int(value) if isinstance(value, (int, np.integer)) else number
    duration = times.duration(value)
    if not isinstance(duration, np.timedelta64) or times.unit(duration) in ("Y", "M", "generic"):
        raise TypeError(
            f"{name} must be a duration of fixed length, such as np.timedelta64(2, 'h'), when xp "
            f"holds times; got {value!r}"
        )
    return duration
