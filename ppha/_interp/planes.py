"""The pass between evenly spaced positions, which can take both axes of an image at once."""

import math
from collections.abc import Sequence

from .. import _kernel
from .._base.types import Array
from .interpolation import Interpolation
from .positions import FLOAT


class EvenInterpolation(Interpolation):
    """A pass of `resize`, whose samples are evenly spaced."""

    def apply_with(self, later: Sequence[object], x: Array, out: Array) -> bool:
        """Take the next pass too, if the two resize an image with no gaps. Tell whether it did."""
        across, *others = later
        axis, options = self.axis, self.options
        if (
            others
            or not isinstance(across, EvenInterpolation)
            or across.axis != axis + 1
            or options.may_have_gaps(None)
            or out.dtype.kind == "c"
            or not self.known.scale == across.known.scale == FLOAT
            or math.prod(x.shape[axis + 2 :]) > _kernel.interp.MAX_CHANNELS
        ):
            return False
        heights = self.wanted.plain(), self.known.plain()
        widths = across.wanted.plain(), across.known.plain()
        shaping = options.monotone, options.method == "linear"
        is_done = _kernel.interp.resize_planes(heights, widths, x, out, axis, *shaping)
        return is_done is not False
