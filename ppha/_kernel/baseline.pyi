from .._schemes import Record
from .._types import Array

def refine_lines(
    x: Array, ghosts: Array | None, first: int, out: Array, levels: int, scheme: Record
) -> None: ...
def refine_runs(
    x: Array, ghosts: Array, runs: Array, out: Array, levels: int, scheme: Record
) -> None: ...
