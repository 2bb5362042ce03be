"""Positions along an axis, converted for the kernel a block at a time."""

import bisect
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._types import Array

FLOAT, INTEGER = np.dtype(np.float64), np.dtype(np.int64)
NAT = np.iinfo(INTEGER).min  # the kernel takes this integer for a missing position


@dataclass(slots=True)
class Positions:
    """One-dimensional positions as they were given, and the scale that they share with others."""

    given: Array | range
    scale: np.dtype[Any]  # FLOAT, INTEGER, or a unit of time
    origin: int = 0  # is subtracted first, where floats could not hold the integers

    def __getitem__(self, cut: slice) -> "Positions":
        return Positions(self.given[cut], self.scale, self.origin)

    @property
    def is_plain(self) -> bool:
        """Tell whether `plain` costs nothing."""
        given = self.given
        if isinstance(given, range) or self.origin:
            return False
        return given.dtype == self.scale and given.flags.c_contiguous and given.flags.aligned

    def plain(self) -> Array:
        """Return the positions as contiguous float64 or int64."""
        given, scale, origin = self.given, self.scale, self.origin
        if isinstance(given, range):
            return np.arange(given.start, given.stop, given.step).astype(scale)
        if origin:
            given = given.astype(INTEGER if given.dtype.kind in "iu" else FLOAT) - origin
        flags = given.flags
        if given.dtype != scale or not (flags.c_contiguous and flags.aligned):
            given = given.astype(scale)
        return given.view(INTEGER) if scale.kind in "mM" else given

    def count_up_to(self, value: Any) -> int:
        """Count the positions, which increase, that are at most the plain `value`."""
        if self.is_plain:
            return int(self.plain().searchsorted(value, "right"))
        rows = range(len(self.given))
        return bisect.bisect_right(rows, value, key=lambda i: self[i : i + 1].plain()[0])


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


def one_tick(scale: np.dtype[Any]) -> Any:
    """Return the duration that 1 stands for on a scale of time."""
    unit: Any = np.datetime_data(scale)
    return np.timedelta64(1, unit)
