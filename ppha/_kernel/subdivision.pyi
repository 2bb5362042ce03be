from collections.abc import Callable

from .._base.schemes import Record
from .._base.types import Array

def refine_lines(
    x: Array,
    ghosts: Array | Callable[[list[float], list[float]], list[float]] | None,
    first: int,
    out: Array,
    axis: int,
    levels: int,
    scheme: Record,
) -> None: ...
def refine_runs(
    x: Array, ghosts: Array, runs: Array, out: Array, levels: int, scheme: Record
) -> None: ...
