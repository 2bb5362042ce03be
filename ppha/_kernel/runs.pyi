from .._base.grid import Grid
from .._base.types import Array

HALO: int
END_ROWS: int
FEW_CHANNELS: int

def between_gaps(missing: Array, first: int, count: int, grid: Grid) -> Array: ...
def batches(fields: Array, low: int, high: int) -> list[tuple[int, Array, Array]]: ...
