"""The subdivision schemes. Nothing else may test a scheme's name."""

from typing import Literal, NamedTuple, TypeAlias

from .grid import Mode

Scheme: TypeAlias = Literal["ppha", "monotone", "linear", "chaikin", "pph", "four-point"]
CurveScheme: TypeAlias = Literal[Scheme, "vector", "through"]
Rule: TypeAlias = Literal[CurveScheme, "monotone-pph"]


class Record(NamedTuple):
    """What the rest of the package needs to know about a scheme."""

    rule: Rule  # its name in _kernel/rules.pxd
    keeps_samples: bool = False  # chooses the grid
    default_mode: Mode = "extrapolate"
    # A rule that takes lengths over a point's coordinates is for curves alone. Columns that are
    # no coordinates, as Z and M are not, follow by this scheme, which has the same grid.
    follower: Scheme | None = None
    is_public: bool = True


_RECORDS = (
    Record("ppha"),
    Record("monotone", default_mode="edge"),
    Record("linear"),
    Record("chaikin"),
    Record("pph", keeps_samples=True),
    Record("four-point", keeps_samples=True),
    Record("vector", follower="monotone"),
    Record("through", keeps_samples=True, follower="pph"),
    # "pph" with the clamp of "monotone", for columns that are carried along a curve.
    Record("monotone-pph", keeps_samples=True, is_public=False),
)
SCHEMES = {record.rule: record for record in _RECORDS}
