"""`refine_curve` and `refine_curves`: the entry points for polylines and rings."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import checks
from .._base.types import Array, CurveScheme, Settings
from .._engine import blocks
from .._kernel import layout
from .._polylines.ragged import Polylines, n_real_columns
from .._polylines.reading import gather_curves, read_points, read_stack, require_finite
from .._polylines.rings import with_exact_seams
from .options import CurveOptions, checked_options
from .refining import Layout, refine_piece
from .resampling import resample, resample_short
from .shaped import refine_shaped


def refine_curve(
    points: ArrayLike,
    levels: int | None = 1,
    *,
    closed: bool | None = None,
    corners: ArrayLike | None = None,
    scheme: CurveScheme = "monotone",
    spacing: float | None = None,
    max_angle: float | None = None,
    step: float | None = None,
    size: int | None = None,
    tolerance: float | None = None,
    dims: int | None = None,
    workers: int | None = 1,
) -> Array:
    """Smooth one polyline or ring, or a stack of them, and resample it if asked.

    Parameters
    ----------
    points : array_like, shape (n, d) or (..., n, d)
        Finite points, one to a row. Leading axes hold a stack of curves, which share all the
        options. float32 and complex points keep their dtype, and integers give float64.
    levels : int or None, default 1
        How many times to subdivide. Each level doubles the points. With 0 the curve is not
        smoothed. None means the limit curve, which endless levels would give. It needs `step`,
        `size` or `tolerance`. A ring with no corner then starts at the point that belongs to its
        first vertex, or with `spacing` to the nearest mean. At a fixed number of levels it starts
        up to half an edge earlier, unless the scheme passes through the vertices.
    closed : bool, optional
        Whether the curve is a ring. By default it is one if it has at least four points and the
        last equals the first. A ring's result repeats its first point if the input did. With
        True, a last point that differs from the first only by rounding counts as a repeat, as
        points that are made from angles need.
    corners : array_like of int or bool, optional
        The vertices that are kept exactly and stay sharp, as indices or as a mask. A smoothed ring
        with corners starts at its first corner. A point that is given twice in a row also makes a
        sharp turn, but counts only once with `spacing` or `max_angle`.
    scheme : str, default "monotone"
        Use ``"vector"`` for evenly spaced points of a smooth curve, and ``"through"`` to pass
        through every vertex. The schemes of `refine` take each column on its own.
    spacing : float, optional
        First replace the vertices by means of the curve, taken about this far apart. Detail that
        is smaller than this is smoothed away.
    max_angle : float, optional
        A vertex at which the curve turns by more than so many degrees is a corner.
    step : float, optional
        Resample the smoothed curve. Each piece between its ends and corners is cut into the fewest
        equal steps that are no longer than this. A piece that is longer than a whole number of
        steps only by the rounding of its ends gets no extra step, but at most a hundredth of a step
        is forgiven. With `max_angle`, it needs a `spacing`, or `levels` other than 0.
    size : int, optional
        Resample the smoothed curve to so many points, at equal steps. There can be no corners.
    tolerance : float, optional
        Return few points, whose polyline stays within this distance of the smoothed curve. Ends
        and corners are kept. Give at most one of `step`, `size` and `tolerance`. With
        ``levels=None``, it must be at least 16 rounding errors of the largest coordinate.
    dims : int, optional
        How many leading columns are coordinates. Lengths and angles take in only those. The other
        columns are carried along, and stay within the range of their neighbours. By default
        `spacing` and `max_angle` take in two columns, and everything else takes in all.
    workers : int, default 1
        The most threads to use. -1 means one for each CPU.

    Returns
    -------
    ndarray, shape (m, d) or (..., m, d)
        Without resampling, each edge gives ``2**levels`` points. An open curve's two ends and any
        corners come on top of those. Under a scheme that passes through the vertices, only the
        last point does.

    Raises
    ------
    ValueError
        If the curves of a stack could get different numbers of points.

    Warns
    -----
    UserWarning
        If `step` or `size` asks for more than four outputs for each refined point, at one level
        or more. The outputs then show the kinks of the refined polyline. Use ``levels=None``.
        Also if `spacing` makes a loop of the jitter at a stop. Use `Curve` with `noise`.

    See Also
    --------
    refine_curves : The same for many curves of different lengths.
    Curve : A path through unevenly spaced points, with its tangent and curvature.
    refine_geometry : Smooth Shapely geometry, and keep it valid.

    References
    ----------
    .. [1] S. Amat, K. Dadourian and J. Liandrat, "On a C2-nonlinear subdivision scheme avoiding
       Gibbs oscillations", arXiv:0812.2562. Its scheme is ``"ppha"``. The schemes ``"monotone"``,
       ``"vector"`` and ``"through"`` are this library's own.

    Examples
    --------
    >>> import ppha
    >>> bend = [(0, 0), (4, 0), (4, 4)]
    >>> ppha.refine_curve(bend, corners=[1]).tolist()
    [[0.0, 0.0], [1.0, 0.0], [3.0, 0.0], [4.0, 0.0], [4.0, 1.0], [4.0, 3.0], [4.0, 4.0]]

    Take 50 points along the limit curve of each of three curves:

    >>> ppha.refine_curve([bend, bend, bend], None, size=50).shape
    (3, 50, 2)
    """
    data = read_points(points, may_be_stacked=True)
    is_unshaped = corners is None and spacing is None and max_angle is None and dims is None
    if is_unshaped and step is None and tolerance is None and levels is not None:
        settings = checks.curve_settings(levels, scheme, workers)
        if (result := _refine_short(data, settings, closed, size)) is not None:
            return result

    n_workers, width = checks.worker_count(workers), n_real_columns(data)
    options = checked_options(
        levels, scheme, spacing, max_angle, step, size, tolerance, dims, n_workers, width
    )
    if data.ndim == 2:
        return _refine(read_stack(data, closed, corners), options)[0]
    return _refine_stack(data, closed, corners, options)


@overload
def refine_curves(
    points: Iterable[ArrayLike],
    offsets: None = None,
    levels: int | None = 1,
    *,
    closed: ArrayLike | None = None,
    corners: Iterable[ArrayLike | None] | None = None,
    scheme: CurveScheme = "monotone",
    spacing: float | None = None,
    max_angle: float | None = None,
    step: float | None = None,
    size: int | None = None,
    tolerance: float | None = None,
    dims: int | None = None,
    workers: int | None = 1,
) -> list[Array]: ...


@overload
def refine_curves(
    points: ArrayLike,
    offsets: ArrayLike,
    levels: int | None = 1,
    *,
    closed: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    scheme: CurveScheme = "monotone",
    spacing: float | None = None,
    max_angle: float | None = None,
    step: float | None = None,
    size: int | None = None,
    tolerance: float | None = None,
    dims: int | None = None,
    workers: int | None = 1,
) -> tuple[Array, NDArray[np.int64]]: ...


def refine_curves(
    points: ArrayLike | Iterable[ArrayLike],
    offsets: ArrayLike | None = None,
    levels: int | None = 1,
    *,
    closed: ArrayLike | None = None,
    corners: ArrayLike | Iterable[ArrayLike | None] | None = None,
    scheme: CurveScheme = "monotone",
    spacing: float | None = None,
    max_angle: float | None = None,
    step: float | None = None,
    size: int | None = None,
    tolerance: float | None = None,
    dims: int | None = None,
    workers: int | None = 1,
) -> list[Array] | tuple[Array, NDArray[np.int64]]:
    """Smooth many curves in one call, each exactly as `refine_curve` would.

    Parameters
    ----------
    points : sequence of array_like, column, Shapely lines, or array_like of shape (n, d)
        Without `offsets`, the curves, each of shape (n, d) with its own n. They are converted to
        one dtype. With `offsets`, the points of all the curves, one curve after another.

        A column is a list array of Arrow, or a series of Polars or pandas that holds one. Each of
        its rows is a list of points, which are lists or structs of numbers. It needs the extra
        ``ppha[arrow]``. Shapely's lines may be in a list, an array or a GeoSeries. They give x, y
        and any z, but no M. In both forms, a missing row is an empty curve.
    offsets : array_like of int, shape (n_curves + 1,), optional
        Curve ``i`` is ``points[offsets[i]:offsets[i + 1]]``, as in GeoArrow and
        `shapely.to_ragged_array`. The offsets run from 0 to ``n`` and never decrease.
    levels, scheme, spacing, max_angle, step, size, tolerance, dims, workers
        As for `refine_curve`.
    closed : bool or array_like of bool, optional
        Whether the curves are rings: one flag for all, or one for each. The default is that of
        `refine_curve`.
    corners : optional
        The vertices that stay sharp. Without `offsets`, give indices, a mask or None for each
        curve. With `offsets`, give indices or a mask over all of `points`.

    Returns
    -------
    list of ndarray
        Without `offsets`, the curves. They are views of one array.
    points, offsets : ndarray of shape (m, d), and ndarray of int64
        With `offsets`, the new points and their offsets.

    Warns
    -----
    UserWarning
        If `size` is given and a curve is empty, as that curve stays empty. Also as for
        `refine_curve`.

    See Also
    --------
    refine_curve : One curve, or a stack of curves of equal length.
    Curves : Paths through unevenly spaced points, with their tangents and curvatures.

    Examples
    --------
    >>> import ppha
    >>> line, ring = [(0, 0), (1, 1)], [(0, 0), (1, 0), (1, 1), (0, 0)]
    >>> [len(curve) for curve in ppha.refine_curves([line, ring], levels=2)]
    [6, 13]
    >>> points, offsets = ppha.refine_curves(line + ring, [0, 2, 6], 2)
    >>> offsets.tolist()
    [0, 6, 19]
    """
    if isinstance(offsets, (int, np.integer)):
        raise TypeError(
            f"offsets, the second argument, must be an array or None; got {offsets!r}. "
            f"If that is the number of levels, write levels={offsets}"
        )
    curves = gather_curves(points, offsets, closed, corners, dims)
    n_workers = checks.worker_count(workers)
    width = curves.width if len(curves.points) else None  # with no point, any `dims` will do
    options = checked_options(
        levels, scheme, spacing, max_angle, step, size, tolerance, dims, n_workers, width
    )
    if not options.measures_all_points:
        require_finite(curves)
    result, bounds = _refine(curves, options)
    if offsets is None:
        return [result[start:stop] for start, stop in pairwise(bounds.tolist())]
    return result, bounds


def _refine(curves: Polylines, options: CurveOptions) -> tuple[Array, NDArray[np.int64]]:
    """Return the new points and their offsets."""
    if options.sampling is not None:
        return resample(curves, options, options.sampling)
    points, offsets, settings = curves.points, curves.offsets, options.settings
    if options.is_shaped:
        return refine_shaped(curves, settings, options.shaping)
    has_edge = len(points) >= len(offsets) or (curves.sizes > 1).any()
    if not (settings.levels and has_edge):
        return points.copy(), offsets.astype(np.int64)
    if curves.closed is not None:
        curves = curves._replace(points=with_exact_seams(points, offsets, curves.closed))
    plan = Layout(curves, settings, dims=options.shaping.dims)
    return plan.refine(), plan.offsets


def _refine_short(points: Array, settings: Settings, closed: Any, size: Any) -> Array | None:
    """Take a short cut for one short, real curve. Return None if it must go the long way."""
    is_short = points.ndim == 2 and points.size <= blocks.ONE_BLOCK >> settings.levels
    if not (is_short and len(points) > 1):
        return None
    if closed is not None:
        closed = checks.flag(closed, "closed")
    if size is not None and not (type(size) is int and 2 <= size <= blocks.ONE_BLOCK):
        return None
    if not layout.is_packed_and_finite(points):
        points = np.ascontiguousarray(points)
        if not layout.is_packed_and_finite(points):
            return None
    if size is not None:
        return resample_short(points, closed, settings, size)
    return refine_piece(points, closed, settings) if settings.levels else points.copy()


def _refine_stack(stack: Array, closed: Any, corners: Any, options: CurveOptions) -> Array:
    """Refine curves of shape (..., n, d), which must all get the same number of points."""
    _refuse_uneven_options(options)
    *batch_shape, n_points, n_columns = stack.shape
    if 0 in batch_shape:  # one open curve tells how long the results would be
        example = np.arange(n_points, dtype=stack.real.dtype)[:, None].repeat(n_columns, 1)
        curve = _refine(read_stack(example.astype(stack.dtype), closed, corners), options)[0]
        return np.empty((*batch_shape, *curve.shape), stack.dtype)

    points, offsets = _refine(read_stack(stack, closed, corners), options)
    counts = np.diff(offsets)
    if (is_uneven := counts != counts[0]).any():
        other = is_uneven.argmax()
        remedy = "" if closed else "say with closed=False that none is a ring, "
        raise ValueError(
            f"curves 0 and {other} of the stack get {counts[0]} and {counts[other]} points, as "
            f"only one of them ends where it starts; {remedy}give size, or use refine_curves"
        )
    return points.reshape(*batch_shape, counts[0], n_columns)


def _refuse_uneven_options(options: CurveOptions) -> None:
    """Refuse the options under which a curve's shape decides its number of points."""
    sampling, shaping = options.sampling, options.shaping
    if sampling is None:
        uneven = {"spacing": shaping.spacing, "max_angle": shaping.max_angle}
    else:
        uneven = {"step": sampling.step, "tolerance": sampling.tolerance}
    for name, value in uneven.items():
        if value is not None:
            raise ValueError(
                f"with {name}, the curves of a stack could get different numbers of points; "
                "use refine_curves, which returns a list, or resample them with size"
            )
