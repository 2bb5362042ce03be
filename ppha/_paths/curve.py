"""`Curve`: one smooth path. Pickles name this module."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _kernel
from .._base.types import Array
from .._engine.memory import require_room
from .._polylines.reading import read_points, read_stack
from . import pickles, sampling
from .arguments import read_outline, real_array, require_room_for, warn_of_near_repeats
from .carried import carried_values
from .fitting import FLOAT, Fitted, fit, fit_plain, read_only, unit_vectors

_PROJECTIONS_PER_CALL = 1 << 14  # Ctrl-C is seen between calls
_BESIDE_CORNER = 2.0**-40  # of the length: more than rounding, and less than any edge that matters


class Projection(NamedTuple):
    """What `Curve.project` returns."""

    s: Any
    offset: Any


class Curve:
    """A smooth path through points, with its position, tangent and curvature by arc length.

    The points may be spaced unevenly. The curve is a cubic spline whose bends do not leak into a
    long edge or a straight. It is immutable, and it computes and returns float64.

    Parameters
    ----------
    points : array_like, shape (n, d)
        One finite point or more. Consecutive equal points count once. If they differ only by
        rounding, the curve kinks there, and a warning says so.
    closed : bool, optional
        Whether the curve is a ring. By default it is one if it has at least four points and the
        last equals the first.
    corners : array_like of int or bool, optional
        The indices, or a mask, of the points at which the curve may turn sharply.
    max_angle : float, optional
        A point at which the polyline turns by more than so many degrees is a corner too.
    spacing : float, optional
        Pass through means of the polyline, about this far apart, and not through the points. Ends
        and corners stay exact. Noisy points need it.
    tangents : pair of array_like or None, optional
        The directions at the first point and at the last, of any size. None leaves an end free.
        A ring takes none.
    dims : int, optional
        How many leading columns are coordinates. By default all are. The others are carried along,
        as `interp` with ``monotone=True`` gives them over `stations`.

    See Also
    --------
    Curves : The same for a batch.
    refine_curve : A smoother polyline, by subdivision.

    Notes
    -----
    The rule is ppha's own, and is not in the paper [1]_. It borrows the paper's comparison of the
    second differences on the two sides of a point. docs/paths.md states it.

    References
    ----------
    .. [1] S. Amat, K. Dadourian and J. Liandrat, "On a C2-nonlinear subdivision scheme avoiding
       Gibbs oscillations", arXiv:0812.2562.

    Examples
    --------
    >>> import numpy as np
    >>> import ppha
    >>> angles = np.radians([0, 10, 30, 40, 60, 70, 90])
    >>> curve = ppha.Curve(50 * np.c_[np.cos(angles), np.sin(angles)])
    >>> round(curve.length, 1)
    78.5
    >>> curve(curve.length / 2).round(1).tolist()
    [35.4, 35.4]
    >>> curve.curvature([20, 40, 60]).round(3).tolist()
    [0.02, 0.02, 0.02]
    """

    __slots__ = ("__weakref__", "_block", "_fitted", "_index", "_number", "_tree")

    def __init__(
        self,
        points: ArrayLike,
        *,
        closed: bool | None = None,
        corners: ArrayLike | None = None,
        max_angle: float | None = None,
        spacing: float | None = None,
        tangents: Any = None,
        dims: int | None = None,
    ) -> None:
        require_room_for(points)
        points = read_points(_kernel.paths.as_array_if_plain(points))
        is_unshaped = closed is None and corners is None and max_angle is None and spacing is None
        fitted = fit_plain(points) if is_unshaped and tangents is None and dims is None else None
        if fitted is None:
            given = read_stack(points, closed, corners)
            if not len(given.points):
                raise ValueError(f"points must hold a point or more; got {given.points.shape}")
            fitted = fit(read_outline(given, spacing, max_angle, dims, tangents, is_batch=False))
        warn_of_near_repeats(fitted)
        self._adopt(fitted, 0)

    def _adopt(self, fitted: Fitted, index: int) -> None:
        """Become one curve of a batch."""
        self._fitted = fitted
        self._index = index  # in the batch
        self._block = fitted.block_of(index)
        self._number = index - self._block.first  # in the block
        self._tree: Array | None = None  # made by the first call of `project`

    @property
    def length(self) -> float:
        """The arc length from the first point to the last, or once round a ring."""
        return float(self._fitted.lengths[self._index])

    @property
    def closed(self) -> bool:
        """Whether the curve is a ring."""
        return bool(self._fitted.outline.closed[self._index])

    @property
    def stations(self) -> Array:
        """The arc length at each given point, as a read-only array.

        With `spacing` the curve misses the points, and these are the arc lengths beside them.
        """
        first, stop = self._fitted.outline.given.offsets[self._index : self._index + 2]
        return read_only(self._fitted.stations[first:stop])

    def __call__(self, s: ArrayLike) -> Array:
        """Return the points at these arc lengths.

        Parameters
        ----------
        s : array_like
            Arc lengths from the first point, of any shape. A ring wraps, and an open curve goes on
            along its end tangents. A NaN or an infinity gives NaN.

        Returns
        -------
        ndarray, shape (..., d)
            The coordinates, and then the carried columns, which keep their values beyond an end.

        Examples
        --------
        >>> import ppha
        >>> ppha.Curve([(0, 0), (12, 0)])([0, 6, 15]).tolist()
        [[0.0, 0.0], [6.0, 0.0], [15.0, 0.0]]
        """
        outline = self._fitted.outline
        width = outline.width
        line, shape = _read_arc_lengths(s, width)
        points = np.empty((len(line), width))
        self._evaluate(line, points=points)
        if width > outline.dims:
            points[:, outline.dims :] = carried_values(self._fitted, self._index, line)
        return points.reshape(*shape, width)

    def tangent(self, s: ArrayLike) -> Array:
        """Return the unit tangents at these arc lengths.

        Parameters
        ----------
        s : array_like
            As for calling the curve.

        Returns
        -------
        ndarray, shape (..., dims)
            At a corner or a cusp it is the tangent that leaves. A curve of no length gives zeros.

        Examples
        --------
        >>> import ppha
        >>> ppha.Curve([(0, 0), (4, 0), (4, 4)], corners=[1]).tangent([2, 4]).tolist()
        [[1.0, 0.0], [0.0, 1.0]]
        """
        dims = self._fitted.outline.dims
        line, shape = _read_arc_lengths(s, dims)
        tangents = np.empty((len(line), dims))
        self._evaluate(line, tangents=tangents)
        return tangents.reshape(*shape, dims)

    def curvature(self, s: ArrayLike) -> Any:
        """Return the curvatures at these arc lengths.

        Parameters
        ----------
        s : array_like
            As for calling the curve.

        Returns
        -------
        scalar or ndarray
            The inverse of the radius. In the plane it is positive in a turn to the left, and
            negative in a turn to the right. In other dimensions it is never negative. At a corner
            it is that of the side that leaves, and at a cusp it is infinite.

        Examples
        --------
        >>> import ppha
        >>> curve = ppha.Curve([(0, 0), (10, 0), (10, -10)])
        >>> print(curve.curvature(curve.stations[1]).round(2))
        -0.28
        """
        line, shape = _read_arc_lengths(s, 1)
        curvatures = np.empty(len(line))
        self._evaluate(line, curvatures=curvatures)
        return curvatures.reshape(shape)[()]

    def sample(
        self, *, step: float | None = None, size: int | None = None, tolerance: float | None = None
    ) -> sampling.Samples:
        """Return points along the whole curve, with their arc lengths, tangents and curvatures.

        Give one of the three arguments. The outputs start at the first point. They end at the
        last, but a ring repeats its first point only if the input did.

        Parameters
        ----------
        step : float, optional
            Go from each end or corner to the next in the fewest equal steps no longer than this.
        size : int, optional
            Give so many outputs, in equal steps. It is refused if `corners` or `max_angle` was
            given, since it could not keep the corners.
        tolerance : float, optional
            Give about the fewest outputs whose polyline stays within this distance of the curve.
            Ends and corners are kept.

        Returns
        -------
        Samples
            A named tuple of ``points``, ``s``, ``tangent`` and ``curvature``.

        Examples
        --------
        >>> import ppha
        >>> ppha.Curve([(0, 0), (12, 0)]).sample(step=5).s.tolist()
        [0.0, 4.0, 8.0, 12.0]
        """
        return sampling.sample_one(self._fitted, self._block, self._index, step, size, tolerance)

    def project(self, points: ArrayLike) -> Projection:
        """Find the curve's nearest point to each of these.

        Parameters
        ----------
        points : array_like, shape (..., dims)
            A point that is not finite gives NaN.

        Returns
        -------
        s : scalar or ndarray
            The arc length of the nearest point, from 0 to `length`.
        offset : scalar or ndarray
            The distance to it. In the plane it is positive to the left of the curve, and negative
            to the right.

        Examples
        --------
        >>> import ppha
        >>> s, offset = ppha.Curve([(0, 0), (8, 0)]).project([(2, 1), (4, -3), (11, 4)])
        >>> s.round(9).tolist(), offset.tolist()
        ([2.0, 4.0, 8.0], [1.0, -3.0, 5.0])
        """
        dims, data = self._fitted.outline.dims, real_array(points, "points")
        if data.shape[-1:] != (dims,):
            raise ValueError(f"points must have shape (..., {dims}); got {data.shape}")
        shape = data.shape[:-1]
        require_room((math.prod(shape), dims + 2), FLOAT)
        queries = _packed(data).reshape(-1, dims)
        s, offsets = np.empty(len(queries)), np.empty(len(queries))
        if self._tree is None:
            self._tree = self._block.splines.search_tree(self._number)
        for first in range(0, len(queries), _PROJECTIONS_PER_CALL):
            rows = slice(first, first + _PROJECTIONS_PER_CALL)
            self._block.splines.project(self._number, self._tree, queries[rows], s[rows])
            offsets[rows] = self._offsets(queries[rows], s[rows])
        return Projection(s.reshape(shape)[()], offsets.reshape(shape)[()])

    def beziers(self) -> Array:
        """Return the curve exactly, as cubic Bézier curves.

        Returns
        -------
        ndarray, shape (m, 4, dims)
            Four control points for each cubic. An edge has one to three cubics, and each cubic
            starts where the one before it ends.

        Examples
        --------
        >>> import ppha
        >>> ppha.Curve([(0, 0), (3, 0)]).beziers().tolist()
        [[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 0.0]]]
        """
        return self._block.splines.beziers(self._number)

    def __repr__(self) -> str:
        kind = "ring" if self.closed else "open"
        return f"<ppha.Curve: {len(self.stations)} points, {kind}, length {self.length:.6g}>"

    def __getstate__(self) -> dict[str, Any]:
        return pickles.state_of(self._fitted.outline.part(slice(self._index, self._index + 1)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._adopt(fit(pickles.outline_from(state)), 0)

    def _evaluate(
        self,
        s: Array,
        points: Array | None = None,
        tangents: Array | None = None,
        curvatures: Array | None = None,
    ) -> None:
        offsets = np.array((0, len(s)), np.intp)
        self._block.splines.evaluate(self._number, offsets, s, points, tangents, curvatures)

    def _offsets(self, queries: Array, s: Array) -> Array:
        """Return the distances of points from their nearest, which are at these arc lengths."""
        nearest = np.empty_like(queries)
        self._evaluate(s, points=nearest)
        away, distances = unit_vectors(queries - nearest)
        if queries.shape[1] != 2:
            return distances
        # Outside a sharp corner, either tangent alone could put a point on the wrong side.
        beside = _BESIDE_CORNER * self.length
        along = self.tangent(s - beside) + self.tangent(s + beside)
        is_right = along[:, 0] * away[:, 1] < along[:, 1] * away[:, 0]
        return np.where(is_right, -distances, distances)


def _packed(data: Array) -> Array:
    """Return the numbers as the kernel reads them: aligned float64, in C order."""
    return np.ascontiguousarray(data if data.flags.aligned else data.copy(), FLOAT)


def _read_arc_lengths(s: ArrayLike, width: int) -> tuple[Array, tuple[int, ...]]:
    """Return them as one line, and their shape. The result will have so many numbers for each."""
    data = real_array(s, "s")
    require_room((*data.shape, width), FLOAT)
    return _packed(data).ravel(), data.shape
