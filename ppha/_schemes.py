"""The subdivision schemes. Nothing else may test a scheme's name."""

from typing import Literal, NamedTuple, TypeAlias

from ._grid import Mode

Scheme: TypeAlias = Literal["ppha", "monotone", "linear", "chaikin", "pph", "four-point"]


class Record(NamedTuple):
    rule: int  # its number in `sweep`, in _kernel/subdivision/rules.pxi
    keeps_samples: bool  # chooses the grid
    default_mode: Mode


SCHEMES: dict[Scheme, Record] = {
    "ppha": Record(0, False, "extrapolate"),
    "monotone": Record(1, False, "edge"),
    "linear": Record(2, False, "extrapolate"),
    "chaikin": Record(3, False, "extrapolate"),
    "pph": Record(4, True, "extrapolate"),
    "four-point": Record(5, True, "extrapolate"),
}
