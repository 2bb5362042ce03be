"""Control points at a spacing: means along arcs, in equal steps."""

import numpy as np

from .._base.types import Array
from .._kernel import polylines as kernel
from .ragged import Polylines

# With fewer steps, an arc would become its chord and a loop would enclose nothing.
_FEWEST_STEPS = 2
_FEWEST_STEPS_ROUND = 4


def count_steps(lengths: Array, loops: Array, spacing: float) -> Array:
    """Return each arc's number of steps, as a float, for it may be beyond any integer.

    An arc of no length has no steps, and keeps its points.
    """
    fewest = np.where(loops, _FEWEST_STEPS_ROUND, _FEWEST_STEPS)
    with np.errstate(over="ignore"):
        return np.where(lengths > 0, np.maximum(np.ceil(lengths / spacing), fewest), 0)


def means_along(arcs: Polylines, n_steps: Array, dims: int, pins: Array | None = None) -> Polylines:
    """Take the means. `pins` asks for shorter steps beside some points, as the kernel describes.

    The result's `vertices` are the arcs' points that the means are next to. Its `corners` are no
    means, but those very points.
    """
    if pins is None:
        pins = np.zeros(len(arcs.points), np.uint8)
    points, offsets, sources, kept = kernel.means(
        arcs.points, arcs.offsets, arcs.closed, pins, n_steps.astype(np.intp), dims
    )
    return Polylines(points, offsets, arcs.closed, corners=kept, vertices=sources)
