"""Positions along an axis, converted for the kernel a block at a time."""

import bisect
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array

FLOAT, INTEGER = np.dtype(np.float64), np.dtype(np.int64)
NAT = np.iinfo(INTEGER).min  # the kernel takes this integer for a missing position


class MaxGap(NamedTuple):
    """The longest interval to bridge, and what the kernel needs to allow for rounding."""

    length: float
    epsilon: float = 0.0  # the relative rounding of the positions, as they were given
    extent: float = 0.0  # the size of the largest position; 0 if each line's own ends tell it


ANY_GAP = MaxGap(np.inf)


class Positions:
    """Positions as they were given, and the scale that they share with others.

    `scale` is FLOAT, INTEGER or a unit of time. `origin` is subtracted first, where floats could
    not hold the integers. `ready` is what `plain` returns, if that needs no copy.
    """

    __slots__ = "given", "origin", "ready", "scale"

    def __init__(self, given: Array | range, scale: np.dtype[Any], origin: int = 0) -> None:
        self.given = given
        self.scale = scale
        self.origin = origin
        self.ready: Array | None = None
        if not isinstance(given, range) and origin == 0 and given.dtype == scale:
            flags = given.flags
            if flags.aligned and (flags.c_contiguous or given.ndim > 1):
                self.ready = given if scale is FLOAT else _as_numbers(given)

    def __reduce__(self) -> tuple[Any, ...]:
        return Positions, (self.given, self.scale, self.origin)

    def __getitem__(self, cut: slice | tuple[slice, ...]) -> "Positions":
        return Positions(self.given[cut], self.scale, self.origin)  # type: ignore[index]

    def plain(self) -> Array:
        """Return the positions as float64 or int64, which are contiguous if they are one line."""
        if self.ready is not None:
            return self.ready
        given = self.given
        if isinstance(given, range):
            given = np.arange(given.start, given.stop, given.step)
        if self.origin:
            given = given.astype(INTEGER if given.dtype.kind in "iu" else FLOAT) - self.origin
        return _as_numbers(given.astype(self.scale))

    def count_before(self, value: Any, inclusive: bool) -> int:
        """Count the positions, which rise, that are below the plain `value`, or at most that."""
        if self.ready is not None:
            return int(self.ready.searchsorted(value, "right" if inclusive else "left"))
        search = bisect.bisect_right if inclusive else bisect.bisect_left
        if isinstance(self.given, range):
            return search(self.given, value.item())
        return search(range(len(self.given)), value, key=lambda i: self[i : i + 1].plain()[0])


def _as_numbers(positions: Array) -> Array:
    return positions.view(INTEGER) if positions.dtype.kind in "mM" else positions


def is_missing(plain: Array) -> Array:
    missing: Array = np.isnan(plain) if plain.dtype.kind == "f" else plain == NAT
    return missing


def bounds(plain: Array) -> tuple[Any, Any]:
    """Return the least and the greatest position that is not missing, or any two if all are."""
    low = plain.min()
    if is_missing(low) and not (missing := is_missing(plain)).all():
        plain = plain[~missing]
        low = plain.min()
    return low, plain.max()


def sides_of(plain: Array, least: Array, greatest: Array) -> Array:
    """Return -1 for each position that is below `least`, 1 for each above `greatest`, or else 0."""
    is_below = (plain < least) & ~is_missing(plain)
    sides: Array = (plain > greatest).view(np.int8) - is_below.view(np.int8)
    return sides


def one_tick(scale: np.dtype[Any]) -> Any:
    """Return the duration that 1 stands for on a scale of time."""
    unit: Any = np.datetime_data(scale)
    return np.timedelta64(1, unit)
