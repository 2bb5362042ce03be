from typing import Any

from numpy.typing import NDArray

def refine_lanes(
    before: NDArray[Any],
    x: NDArray[Any],
    after: NDArray[Any],
    first: int,
    count: int,
    out: NDArray[Any],
    lane_stride: int,
    row_stride: int,
    levels: int,
    scheme: int,
) -> None: ...
def refine_runs(
    before: NDArray[Any],
    x: NDArray[Any],
    after: NDArray[Any],
    runs: NDArray[Any],
    out: NDArray[Any],
    levels: int,
    scheme: int,
) -> None: ...
