from typing import Any

from .._base.types import Array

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
    axis: Any,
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
    is_linear: bool = False,
) -> bool | None: ...
def describe(
    xp: Array, fp: Array, options: Any, has_gaps: bool
) -> tuple[Array, Array, Array, Array]: ...
def place(x: Array, xp: Array, last_piece: int) -> tuple[Array, Array]: ...
def evaluate_polynomials(coefficients: Array, pieces: Array, places: Array) -> Array: ...

class Lookup:
    def __init__(
        self,
        xp: Array,
        fp: Array,
        axis: int,
        options: Any,
        has_gaps: bool,
        *,
        dtype: Any,
        before: tuple[int, ...],
        after: tuple[int, ...],
        cycle: tuple[Any, Any, Any, bool] | None,
        declines_outside: bool,
        most_outputs: int,
    ) -> None: ...
    def at(self, x: Any) -> Any: ...
