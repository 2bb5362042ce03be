from .._base.grid import Grid
from .._base.types import Array

def ends_meet(points: Array, offsets: Array, slack: float) -> Array: ...
def pieces(
    points: Array,
    offsets: Array,
    closed: Array | None,
    corners: Array | None,
    hides_last: Array | None,
    refines: bool,
) -> tuple[Array, Array, Array | None]: ...
def runs(
    points: Array,
    offsets: Array,
    closed: Array | None,
    corners: Array | None,
    frozen: Array | None,
    grid: Grid,
) -> tuple[Array, Array, Array, Array | None]: ...
def copy_stops(points: Array, stops: Array, out: Array) -> None: ...
