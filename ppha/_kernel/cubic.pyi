from collections.abc import Sequence
from typing import Any

from .._types import Array

def interpolate(
    x: Array, xp: Array, fp: Array, out: Array, axis: int, options: Any, has_gaps: bool
) -> None: ...
def interpolate_plain(
    x: Any, xp: Any, fp: Any, options: tuple[Any, ...], minds_gaps: bool, most: int
) -> Any: ...
def first_disorder(xp: Array, falling: bool) -> int: ...
def first_disordered_line(xp: Array, axis: int) -> int: ...

MAX_CHANNELS: int

def resize_planes(
    positions: Sequence[Array], x: Array, out: Array, axis: int, monotone: bool
) -> None: ...
