"""Put the positions of `interp` on one scale, and find their order."""

import contextlib
import math
from typing import Any

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._engine import blocks
from . import times
from .coordinates import missing_position
from .positions import FLOAT, INTEGER, NAT, Positions, is_missing

EXACT_IN_FLOAT = 2**53  # float64 holds every integer up to this
_GREATEST_ORIGIN = math.nextafter(2.0**63, 0)  # the last float that int64 holds


def on_one_scale(x: Array, xp: Array, period: Any = None) -> tuple[Positions, Positions]:
    """Return x, flattened, and xp, on a scale on which they can be compared exactly."""
    if x.dtype.kind == xp.dtype.kind == "f":
        return Positions(x if x.ndim == 1 else x.reshape(-1), FLOAT), Positions(xp, FLOAT)
    scale = _shared_scale(x, xp, period)
    origin = _origin(xp, is_ordered=period is None) if scale is FLOAT else 0
    if scale is INTEGER and x.itemsize == 8 and x.size and x.min() == NAT:
        # The kernel would take it for missing. This is as far below xp, or a period further on.
        x = np.where(x == NAT, min(NAT + (period or 1), 0), x)
    return Positions(x.reshape(-1), scale, origin), Positions(xp, scale, origin)


def _shared_scale(x: Array, xp: Array, period: Any) -> np.dtype[Any]:
    if x.dtype.kind in "mM" or xp.dtype.kind in "mM":
        return _time_scale(x, xp, period)
    has_floats = xp.dtype.kind == "f" or x.dtype.kind == "f" or isinstance(period, float)
    return FLOAT if has_floats else INTEGER


def _origin(xp: Array, is_ordered: bool) -> int:
    """Return what to subtract from one line of positions, so that float64 need not round them.

    It is the number in their range that is nearest zero, so that small ones stay as they are.
    """
    if xp.dtype.kind == "f" or xp.ndim > 1:
        return 0
    extremes = (xp[0], xp[-1]) if is_ordered else (xp.min(), xp.max())
    least, greatest = sorted(map(int, extremes))
    if max(-least, greatest) <= EXACT_IN_FLOAT:
        return 0
    nearest_zero = min(max(least, 0), greatest)
    return int(min(float(nearest_zero), _GREATEST_ORIGIN))


def are_too_long(numbers: Array) -> bool:
    """Tell whether these are integers, of which float64 might round some."""
    if numbers.dtype.kind not in "iu" or numbers.itemsize < 8:
        return False
    return max(int(numbers.max(initial=0)), -int(numbers.min(initial=0))) > EXACT_IN_FLOAT


def _time_scale(x: Array, xp: Array, period: Any) -> np.dtype[Any]:
    """Return the finest unit of time among the three."""
    if x.dtype.kind != xp.dtype.kind and (x.size or xp.dtype.kind not in "mM"):
        raise TypeError(
            f"x and xp must both be numbers, both datetimes or both durations; "
            f"got dtypes {x.dtype} and {xp.dtype}"
        )
    if (
        period is None
        and x.dtype == xp.dtype
        and x.dtype.isnative
        and times.unit(x) not in ("Y", "M")
    ):
        return xp.dtype
    dtypes = [xp.dtype]
    if x.size:
        dtypes.append(x.dtype)
    if period is not None:
        dtypes.append(period.dtype)
    if xp.dtype.kind == "M" and any(times.unit(dtype) in ("Y", "M") for dtype in dtypes):
        dtypes.append(np.dtype("M8[D]"))  # months differ in length
    try:
        scale = np.result_type(*dtypes)
    except (TypeError, OverflowError):
        raise TypeError(f"x and xp must have a common unit; got {x.dtype} and {xp.dtype}") from None
    _require_fit(x, "x", scale)
    _require_fit(xp, "xp", scale)
    return scale


def fits(given: Array, scale: np.dtype[Any]) -> bool:
    """Tell whether a finer unit can reach these times. If not, numpy would wrap them around."""
    if not given.size or given.dtype == scale or scale.kind not in "mM":
        return True
    ends = _ends(given)
    with contextlib.suppress(OverflowError):
        return np.array_equal(ends.astype(scale).astype(ends.dtype), ends, equal_nan=True)
    return False


def _ends(times: Array) -> Array:
    return np.array([np.fmin.reduce(times, None), np.fmax.reduce(times, None)])


def _require_fit(given: Array, name: str, scale: np.dtype[Any]) -> None:
    if fits(given, scale):
        return
    ends = _ends(given)
    raise ValueError(
        f"{name} must fit in {scale}, the finer unit of x and xp; it runs from "
        f"{ends[0]} to {ends[1]}. Convert the other to a coarser unit"
    )


def hide(positions: Positions, mask: Array | None) -> Positions:
    """Make the masked positions missing."""
    if mask is None:
        return positions
    plain = positions.plain()
    missing = np.nan if plain.dtype == FLOAT else NAT
    return Positions(np.where(mask.reshape(plain.shape), missing, plain), plain.dtype)


def falls(known: Positions, takes_infinity: bool = False) -> bool:
    """Check that the positions rise or fall, and tell which."""
    given = known.given
    most = blocks.MAX_INPUTS
    falling = bool(given[-1] < given[0])
    for start in range(0, len(given), most):  # converting them whole would take memory
        part = (known if len(given) <= most else known[start : start + most + 1]).plain()
        if _kernel.interp.first_disorder(part, falling, takes_infinity) >= 0:
            raise disorder(known.plain(), given, takes_infinity)
    return falling


def disorder(
    plain: Array, xp: Any, takes_infinity: bool, start: int = 0, line: str = ""
) -> ValueError:
    """Name the first fault. The direction is the one in which most steps go."""
    falling = bool((plain[1:] < plain[:-1]).sum() > (plain[1:] > plain[:-1]).sum())
    i = _kernel.interp.first_disorder(plain, falling, takes_infinity)
    if is_missing(plain[i]) or (np.isinf(plain[i]) and not takes_infinity):
        return missing_position(xp[i], f"{start + i}{line}")
    rule = "have steps that float64 can hold and divide by"
    if (xp[i] < xp[i - 1]) != falling:
        rule = "rise or fall throughout"
    return ValueError(f"xp must {rule}; got {xp[i]} at index {start + i}{line}, after {xp[i - 1]}")
