"""Read the positions that `interp` is given, and put them on one scale."""

import contextlib
import datetime
import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _checks, _kernel
from .._engine import blocks
from .._engine.positions import FLOAT, INTEGER, NAT, Positions, is_missing, one_tick
from .._types import Array
from . import frames
from .masks import split_mask

_EXACT_IN_FLOAT = 2**53


def read(value: Any, name: str) -> tuple[Array, Array | None]:
    """Return numbers or times, and their mask if it hides something."""
    data, mask = (value, None) if type(value) is np.ndarray else split_mask(value, name)
    if data.dtype is not FLOAT:
        data = _numbers_or_times(data, name)
    return data, mask if mask is not None and mask.any() else None


def _numbers_or_times(data: Array, name: str) -> Array:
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
    return data


def _plain_time(item: Any) -> Any:
    if hasattr(item, "to_numpy"):  # pandas keeps nanoseconds
        return item.to_numpy()
    if isinstance(item, datetime.datetime) and item.tzinfo is not None:
        item = item.astimezone(datetime.UTC).replace(tzinfo=None)
    if isinstance(item, datetime.date):
        return np.datetime64(item)
    return np.timedelta64(item) if isinstance(item, datetime.timedelta) else item


def read_known(xp: Any, n_samples: int) -> Array:
    data, mask = read(xp, "xp")
    if data.ndim != 1 or not data.size:
        raise ValueError(f"xp must have shape (n,) with n >= 1; got {data.shape}")
    if len(data) != n_samples:
        raise ValueError(
            f"xp and fp must have the same length along the axis; got {len(data)} and {n_samples}, "
            f"so index {min(len(data), n_samples)} is in only one of them"
        )
    if mask is not None:
        raise missing_position("a masked value", int(mask.argmax()))
    return data


def missing_position(value: Any, index: int) -> ValueError:
    return ValueError(f"xp must have no missing or infinite value; got {value} at index {index}")


def require_alike_zones(x: Any, xp: Any) -> None:
    if np.size(x) and _is_zoned(x) != _is_zoned(xp):
        raise TypeError("x and xp must both have a time zone, or neither")


def _is_zoned(value: Any) -> bool:
    """Tell whether times have a zone. `read` gives those in UTC."""
    dtype = getattr(value, "dtype", None)
    if dtype is not None and dtype.kind != "O":
        return frames.zone(dtype) is not None
    return getattr(np.asarray(value, object).flat[0], "tzinfo", None) is not None


def period(value: Any, xp: Array) -> Any:
    """Return the period's size: an int, a float or a duration. numpy.interp ignores its sign."""
    size = abs(_distance(value, "period", xp))
    if not size > size * 0:
        raise ValueError(f"period must not be zero or missing; got {value!r}")
    return size


def max_gap(value: Any, xp: Array, scale: np.dtype[Any]) -> float:
    """Return the longest interval to bridge, on the scale of the positions."""
    if isinstance(value, float) and value == math.inf:
        return value
    size = _distance(value, "max_gap", xp)
    if scale.kind in "mM":
        size = size / one_tick(scale)
    if not size > 0:
        raise ValueError(f"max_gap must be positive; got {value!r}")
    return float(size)


def _distance(value: Any, name: str, xp: Array) -> Any:
    if xp.dtype.kind not in "mM":
        number = _checks.real(value[()] if isinstance(value, np.ndarray) else value, name)
        return int(value) if isinstance(value, (int, np.integer)) else number
    duration = _plain_time(value)
    if not isinstance(duration, np.timedelta64) or _unit(duration) in ("Y", "M", "generic"):
        raise TypeError(
            f"{name} must be a duration of fixed length, such as np.timedelta64(2, 'h'), when xp "
            f"holds times; got {value!r}"
        )
    return duration


def share_scale(x: Array, xp: Array, period: Any = None) -> tuple[np.dtype[Any], int]:
    """Return the scale and the origin on which both can be compared exactly."""
    kind, known_kind = x.dtype.kind, xp.dtype.kind
    if kind in "mM" or known_kind in "mM":
        return _time_scale(x, xp, period), 0
    if known_kind == "f":
        return FLOAT, 0
    if kind != "f" and not isinstance(period, float):
        return INTEGER, 0
    first, last = int(xp[0]), int(xp[-1])
    is_large = max(abs(first), abs(last)) > _EXACT_IN_FLOAT > abs(last - first) // 512
    return FLOAT, int(float(first)) if is_large and abs(float(first)) < 2**63 else 0


def _time_scale(x: Array, xp: Array, period: Any) -> np.dtype[Any]:
    if x.dtype.kind != xp.dtype.kind and (x.size or xp.dtype.kind not in "mM"):
        raise TypeError(
            f"x and xp must both be numbers, both datetimes or both durations; "
            f"got dtypes {x.dtype} and {xp.dtype}"
        )
    dtypes = [xp.dtype, *([x.dtype] if x.size else []), *([period.dtype] if period else [])]
    if xp.dtype.kind == "M" and any(_unit(dtype) in ("Y", "M") for dtype in dtypes):
        dtypes.append(np.dtype("M8[D]"))  # months differ in length
    try:
        scale = np.result_type(*dtypes)
    except (TypeError, OverflowError):
        raise TypeError(f"x and xp must have a common unit; got {x.dtype} and {xp.dtype}") from None
    for name, times in (("x", x), ("xp", xp)):
        if times.size and times.dtype != scale:
            ends = np.array([np.fmin.reduce(times, None), np.fmax.reduce(times, None)])
            if not _survives(ends, scale):
                raise ValueError(
                    f"{name} must fit in {scale}, the finer unit of x and xp; it runs from "
                    f"{ends[0]} to {ends[1]}. Convert the other to a coarser unit"
                )
    return scale


def _survives(times: Array, scale: np.dtype[Any]) -> bool:
    try:
        return np.array_equal(times.astype(scale).astype(times.dtype), times, equal_nan=True)
    except OverflowError:
        return False


def _unit(time: Any) -> str:
    return np.datetime_data(getattr(time, "dtype", time))[0]


def hide(positions: Positions, mask: Array) -> Positions:
    """Make the masked positions missing."""
    plain = positions.plain()
    return Positions(np.where(mask, np.nan if plain.dtype == FLOAT else NAT, plain), plain.dtype)


def falls(known: Positions) -> bool:
    """Check that the positions rise or fall strictly, and tell which."""
    given, most = known.given, blocks.MAX_INPUTS
    falling = bool(given[-1] < given[0])
    pieces: Iterable[Positions] = (known,)
    if len(given) > most:  # converting them whole would take memory
        pieces = (known[start : start + most + 1] for start in range(0, len(given), most))
    for piece in pieces:
        if _kernel.active.first_disorder(piece.plain(), falling) >= 0:
            raise _disorder(known)
    return falling


def _disorder(known: Positions) -> ValueError:
    """Name the first fault. The direction is the one in which most steps go."""
    plain, xp = known.plain(), known.given
    n_falls, n_rises = (plain[1:] < plain[:-1]).sum(), (plain[1:] > plain[:-1]).sum()
    falling = bool(n_falls > n_rises)
    i = _kernel.active.first_disorder(plain, falling)
    if is_missing(plain[i]) or np.isinf(plain[i]):
        return missing_position(xp[i], i)
    rule = "rise or fall strictly"
    if xp[i] != xp[i - 1] and (xp[i] < xp[i - 1]) == falling:
        rule = "have steps that float64 can hold and divide by"
    return ValueError(f"xp must {rule}; got {xp[i]} at index {i}, after {xp[i - 1]}")
