"""Types that the modules share."""

from functools import lru_cache
from typing import Any, Literal, NamedTuple, TypeAlias

from numpy.typing import NDArray

from .grid import Grid
from .grid import Mode as Mode
from .schemes import SCHEMES, Record, Rule
from .schemes import CurveScheme as CurveScheme
from .schemes import Scheme as Scheme

Array: TypeAlias = NDArray[Any]
NanPolicy: TypeAlias = Literal["propagate", "raise", "split"]

_grid = lru_cache(Grid)


class Settings(NamedTuple):
    """The checked options of one call. Streams of pickle version 1 hold these fields."""

    levels: int
    scheme: Rule
    mode: Mode
    nan_policy: NanPolicy = "propagate"
    workers: int = 1

    @property
    def record(self) -> Record:
        return SCHEMES[self.scheme]

    @property
    def grid(self) -> Grid:
        return _grid(self.levels, SCHEMES[self.scheme].keeps_samples)
