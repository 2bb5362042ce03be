"""`refine_curve` and `refine_curves`: the entry points for polylines and rings."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks
from ._containers import unmasked, unmasked_samples
from ._engine.calls import native
from ._engine.gaps import first_non_finite
from ._engine.pieces import Pieces
from ._types import Array, CurveScheme, Settings


def refine_curve(
    points: ArrayLike,
    levels: int = 1,
    *,
    closed: bool | None = None,
    corners: ArrayLike | None = None,
    scheme: CurveScheme = "monotone",
    workers: int | None = 1,
) -> Array:
    """Smooth one polyline or ring.

    Parameters
    ----------
    points : array_like, shape (n, d)
        Finite coordinates. Each column is refined on its own; dtypes are as for `refine`.
    levels : int, default 1
        How many times to subdivide. 0 returns a copy.
    closed : bool, optional
        Whether the curve is a ring. By default it is one if it has at least four points and the
        last equals the first. A ring's result repeats its first point if the input did.
    corners : array_like of int or bool, optional
        Indices, or a mask, of the vertices that are kept exactly and stay sharp. The result for
        a ring with corners starts at its first corner.
    scheme : {"monotone", "ppha", "linear", "chaikin", "pph", "four-point"}, default "monotone"
        The subdivision rule. The last two interpolate: the result holds every vertex.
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
    settings = _checks.curve_settings(levels, scheme, workers)
    data, dtype = _points(points)
    rings = None if closed is None else np.array([_checks.flag(closed, "closed")])
    return _refine(data, dtype, np.array([0, len(data)], np.intp), rings, corners, settings)[0]


def refine_curves(
    points: ArrayLike,
    offsets: ArrayLike,
    levels: int = 1,
    *,
    closed: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    scheme: CurveScheme = "monotone",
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
    levels, scheme, workers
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
    data, dtype = _points(points)
    bounds = _checks.offsets(unmasked(offsets, "offsets"), len(data))
    rings = None if closed is None else _checks.closed(unmasked(closed, "closed"), len(bounds) - 1)
    return _refine(data, dtype, bounds, rings, corners, settings)


def _points(points: ArrayLike) -> tuple[Array, np.dtype[Any]]:
    data, dtype = unmasked_samples(points, "points")
    if data.ndim != 2 or data.shape[1] == 0:
        raise ValueError(f"points must have shape (n, d) with d >= 1; got {data.shape}")
    return data, dtype


def _refine(
    data: Array,
    dtype: np.dtype[Any],
    bounds: Array,
    rings: Array | None,
    corners: ArrayLike | None,
    settings: Settings,
) -> tuple[Array, NDArray[np.int64]]:
    sharp = None if corners is None else _checks.corners(unmasked(corners, "corners"), len(data))
    place = first_non_finite(data)
    if place is not None:
        curve = np.searchsorted(bounds, place[0], "right") - 1
        raise ValueError(
            f"points must be finite; got {data[place]} in curve {curve}, "
            f"vertex {place[0] - bounds[curve]}"
        )

    has_an_edge = len(data) >= len(bounds) or (np.diff(bounds) >= 2).any()
    if settings.levels == 0 or not has_an_edge:
        return data.astype(dtype, order="C"), bounds.astype(np.int64)
    pieces = Pieces(native(data, dtype), bounds, rings, sharp, settings)
    return pieces.refine(), pieces.offsets
