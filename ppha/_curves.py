"""`refine_curve` and `refine_curves`: the entry points for polylines and rings."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks
from ._engine import blocks
from ._engine.calls import take_rows
from ._engine.gaps import first_non_finite
from ._polylines.controls import refine_shaped
from ._polylines.options import checked_sampling
from ._polylines.pieces import Pieces, refine_piece
from ._polylines.ragged import to_offsets
from ._polylines.reading import GivenCurves, read_curves, read_points, read_stack
from ._polylines.resampling import resample
from ._polylines.rings import ends_meet, with_exact_seams
from ._polylines.shaping import checked_shaping
from ._types import Array, CurveScheme, Settings


def refine_curve(
    points: ArrayLike,
    levels: int = 1,
    *,
    closed: bool | None = None,
    corners: ArrayLike | None = None,
    scheme: CurveScheme = "monotone",
    spacing: float | None = None,
    max_angle: float | None = None,
    step: float | None = None,
    size: int | None = None,
    workers: int | None = 1,
) -> Array:
    """Smooth one polyline or ring.

    Parameters
    ----------
    points : array_like, shape (n, d)
        Finite coordinates. Dtypes are as for `refine`.
    levels : int, default 1
        How many times to subdivide. 0 returns a copy.
    closed : bool, optional
        Whether the curve is a ring. By default it is one if it has at least four points and the
        last equals the first. A ring's result repeats its first point if the input did.
    corners : array_like of int or bool, optional
        Indices, or a mask, of the vertices that are kept exactly and stay sharp. The result for
        a ring with corners starts at its first corner.
    scheme : str, default "monotone"
        One of those of `refine`, which take each column on its own; ``"vector"``, for a sampled
        smooth curve; or ``"through"``, for a smooth curve through every vertex.
    spacing, max_angle : float, optional
        As for `refine_geometry`, in the first two columns.
    step : float, optional
        Resample the result between its ends and corners, in the fewest equal steps no longer than
        this. Lengths take in every column.
    size : int, optional
        Resample the result to so many points, in equal steps. It excludes `step` and any corners.
    workers : int, default 1
        As for `refine`.

    Returns
    -------
    ndarray, shape (m, d)
        ``2**levels`` points for each edge, plus an open curve's two ends and any other corners.
        Under a scheme that interpolates, ends and corners are among those points, but for the last.

    Examples
    --------
    >>> import ppha
    >>> ppha.refine_curve([(0, 0), (4, 0), (4, 4)], corners=[1]).tolist()
    [[0.0, 0.0], [1.0, 0.0], [3.0, 0.0], [4.0, 0.0], [4.0, 1.0], [4.0, 3.0], [4.0, 4.0]]
    """
    settings, data = _checks.curve_settings(levels, scheme, workers), read_points(points)
    closed = None if closed is None else _checks.flag(closed, "closed")
    is_plain = corners is spacing is max_angle is step is size is None and data.dtype.kind == "f"
    is_short = len(data) > 1 and data.size <= blocks.ONE_BLOCK >> settings.levels
    if is_plain and is_short and settings.levels and first_non_finite(data) is None:
        return refine_piece(np.ascontiguousarray(data), closed, settings)
    curves = read_stack(data, closed, corners)
    return _refine(curves, settings, (spacing, max_angle), (step, size))[0]


def refine_curves(
    points: ArrayLike,
    offsets: ArrayLike,
    levels: int = 1,
    *,
    closed: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    scheme: CurveScheme = "monotone",
    spacing: float | None = None,
    max_angle: float | None = None,
    step: float | None = None,
    size: int | None = None,
    workers: int | None = 1,
) -> tuple[Array, NDArray[np.int64]]:
    """Smooth many curves in one call, each exactly as `refine_curve` would.

    Parameters
    ----------
    points : array_like, shape (n, d)
        The points of all the curves, one curve after another.
    offsets : array_like of int, shape (n_curves + 1,)
        Curve ``i`` is ``points[offsets[i]:offsets[i + 1]]``, as in GeoArrow and
        `shapely.to_ragged_array`. They run from 0 to ``n`` and never decrease.
    levels, scheme, spacing, max_angle, step, size, workers
        As for `refine_curve`.
    closed : bool or array_like of bool, optional
        As for `refine_curve`, for all the curves or for each.
    corners : array_like of int or bool, optional
        As for `refine_curve`, counted over all of `points`.

    Returns
    -------
    points : ndarray, shape (m, d)
    offsets : ndarray of int64, shape (n_curves + 1,)

    Examples
    --------
    >>> import ppha
    >>> line, ring = [(0, 0), (1, 1)], [(0, 0), (1, 0), (1, 1), (0, 0)]
    >>> points, offsets = ppha.refine_curves(line + ring, [0, 2, 6], 2)
    >>> offsets.tolist()
    [0, 6, 19]
    """
    settings = _checks.curve_settings(levels, scheme, workers)
    curves = read_curves(points, offsets, closed, corners)
    return _refine(curves, settings, (spacing, max_angle), (step, size))


def _refine(
    curves: GivenCurves, settings: Settings, shaping: tuple[Any, Any], asked: tuple[Any, Any]
) -> tuple[Array, NDArray[np.int64]]:
    points, bounds, rings, sharp = curves
    spacing, max_angle, _ = checked = checked_shaping(*shaping)
    step = size = None
    if sampling := checked_sampling(*asked, None):
        sampling.check_size(curves, max_angle)
        step, size = sampling.step, sampling.size
    if step and max_angle is not None and not (settings.levels or spacing):
        raise ValueError("max_angle needs levels or a spacing to keep corners under step")

    if rings is not None and (settings.levels or spacing or step or size):
        points = with_exact_seams(points, bounds, rings)
    if step or size:  # a ring is measured all the way round, so its first point is added at its end
        added = (np.diff(bounds) > 1) & ~ends_meet(points, bounds) & (rings is not None and rings)
        rows = np.insert(np.arange(len(points)), bounds[1:][added], bounds[:-1][added])
        points, bounds = take_rows(points, rows), bounds + to_offsets(added)
        sharp = None if sharp is None else sharp[rows]

    if spacing is not None or max_angle is not None:
        points, bounds, sharp = refine_shaped(points, bounds, rings, sharp, settings, checked)
    elif settings.levels and (len(points) >= len(bounds) or (np.diff(bounds) >= 2).any()):
        pieces = Pieces(points, bounds, rings, sharp, settings)
        points, bounds, sharp = pieces.refine(), pieces.offsets, pieces.stops[:, 1]
    else:
        points, bounds = points.copy(), bounds.astype(np.int64)
    return resample(points, bounds, sharp, added, step, size) if step or size else (points, bounds)
