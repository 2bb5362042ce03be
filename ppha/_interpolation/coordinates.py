"""Read the positions and distances that `interp` is given: numbers, times or quantities."""

import contextlib
import datetime
import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _checks
from .._containers import frames
from .._containers.masks import is_xarray, may_hide_a_mask, split_mask, unwrap_mask
from .._engine.positions import ANY_GAP, FLOAT, INTEGER, one_tick
from .._types import Array


def read(value: Any, name: str) -> tuple[Array, Array | None]:
    """Return numbers or times, and their mask if it hides something."""
    data, mask = (value, None) if type(value) is np.ndarray else split_mask(value, name)
    if data.dtype == object:
        items = [_plain_time(item) for item in data.flat]
        times = any(isinstance(item, (np.datetime64, np.timedelta64)) for item in items)
        if times or all(isinstance(item, numbers.Number) for item in items):
            with contextlib.suppress(TypeError, ValueError, OverflowError):
                data = np.array(items, None if times else FLOAT).reshape(data.shape)
    if data.dtype.kind not in "biufmM" or data.itemsize > 8:
        raise TypeError(
            f"{name} must hold real numbers, datetime64 or timedelta64; got dtype {data.dtype}"
        )
    if data.dtype.kind == "u" and data.size and int(data.max()) > np.iinfo(INTEGER).max:
        raise ValueError(f"{name} must fit in int64; got {data.max()}")
    return data, mask if mask is not None and mask.any() else None


def _plain_time(item: Any) -> Any:
    if hasattr(item, "to_numpy"):  # pandas keeps nanoseconds
        return item.to_numpy()
    if isinstance(item, datetime.datetime) and item.tzinfo is not None:
        item = item.astimezone(datetime.UTC).replace(tzinfo=None)
    if isinstance(item, datetime.date):
        return np.datetime64(item)
    return np.timedelta64(item) if isinstance(item, datetime.timedelta) else item


def read_known(xp: Any, shape: tuple[int, ...], axis: int) -> tuple[Array, Array | None]:
    """Return the positions of samples of this shape. Only lines with their own may have a mask."""
    data, mask = read(xp, "xp")
    require_match(data.shape, shape, axis)
    if mask is not None and data.ndim == 1:
        raise missing_position("a masked value", int(mask.argmax()))
    return data, mask


def require_match(known: tuple[int, ...], shape: tuple[int, ...], axis: int) -> None:
    if (len(known) != 1 and known != shape) or not known[axis % len(known)]:
        raise ValueError(
            f"xp must have shape (n,) with n >= 1, or the shape of fp, {shape}; got {known}"
        )
    if len(known) == 1 and known[0] != shape[axis]:
        raise ValueError(
            f"xp and fp must have the same length along the axis; got {known[0]} and "
            f"{shape[axis]}, so index {min(known[0], shape[axis])} is in only one of them"
        )


def missing_position(value: Any, index: int | str) -> ValueError:
    return ValueError(f"xp must have no missing or infinite value; got {value} at index {index}")


def require_alike_zones(x: Any, xp: Any) -> None:
    if len(_zoned(x) | _zoned(xp)) > 1:
        raise TypeError("x and xp must both have a time zone, or neither, in all of their times")


def _zoned(times: Any) -> set[bool]:
    """Tell whether each of the times has a zone; NaT has no say. `read` gives those in UTC."""
    if not isinstance(times, Iterable):
        return {getattr(times, "tzinfo", None) is not None} if times == times else set()
    dtype = getattr(times, "dtype", getattr(times, "type", None))  # Arrow says `type`
    if dtype is not None and getattr(dtype, "kind", "M") != "O":
        return {frames.zone(dtype) is not None} if getattr(times, "size", 1) else set()
    return set().union(*map(_zoned, times if dtype is None else np.asarray(times).flat))


def period(value: Any, xp: Array) -> Any:
    """Return the period's size: an int, a float or a duration. numpy.interp ignores its sign."""
    size = abs(_distance(value, "period", xp))
    if not size > size * 0:
        raise ValueError(f"period must not be zero or missing; got {value!r}")
    return size


def max_gap(value: Any, xp: Array, scale: np.dtype[Any]) -> tuple[float, float]:
    """Return the longest interval to bridge, on their scale, and the rounding of the positions.

    The kernel allows for rounding at the size of an interval's own ends. Here the length is widened
    for positions near zero that were counted off from a distant start.
    """
    if isinstance(value, float) and value == math.inf:
        return ANY_GAP
    size = _distance(value, "max_gap", xp)
    if scale.kind in "mM":
        size = size / one_tick(scale)
    if not size > 0:
        raise ValueError(f"max_gap must be positive; got {value!r}")
    rounding = epsilon(xp) if xp.dtype.kind == "f" else 0.0
    return float(size) * (1 + math.sqrt(rounding)), rounding


def epsilon(xp: Array) -> float:
    return float(np.finfo(xp.dtype if xp.dtype.kind == "f" else FLOAT).eps)


def _distance(value: Any, name: str, xp: Array) -> Any:
    if xp.dtype.kind not in "mM":
        number = _checks.real(value[()] if isinstance(value, np.ndarray) else value, name)
        return int(value) if isinstance(value, (int, np.integer)) else number
    duration = _plain_time(value)
    if not isinstance(duration, np.timedelta64) or time_unit(duration) in ("Y", "M", "generic"):
        raise TypeError(
            f"{name} must be a duration of fixed length, such as np.timedelta64(2, 'h'), when xp "
            f"holds times; got {value!r}"
        )
    return duration


def time_unit(time: Any) -> str:
    return np.datetime_data(getattr(time, "dtype", time))[0]


def in_unit_of(model: Any, owner: str, **arguments: Any) -> list[Any]:
    """Return the arguments, with quantities in the unit of `model`, the argument named `owner`."""
    target = _unit_of(model)
    return [_convert(value, name, target, owner) for name, value in arguments.items()]


def _unit_of(value: Any) -> Any:
    """Return the unit of a quantity or a table's column, or the first in a list, or None."""
    if isinstance(value, (list, tuple)):
        units = map(_unit_of, value) if may_hide_a_mask(value) else ()
        return next((unit for unit in units if unit is not None), None)
    value = value[(slice(0),) * value.ndim].data if is_xarray(value) else value  # reads no file
    if hasattr(getattr(value, "unit", None), "physical_type"):
        return value.unit
    return value.units if _checks.is_instance(value, "pint", "Quantity") else None


def _convert(value: Any, name: str, target: Any, owner: str) -> Any:
    if target is None or (unit := _unit_of(value)) is None:
        return value
    if isinstance(value, (list, tuple)):
        return [_convert(each, name, target, owner) for each in value]
    value = value.data if is_xarray(value) else value
    data = unwrap_mask(getattr(value, "magnitude", value), name)
    is_distance = name in ("period", "max_gap")  # a step of 1 °C is one of 1 K, not of 274.15 K
    try:
        if not _checks.is_instance(unit, "pint", "Unit"):
            return unit.to(target, data, None if is_distance else [])  # None bars equivalencies
        quantity, zero = type(value)(data, unit), type(value)(0, target)
        if is_distance and unit != target:
            quantity, target = quantity - type(value)(0, unit), (zero - zero).units
        return quantity.m_as(target)
    except (TypeError, ValueError, AttributeError):
        raise ValueError(f"{name} must convert to {target!r}, like {owner}; got {unit!r}") from None
