"""The short cut that takes both passes of an image's resizing at once."""

import math
from collections.abc import Sequence

from .. import _kernel
from .._base.types import Array
from .interpolation import Interpolation
from .positions import FLOAT


def resize_planes(passes: Sequence[object], x: Array, out: Array) -> bool:
    """Take both passes at once, if they resize an image with no gaps. Tell whether they did."""
    if len(passes) != 2:
        return False
    down, across = passes
    # Only `resize` makes two such passes, so the samples are evenly spaced.
    if not (isinstance(down, Interpolation) and isinstance(across, Interpolation)):
        return False
    axis, options = down.axis, down.options
    if (
        across.axis != axis + 1
        or options.method != "cubic"
        or options.may_have_gaps(None)
        or out.dtype.kind == "c"
        or not down.known.scale == across.known.scale == FLOAT
        or math.prod(x.shape[axis + 2 :]) > _kernel.interp.MAX_CHANNELS
    ):
        return False
    heights = down.wanted.plain(), down.known.plain()
    widths = across.wanted.plain(), across.known.plain()
    _kernel.interp.resize_planes(heights, widths, x, out, axis, options.monotone)
    return True
