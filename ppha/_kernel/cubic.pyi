from typing import Any

from .._types import Array

MAX_CHANNELS: int
REACH: int

def interpolate(
    x: Array, xp: Array, fp: Array, out: Array, axis: int, options: Any, has_gaps: bool
) -> None: ...
def interpolate_plain(
    x: Any,
    xp: Any,
    fp: Any,
    left: Any,
    right: Any,
    method: Any,
    monotone: Any,
    nan_policy: Any,
    max_gap: tuple[float, float, float],
    extrapolate: Any,
    most: int,
) -> Any: ...
def reduce(x: Array, cycle: tuple[Any, Any, Any, bool]) -> Array: ...
def first_disorder(xp: Array, falling: bool) -> int: ...
def first_disordered_line(xp: Array, axis: int) -> int: ...
def resize_planes(
    down: tuple[Array, Array],
    across: tuple[Array, Array],
    x: Array,
    out: Array,
    axis: int,
    monotone: bool,
) -> None: ...
