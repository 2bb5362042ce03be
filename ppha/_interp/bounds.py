"""`bounds_error=True`: refuse a position that lies outside the samples."""

from typing import Any

import numpy as np

from .._base.types import Array
from .._engine import blocks
from .positions import Positions, sides_of


def first_outside(wanted: Positions, known: Positions) -> int | None:
    """Return the number of the first wanted position outside the known ones, which rise."""
    low, high = known[:1].plain()[0], known[-1:].plain()[0]
    for cut in blocks.cut(len(wanted.given), blocks.MAX_INPUTS):
        plain = wanted[cut].plain()
        if low <= plain.min() and plain.max() <= high:
            continue
        is_outside = sides_of(plain, low, high) != 0
        if is_outside.any():
            return int(cut.start + is_outside.argmax())
    return None


def require_within(x: Array, wanted: Positions, known: Positions, names_index: bool = True) -> None:
    """Check `wanted`, which is `x` flattened, against the rising positions `known`."""
    if (number := first_outside(wanted, known)) is not None:
        where = f"xp, which runs from {known.given[0]} to {known.given[-1]}"
        raise _outside(x, number, where, names_index)


def require_within_lines(x: Array, sides: Array, axis: int, names_index: bool) -> None:
    """Check `x` against lines with their own positions. `sides` is not 0 outside each."""
    others = tuple(each for each in range(sides.ndim) if each != axis)
    is_outside = sides.any(axis=others)
    if is_outside.any():
        raise _outside(x, int(is_outside.argmax()), "every line of xp", names_index)


def _outside(x: Array, number: int, where: str, names_index: bool) -> ValueError:
    place: Any = tuple(map(int, np.unravel_index(number, x.shape))) if x.ndim else ()
    index = f" at index {place[0] if x.ndim == 1 else place}" if names_index and x.ndim else ""
    return ValueError(f"with bounds_error=True, x must lie within {where}; got {x[place]}{index}")
