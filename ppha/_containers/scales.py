"""Put the positions of `interp` on one scale, and find their order."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _kernel
from .._engine import blocks
from .._engine.positions import FLOAT, INTEGER, NAT, Positions, is_missing
from .._types import Array
from .coordinates import missing_position, time_unit

_EXACT_IN_FLOAT = 2**53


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
    if xp.dtype.kind == "M" and any(time_unit(dtype) in ("Y", "M") for dtype in dtypes):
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
