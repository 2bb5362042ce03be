"""Types that the modules share."""

from typing import Any, Literal, NamedTuple, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Scheme: TypeAlias = Literal["ppha", "monotone", "linear", "chaikin"]
Mode: TypeAlias = Literal["extrapolate", "edge", "symmetric", "odd", "wrap", "valid"]
NanPolicy: TypeAlias = Literal["propagate", "raise", "split"]

# The outputs of a sample depend on this many samples to each side, at any depth.
HALO = 3


class Settings(NamedTuple):
    """The checked options of one call."""

    levels: int
    scheme: Scheme
    mode: Mode
    nan_policy: NanPolicy = "propagate"
    workers: int = 1
