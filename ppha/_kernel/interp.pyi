from collections.abc import Callable
from typing import Any

from .._base.types import Array

MAX_CHANNELS: int
REACH: int
SEAM_SAMPLES: int

def interpolate(
    x: Array, xp: Array, fp: Array, out: Array, axis: int, options: Any, has_gaps: bool
) -> None: ...
def interpolate_ragged(
    x_offsets: Array,
    offsets: Array,
    x: Array,
    xp: Array,
    fp: Array,
    out: Array,
    axis: int,
    options: Any,
    has_gaps: bool,
) -> list[int]: ...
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
    max_gap: Any,
    tolerance: Any,
    extrapolate: Any,
    unwrap: Callable[[Any], Array | None],
    most_copied: int,
    most_outputs: int,
    memory_bytes: Callable[[], int],
    /,
) -> Any: ...
def kept_rows(xp: Array, is_missing_sample: Array, options: Any) -> tuple[Array, Array]: ...
def reduce(x: Array, given_cycle: tuple[Any, Any, Any, bool]) -> Array: ...
def first_disorder(xp: Array, falling: bool, takes_infinity: bool = False) -> int: ...
def first_disordered_line(xp: Array, axis: int, takes_infinity: bool) -> int: ...
def resize_planes(
    down: tuple[Array, Array],
    across: tuple[Array, Array],
    x: Array,
    out: Array,
    axis: int,
    monotone: bool,
    is_linear: bool = False,
) -> bool: ...
def describe(
    xp: Array, fp: Array, options: Any, has_gaps: bool
) -> tuple[Array, Array, Array, Array]: ...

class Part: ...

class Samples(Part):
    def __init__(
        self, xp: Array, fp: Array, axis: int, options: Any, has_gaps: bool, ends: list[Any]
    ) -> None: ...

class Polynomials(Part):
    def __init__(self, source: Any) -> None: ...
    def values(self, x: Array) -> Array: ...

class Lookup:
    def __init__(
        self,
        parts: list[tuple[Part, list[int] | None]],
        dtype: Any,
        before: tuple[int, ...],
        after: tuple[int, ...],
        cycle: tuple[Any, Any, Any, bool] | None,
        finish: Callable[[Any], Any] | None,
        unwrap: Callable[[Any], Array | None],
        declines_outside: bool,
        most_outputs: int,
    ) -> None: ...
    def at(self, x: Any, /) -> Any: ...
    def between(self, a: Any, b: Any, /) -> Any: ...
    def values(self, x: Array) -> Array: ...
    def integral(self, limits: Array) -> Any: ...
