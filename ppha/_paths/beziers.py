"""`beziers(tolerance=)`: few cubics in place of the exact ones."""

from typing import Any

import numpy as np

from .._base.types import Array
from .._curves.options import checked_sampling
from .._kernel import beziers as kernel
from .._polylines.ragged import divide, to_offsets
from .sharing import results_of

_CUBICS_PER_BLOCK = 1 << 12  # some milliseconds of work
_ROWS_PER_CUBIC = 8  # a cubic takes as long as a plain fit takes for so many points


def few_beziers(
    controls: Array, offsets: Array, starts_piece: Array, tolerance: Any, workers: int
) -> tuple[Array, Array]:
    """Return the control points and the offsets of few cubics, given those of the exact ones.

    `starts_piece` tells which of the exact cubics start at an end or a corner.
    """
    checked_sampling(None, None, tolerance)
    if not len(controls):
        return controls, offsets
    pieces = np.append(np.flatnonzero(starts_piece), len(controls))

    def reduce(block: slice) -> tuple[Array, Array]:
        bounds = pieces[block.start : block.stop + 1]
        return kernel.reduce(controls[bounds[0] : bounds[-1]], bounds - bounds[0], float(tolerance))

    blocks = divide(pieces, _CUBICS_PER_BLOCK)
    reduced = results_of(reduce, blocks, workers, len(controls) * _ROWS_PER_CUBIC)
    cubics, counts = map(np.concatenate, zip(*reduced, strict=True))
    return cubics, to_offsets(counts)[pieces.searchsorted(offsets)]
