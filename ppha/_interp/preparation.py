"""The one preparation of positions that all lines share, for `interp` and `Interpolator`."""

from typing import NamedTuple

from .._base.types import Array
from .._engine.memory import require_room
from . import periods, scales
from .evaluation import Options
from .interpolation import Interpolation, LineInterpolation
from .periods import Cycle
from .positions import FLOAT, Positions


class Prepared(NamedTuple):
    """The positions of the samples, checked and rising. With a `cycle` they go on beyond it.

    `order` picks the row for each, unless they are the rows as they come.
    """

    known: Positions
    order: range | Array | None
    options: Options
    cycle: Cycle | None

    def pass_to(self, wanted: Positions, axis: int) -> Interpolation | LineInterpolation:
        """Return the pass to positions on the same scale."""
        if self.cycle is not None:
            require_room((len(wanted.given),), FLOAT)  # they may lie in a file larger than memory
            plain = self.cycle.reduce(wanted.plain())
            wanted = Positions(plain, plain.dtype)
        kind = Interpolation if self.options.cycle is None else LineInterpolation
        return kind(axis, wanted, self.known, self.options, self.order)


def prepare(
    known: Positions, options: Options, period: object, rounds_as_numpy: bool = True
) -> Prepared:
    """Check the positions, and put them in order. `period` has been read, or is None."""
    if period is None:
        if scales.falls(known, options.takes_infinity):
            return Prepared(known[::-1], range(len(known.given))[::-1], options, None)
        return Prepared(known, None, options, None)

    omits = options.nan_policy == "omit"
    n_laps = periods.SEAM if omits else 0  # a lap may have only one sample left
    from_zero = rounds_as_numpy and options.method == "linear"
    cycle = Cycle.of(known, period, n_laps, from_zero)
    known, rows = periods.repeated(known, cycle)
    return Prepared(known, rows, options._replace(cycle=cycle) if omits else options, cycle)
