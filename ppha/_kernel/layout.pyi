from .._grid import Grid
from .._types import Array

def ends_meet(points: Array, offsets: Array) -> Array: ...
def pieces(
    points: Array,
    offsets: Array,
    closed: Array | None,
    corners: Array | None,
    frozen: Array | None,
    grid: Grid,
) -> tuple[Array, Array, Array, Array | None]: ...
def between_gaps(missing: Array, first: int, count: int, grid: Grid) -> Array: ...
def copy_stops(points: Array, shown: Array, out: Array) -> None: ...
def batches(
    points: Array, fields: Array, low: int, high: int
) -> list[tuple[bool, Array, Array]]: ...
