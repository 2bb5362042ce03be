from typing import Any

from .._base.types import Array

def as_array_if_plain(points: Any) -> Any: ...

class Splines:
    def near_repeat(self) -> tuple[int, list[float]] | None: ...
    def __init__(
        self,
        first: int,
        stop: int,
        points: Array,
        offsets: Array,
        closed: Array,
        corners: Array | None,
        tangents: Array | None,
        stations: Array,
        lengths: Array,
    ) -> None: ...
    def evaluate(
        self,
        first: int,
        offsets: Array,
        s: Array,
        points: Array | None,
        tangents: Array | None,
        curvatures: Array | None,
    ) -> None: ...
    def by_size(
        self, first: int, stop: int, hides_last: Array, size: int
    ) -> tuple[Array, Array]: ...
    def measure_pieces(self, first: int, stop: int) -> tuple[Array, Array]: ...
    def by_steps(
        self, first: int, stop: int, hides_last: Array, n_steps: Array
    ) -> tuple[Array, Array]: ...
    def least_tolerance(self, first: int, stop: int) -> float: ...
    def estimate_chords(self, first: int, stop: int, tolerance: float) -> float: ...
    def by_tolerance(
        self, first: int, stop: int, hides_last: Array, tolerance: float
    ) -> tuple[Array, Array]: ...
    def beziers(self, curve: int) -> Array: ...
    def search_tree(self, curve: int) -> Array: ...
    def project(self, curve: int, search_tree: Array, points: Array, s: Array) -> None: ...
