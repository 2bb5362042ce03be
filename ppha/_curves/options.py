"""The checked options of a call on curves, and how many outputs `step` and `size` give.

`closed` and `corners` belong to particular curves, so `reading` checks them with the points.
"""

from typing import Any, NamedTuple

import numpy as np

from .. import _kernel
from .._base import checks
from .._base.types import Array, Settings
from .._base.warning import warn
from .._engine.memory import require_room
from .._kernel import layout
from .._polylines.ragged import Polylines
from .._polylines.shaping import Shaping, checked_shaping

_UNSHAPED = Shaping()


class Sampling(NamedTuple):
    """Where the outputs go along a curve. Exactly one field is not None."""

    step: float | None = None
    size: int | None = None
    tolerance: float | None = None

    def n_steps(self, lengths: Array, magnitudes: Array, dtype: np.dtype[Any]) -> Array:
        """Return the fewest equal steps, none longer than `step`, for pieces of these lengths.

        A length that rounding alone takes over a whole number of steps needs no more of them. The
        rounding is that of `dtype`, in the length itself and in the coordinates of the piece's two
        ends, whose largest sizes are `magnitudes`. The counts are floats, as they may be huge.
        """
        assert self.step is not None
        eps = float(np.finfo(dtype).eps)
        return _kernel.resampling.n_steps(lengths, magnitudes, self.step, eps)

    def check_size(self, curves: Polylines, max_angle: float | None) -> None:
        """Refuse a `size` that would lose corners or not fit. Warn of empty curves."""
        if self.size is None:
            return
        if max_angle is not None or (curves.corners is not None and curves.corners.any()):
            raise ValueError("size cannot keep the corners of corners or max_angle; use step")
        n_filled = layout.count_filled(curves.offsets)
        require_room((self.size * (n_filled or 1), curves.points.shape[1]), curves.points.dtype)
        if n_empty := len(curves.offsets) - 1 - n_filled:
            warn(
                f"{n_empty} empty curve(s), of which the first is curve {curves.sizes.argmin()}, "
                f"get no points and not size={self.size}, so the result has fewer rows than "
                "size times the number of curves"
            )


class CurveOptions(NamedTuple):
    settings: Settings  # with no levels for the limit curve, whose edges choose their own
    shaping: Shaping
    sampling: Sampling | None
    is_limit: bool

    @property
    def is_shaped(self) -> bool:
        """Tell whether the control points must first be chosen."""
        return self.shaping.spacing is not None or self.shaping.max_angle is not None

    @property
    def measures_all_points(self) -> bool:
        """Tell whether every given number goes into a length, which then shows if one is NaN."""
        has_size = self.sampling is not None and self.sampling.size is not None
        return has_size and self.shaping == _UNSHAPED and not self.refines

    @property
    def refines(self) -> bool:
        return self.is_limit or self.settings.levels > 0


@checks.remembered
def checked_options(
    levels: Any,
    scheme: Any,
    spacing: Any,
    max_angle: Any,
    step: Any,
    size: Any,
    tolerance: Any,
    dims: Any,
    n_workers: int,
    width: int | None,
) -> CurveOptions:
    """Check the options of `refine_curve`, in its order, for points of so many real columns."""
    is_limit = levels is None
    settings = checks.curve_settings(0 if is_limit else levels, scheme, n_workers)
    shaping = checked_shaping(spacing, max_angle, dims, width)
    sampling = checked_sampling(step, size, tolerance)
    options = CurveOptions(settings, shaping, sampling, is_limit)
    if is_limit and sampling is None:
        raise ValueError(
            "levels=None is the limit curve, which has no last level; give step, size or tolerance"
        )
    has_step = sampling is not None and sampling.step is not None
    if has_step and shaping.max_angle is not None and not (options.refines or shaping.spacing):
        raise ValueError("max_angle needs levels or a spacing to keep corners under step")
    return options


@checks.remembered
def checked_sampling(step: Any, size: Any, tolerance: Any) -> Sampling | None:
    """Check the three ways to sample a curve. Return None if none is given."""
    options = {"step": step, "size": size, "tolerance": tolerance}
    given = [name for name, value in options.items() if value is not None]
    if not given:
        return None
    if len(given) > 1:
        one, other = given[:2]
        raise ValueError(
            f"give {one} or {other}, not both; "
            f"got {one}={options[one]!r} and {other}={options[other]!r}"
        )
    if size is not None:
        return Sampling(size=checks.integer(size, "size", 2))
    if step is not None:
        return Sampling(step=_positive(step, "step"))
    return Sampling(tolerance=_positive(tolerance, "tolerance"))


def _positive(value: Any, name: str) -> float:
    number = checks.real(value, name)
    if not number > 0:
        raise ValueError(f"{name} must be positive; got {number!r}")
    return number
