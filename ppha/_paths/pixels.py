"""Put back the points that a tracer of pixels leaves out of its straight runs.

GDAL, and OpenCV by its usual setting, give a vertex only where an outline turns. Among readings,
such a long edge would be a drop-out, and the curve would swing wide of it. An outline gives itself
away in that every edge follows an axis or a diagonal exactly.
"""

import numpy as np

from .._base.types import Array
from .._polylines.ragged import Polylines, curve_of, to_offsets

_PIXEL = 1 / 0.3  # noises
_MOST_STEPS = 64  # along one edge


def with_runs_filled(curves: Polylines, noise: Array) -> tuple[Polylines, Array] | None:
    """Return the curves with more points, and the new row of each old one. Or None, if none is new.

    The rings repeat their first point. A curve whose noise is 0 or NaN stays as it is.
    """
    points, offsets = curves[:2]
    if curves.width != 2:
        return None
    edges = points[1:] - points[:-1]
    x, y = np.abs(edges).T
    follows_grid = (x == 0) | (y == 0) | (x == y)
    if not np.count_nonzero(follows_grid):
        return None
    owners = curve_of(offsets, np.arange(len(points)))
    is_edge = owners[1:] == owners[:-1]
    pixels = np.where(noise > 0, _PIXEL * noise, np.inf)
    pixels[owners[1:][is_edge & ~follows_grid]] = np.inf
    with np.errstate(over="ignore"):
        lengths = np.where(is_edge, np.maximum(x, y) / pixels[owners[1:]], 0)
    n_steps = np.append(np.rint(lengths.clip(1, _MOST_STEPS)).astype(np.intp), 1)
    if n_steps.max() == 1:
        return None

    rows = to_offsets(n_steps)
    sources = np.arange(len(points)).repeat(n_steps)
    shares = (np.arange(rows[-1]) - rows[sources]) / n_steps[sources]
    filled = points[sources] + shares[:, None] * edges.take(sources, axis=0, mode="clip")
    corners = curves.corners[sources] & (shares == 0)
    return Polylines(filled, rows[offsets], curves.closed, corners, curves.hides_last), rows
