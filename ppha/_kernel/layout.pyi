from .._grid import Grid
from .._types import Array

def ends_meet(points: Array, offsets: Array) -> Array: ...
def pieces(
    offsets: Array,
    n_points: int,
    closed: Array,
    meet: Array,
    corners: Array | None,
    frozen: Array | None,
    grid: Grid,
) -> tuple[Array, Array, Array, Array | None]: ...
def between_gaps(missing: Array, first: int, count: int, grid: Grid) -> Array: ...
def batches(fields: Array, low: int, high: int) -> list[tuple[bool, Array, Array]]: ...
