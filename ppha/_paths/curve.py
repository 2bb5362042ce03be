"""`Curve`: one smooth path. Pickles name this module."""

from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from .. import _kernel
from .._base.types import Array
from .._polylines.reading import read_points, read_stack
from . import pickles, queries, sampling
from .arguments import read_outline, require_room_for
from .fitting import fit, fit_plain, with_noise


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
    points : array_like of shape (n, d), or a Shapely line
        One finite point or more. Consecutive points count once if they are equal, or differ only
        by rounding. That means by at most 4e-15 of the largest coordinate, or 2e-7 in float32, and
        by less than a thousandth of the longest edge. They then share a station.
    closed : bool, optional
        Whether the curve is a ring. By default it is one if it has at least four points and the
        last equals the first. With True, a last point that misses the first by very little is moved
        onto it. The miss may be about 1e-8 of the edges beside it, or 3e-4 in float32.
    corners : array_like of int or bool, optional
        The indices, or a mask, of the points at which the curve may turn sharply.
    max_angle : float, optional
        A point at which the polyline turns by more than so many degrees is a corner too. With
        `noise`, it is each kink of the smoothed path that is so sharp.
    spacing : float, optional
        Pass through means of the polyline, about this far apart, and not through the points. Ends
        and corners stay exact. It cannot be given with `noise`, which suits noisy points better.
        A ring then starts at the mean or corner that is nearest along it to its first point.
    noise : float, array_like of shape (n,) or "auto", optional
        The standard deviation of each coordinate, for all the points or for each. The curve then
        passes near the points, by the rule of `smooth`, and so do its ends and corners. It needs no
        times, and the points may stand still or have gaps. "auto" finds only the part of the error
        that is new at each point: if the error drifts, as a GPS receiver's does, give its size.
        For an outline of pixels, give 0.3 of a pixel. In other points a long edge is taken for a
        gap in the readings, and is crossed with the headings at its ends. Fewer than 4 points are
        not smoothed, nor fewer than 8 with "auto".
    robust : bool, default False
        Ignore outliers. Without `noise`, it means ``noise="auto"``. A sharp tip of one or two
        points is taken for outliers too, unless `corners` or `max_angle` makes it a corner.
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
    second differences on the two sides of a point. docs/rules.md states it.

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

    A noisy drive along a straight road, with a long stop half way:

    >>> x = np.r_[0:100, [100] * 300, 101:201]
    >>> points = np.c_[x, 0 * x] + np.random.default_rng(0).normal(0, 0.3, (500, 2))
    >>> curve = ppha.Curve(points, noise="auto")
    >>> round(curve.length), round(curve.noise, 1)
    (200, 0.3)
    """

    __slots__ = ("__weakref__", "_fitted")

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
        noise: ArrayLike | Literal["auto"] | None = None,
        robust: bool = False,
    ) -> None:
        require_room_for(points)
        points = read_points(_kernel.paths.as_array_if_plain(points))
        is_unshaped = closed is None and corners is None and max_angle is None and spacing is None
        is_plain = is_unshaped and noise is None and robust is False
        fitted = fit_plain(points) if is_plain and tangents is None and dims is None else None
        if fitted is None:
            given = read_stack(points, closed, corners)
            if not len(given.points):
                raise ValueError(f"points must hold a point or more; got {given.points.shape}")
            outline = read_outline(given, spacing, max_angle, dims, tangents, is_batch=False)
            fitted = fit(with_noise(outline, noise, robust, is_batch=False))
        self._fitted = fitted

    @property
    def length(self) -> float:
        """The arc length from the first point to the last, or once round a ring."""
        return self._fitted.splines.length(0)

    @property
    def closed(self) -> bool:
        """Whether the curve is a ring."""
        return self._fitted.splines.is_ring(0)

    @property
    def stations(self) -> Array:
        """The arc length at each given point, as a read-only array.

        With `spacing` or `noise` the curve misses the points, and these are the arc lengths beside
        them. They never fall.
        """
        return self._fitted.stations

    @property
    def noise(self) -> float | None:
        """The noise that was given or estimated, or None if there was no `noise`.

        It is 0 if the points were not smoothed, and the median if each point had its own.
        """
        denoised = self._fitted.outline.denoised
        return None if denoised is None else float(denoised.noise[0])

    def __call__(self, s: ArrayLike, *, offset: ArrayLike = 0.0) -> Array:
        """Return the points at these arc lengths.

        Parameters
        ----------
        s : array_like
            Arc lengths from the first point, of any shape. A ring wraps, and an open curve goes on
            along its end tangents. A NaN or an infinity gives NaN.
        offset : array_like, default 0.0
            Step so far to the left of the curve, or to the right if it is negative. It broadcasts
            against `s`. Only a curve in the plane takes one. `project` is the way back.

        Returns
        -------
        ndarray, shape (..., d)
            The coordinates, and then the carried columns, which keep their values beyond an end.

        Examples
        --------
        >>> import ppha
        >>> ppha.Curve([(0, 0), (12, 0)])([0, 6, 15]).tolist()
        [[0.0, 0.0], [6.0, 0.0], [15.0, 0.0]]
        >>> ppha.Curve([(0, 0), (12, 0)])(6, offset=[2, -2]).tolist()
        [[6.0, 2.0], [6.0, -2.0]]
        """
        return queries.points(self._fitted, s, None, offset)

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
        return queries.tangents(self._fitted, s, None)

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
        return queries.curvatures(self._fitted, s, None)

    def sample(
        self,
        *,
        step: float | None = None,
        size: int | None = None,
        tolerance: float | None = None,
        start: float | None = None,
        stop: float | None = None,
    ) -> sampling.Samples:
        """Return points along the curve, with their arc lengths, tangents and curvatures.

        Give one of the first three arguments. The outputs start at the first point. They end at the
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
        start, stop : float, optional
            Sample only the part between these arc lengths, with both its ends. They default to 0
            and `length`. The part is cut off where an open curve ends. On a ring it may pass the
            seam, and ``s`` then goes on rising: a `stop` below `start` is taken on the next lap.
            The part must lie within a million laps of 0.

        Returns
        -------
        Samples
            A named tuple of ``points``, ``s``, ``tangent`` and ``curvature``.

        Examples
        --------
        >>> import ppha
        >>> ppha.Curve([(0, 0), (12, 0)]).sample(step=5).s.tolist()
        [0.0, 4.0, 8.0, 12.0]
        >>> ppha.Curve([(0, 0), (12, 0)]).sample(size=3, start=2, stop=6).s.tolist()
        [2.0, 4.0, 6.0]
        """
        way = sampling.read_sampling(step, size, tolerance)
        return sampling.sample(self._fitted, way, start, stop)[0]

    def project(
        self, points: ArrayLike, *, near: queries.Near = None, extend: bool = False
    ) -> Projection:
        """Find the curve's nearest point to each of these.

        Parameters
        ----------
        points : array_like, shape (..., dims)
            A point that is not finite gives NaN.
        near : array_like or "previous", optional
            An arc length for each point. The answer is then the point that is reached from there by
            getting ever closer, so it stays on its own branch where the curve crosses itself. One
            that is not finite gives NaN. With "previous" the points are a drive, in C order: the
            first is looked for everywhere, and each other starts from the last answer.
        extend : bool, default False
            Let an open curve go on along its end tangents, as it does when it is called.

        Returns
        -------
        s : scalar or ndarray
            The arc length of the nearest point, from 0 to `length` unless the curve is extended.
        offset : scalar or ndarray
            The distance to it. In the plane it is positive to the left of the curve, and negative
            to the right.

        Examples
        --------
        >>> import ppha
        >>> s, offset = ppha.Curve([(0, 0), (8, 0)]).project([(2, 1), (4, -3), (11, 4)])
        >>> s.round(9).tolist(), offset.tolist()
        ([2.0, 4.0, 8.0], [1.0, -3.0, 5.0])
        >>> print(*ppha.Curve([(0, 0), (8, 0)]).project((11, 4), extend=True))
        11.0 4.0
        """
        s, offsets = queries.project(self._fitted, points, None, near, extend)
        return Projection(s[()], offsets[()])

    def beziers(self, *, tolerance: float | None = None) -> Array:
        """Return the curve as cubic Bézier curves: exactly, or in few.

        Parameters
        ----------
        tolerance : float, optional
            Give few cubics, which lie within this distance of the curve, and the curve within it
            of them. They keep the ends and the corners, and have no kink elsewhere. They are never
            more than the exact ones, which a tolerance as small as rounding gives back.

        Returns
        -------
        ndarray, shape (m, 4, dims)
            Four control points for each cubic. Each cubic starts where the one before it ends.
            Without a tolerance, an edge has one to three cubics.

        Examples
        --------
        >>> import ppha
        >>> ppha.Curve([(0, 0), (3, 0)]).beziers().tolist()
        [[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 0.0]]]
        >>> parabola = ppha.Curve([(x / 100, (x / 100) ** 2) for x in range(-100, 100)])
        >>> len(parabola.beziers()), len(parabola.beziers(tolerance=0.001))
        (199, 1)
        """
        return queries.beziers(self._fitted, tolerance)[0]

    def __repr__(self) -> str:
        kind = "ring" if self.closed else "open"
        return f"<ppha.Curve: {len(self.stations)} points, {kind}, length {self.length:.6g}>"

    def __getstate__(self) -> dict[str, Any]:
        return pickles.state_of(self._fitted.outline)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._fitted = fit(pickles.outline_from(state), warns=False)
