"""`Curves`: a batch of smooth paths. Pickles name this module."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _kernel
from .._base import checks
from .._base.types import Array
from .._containers import unmasked
from .._polylines.reading import read_curves
from . import pickles, queries, sampling
from .arguments import read_outline, require_room_for
from .curve import Curve
from .fitted import read_only
from .fitting import fit, with_noise


class BatchProjection(NamedTuple):
    """What `Curves.project` returns."""

    s: Any
    offset: Any
    curve: Any


class BatchBeziers(NamedTuple):
    """What `Curves.beziers` returns. Curve ``i`` has ``controls[offsets[i]:offsets[i + 1]]``."""

    controls: Array
    offsets: Array


class Curves:
    """Many smooth paths, fitted and asked in one call. Each has the bits of its own `Curve`.

    ``len(curves)`` counts them, and ``curves[i]`` is one of them as a `Curve`. With a slice, an
    array of integers or a mask, ``curves[indices]`` is a smaller batch. Neither is fitted again:
    they share this batch's tables, and keep all of those in memory.

    Parameters
    ----------
    points : array_like, column or Shapely lines
        With `offsets`, the points of all the curves in shape (n, d). Without, a list of arrays of
        shape (n, d), one array of shape (batch, n, d), a column of lists from Arrow, Polars or
        pandas, or Shapely lines, as for `refine_curves`. A missing row is an empty curve.
    offsets : array_like of int, shape (n_curves + 1,), optional
        Curve ``i`` is ``points[offsets[i]:offsets[i + 1]]``. It may be empty.
    closed : bool or array_like of bool, optional
        As for `Curve`, for all the curves or for each.
    corners : array_like, optional
        With `offsets`, indices or a mask over all of `points`. Without, each curve's own indices
        or mask, or None.
    max_angle, spacing, robust, dims
        As for `Curve`.
    noise : float, array_like or "auto", optional
        As for `Curve`: one figure, one for each curve, or one for each point. Those for the points
        come in one line, or in a line for each curve. "auto" estimates each curve's own.
    tangents : array_like, shape (n_curves, 2, dims), optional
        Each curve's directions at its first point and at its last. NaN leaves an end free.
    workers : int, default 1
        The number of threads for fitting and for the questions, as for `refine`.

    See Also
    --------
    Curve : One path, and the rule.
    refine_curves : Smoother polylines, by subdivision.

    Examples
    --------
    >>> import ppha
    >>> curves = ppha.Curves([[(0, 0), (3, 4)], [(0, 0), (1, 0), (2, 0)]])
    >>> curves.length.tolist()
    [5.0, 2.0]
    >>> curves[1](0.5).tolist()
    [0.5, 0.0]
    """

    __slots__ = ("__weakref__", "_fitted", "_workers")

    def __init__(
        self,
        points: ArrayLike,
        offsets: ArrayLike | None = None,
        *,
        closed: ArrayLike | None = None,
        corners: Any = None,
        max_angle: float | None = None,
        spacing: float | None = None,
        tangents: Any = None,
        dims: int | None = None,
        noise: ArrayLike | Literal["auto"] | None = None,
        robust: bool = False,
        workers: int | None = 1,
    ) -> None:
        self._workers = checks.worker_count(workers)
        require_room_for(points)
        if offsets is None and isinstance(points, list):
            points = list(map(_kernel.paths.as_array_if_plain, points))
        given = read_curves(points, offsets, closed, corners, dims)
        outline = read_outline(given, spacing, max_angle, dims, tangents, is_batch=True)
        outline = with_noise(outline, noise, robust, is_batch=True, workers=self._workers)
        self._fitted = fit(outline, self._workers)

    @property
    def length(self) -> Array:
        """Each curve's arc length, as a read-only array."""
        return self._fitted.lengths

    @property
    def closed(self) -> Array:
        """Whether each curve is a ring."""
        return self._fitted.closed.copy()

    @property
    def stations(self) -> Array:
        """The arc length at each given point along its own curve, as a read-only array."""
        return self._fitted.stations

    @property
    def noise(self) -> Array | None:
        """Each curve's `Curve.noise`, as a read-only array, or None if there was no `noise`."""
        denoised = self._fitted.outline.denoised
        return None if denoised is None else read_only(denoised.noise)

    @property
    def offsets(self) -> Array:
        """Where each curve starts in `stations`, and the last one ends, as a read-only array."""
        return read_only(self._fitted.offsets.astype(np.int64, copy=False))

    def __len__(self) -> int:
        return self._fitted.splines.n_curves

    @overload
    def __getitem__(self, index: slice | list[int] | list[bool] | range | Array) -> "Curves": ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, index: SupportsIndex) -> Curve: ...
    def __getitem__(self, index: Any) -> "Curve | Curves":
        if type(index) is not int and _is_several(index):
            curves = Curves.__new__(Curves)
            curves._fitted = self._fitted.take(_read_several(index, len(self)))
            curves._workers = self._workers
            return curves
        n_curves = self._fitted.splines.n_curves
        number = index if type(index) is int else checks.integer(index, "the index of a curve")
        if not -n_curves <= number < n_curves:
            raise IndexError(f"index {number} is out of range for {len(self)} curve(s)")
        return self._curve(number % n_curves)

    def _curve(self, number: int) -> Curve:
        if self._fitted.splines.is_empty(number):
            raise ValueError(f"curve {number} has no points, and a Curve needs one")
        curve = Curve.__new__(Curve)
        curve._fitted = self._fitted.take(slice(number, number + 1))
        return curve

    def __iter__(self) -> Iterator[Curve]:
        return map(self._curve, range(len(self)))

    def __call__(self, s: ArrayLike, index: ArrayLike, *, offset: ArrayLike = 0.0) -> Array:
        """Return the points at these arc lengths, each on its own curve.

        Parameters
        ----------
        s, offset : array_like
            As for calling a `Curve`.
        index : array_like of int
            The curve of each arc length. It broadcasts against `s` and `offset`. A negative one is
            refused, since -1 often means "no match". An empty curve answers NaN.

        Returns
        -------
        ndarray, shape (..., d)

        Examples
        --------
        >>> import ppha
        >>> curves = ppha.Curves([[(0, 0), (8, 0)], [(0, 0), (0, 4)]])
        >>> curves(curves.length / 2, [0, 1]).tolist()
        [[4.0, 0.0], [0.0, 2.0]]
        >>> curves(1, [0, 1], offset=3).tolist()
        [[1.0, 3.0], [-3.0, 1.0]]
        """
        index = queries.read_index(index, len(self))
        return queries.points(self._fitted, s, index, offset, self._workers)

    def tangent(self, s: ArrayLike, index: ArrayLike) -> Array:
        """Return the unit tangents at these arc lengths, as `Curve.tangent` does.

        Parameters
        ----------
        s, index : array_like
            As for calling the batch.

        Returns
        -------
        ndarray, shape (..., dims)

        Examples
        --------
        >>> import ppha
        >>> ppha.Curves([[(0, 0), (8, 0)], [(0, 0), (0, 4)]]).tangent(1, [0, 1]).tolist()
        [[1.0, 0.0], [0.0, 1.0]]
        """
        index = queries.read_index(index, len(self))
        return queries.tangents(self._fitted, s, index, self._workers)

    def curvature(self, s: ArrayLike, index: ArrayLike) -> Any:
        """Return the curvatures at these arc lengths, as `Curve.curvature` does.

        Parameters
        ----------
        s, index : array_like
            As for calling the batch.

        Returns
        -------
        scalar or ndarray

        Examples
        --------
        >>> import ppha
        >>> curves = ppha.Curves([[(0, 0), (20, 0)], [(0, 0), (10, 0), (10, -10)]])
        >>> curves.curvature(curves.length / 2, [0, 1]).round(2).tolist()
        [0.0, -0.28]
        """
        index = queries.read_index(index, len(self))
        return queries.curvatures(self._fitted, s, index, self._workers)

    def project(
        self,
        points: ArrayLike,
        index: ArrayLike | None = None,
        *,
        near: queries.Near = None,
        extend: bool = False,
    ) -> BatchProjection:
        """Find the nearest point to each of these, on its own curve or on any.

        The first call builds a search tree for every curve, which the batch keeps.

        Parameters
        ----------
        points : array_like, shape (..., dims)
            A point that is not finite gives NaN.
        index : array_like of int, optional
            The curve of each point, as for calling the batch. Without it, each point goes to the
            nearest curve, and to the first of several that are equally near.
        near, extend
            As for `Curve.project`. They need an `index`. With ``near="previous"``, each point
            starts from the last answer on the same curve.

        Returns
        -------
        BatchProjection
            A named tuple of ``s``, ``offset`` and ``curve``. Without an `index`, ``curve`` is -1
            where the others are NaN.

        Examples
        --------
        >>> import ppha
        >>> lanes = ppha.Curves([[(0, 0), (8, 0)], [(0, 4), (8, 4)]])
        >>> s, offset, curve = lanes.project([(2, 1), (4, 3)])
        >>> s.round(9).tolist(), offset.tolist(), curve.tolist()
        ([2.0, 4.0], [1.0, -1.0], [0, 1])
        >>> lanes.project([(2, 1), (4, 3)], 0).offset.tolist()
        [1.0, 3.0]
        """
        if index is not None:
            index = queries.read_index(index, len(self))
            s, offsets = queries.project(self._fitted, points, index, near, extend, self._workers)
            curves = np.empty(s.shape, np.int64)
            curves[...] = index
        elif near is not None or checks.flag(extend, "extend"):
            raise ValueError("near and extend need an index, which names the curve of each point")
        else:
            s, offsets, curves = queries.locate(self._fitted, points, self._workers)
        return BatchProjection(s[()], offsets[()], curves[()])

    def beziers(self, *, tolerance: float | None = None) -> BatchBeziers:
        """Return every curve as cubic Bézier curves, as `Curve.beziers` does.

        Parameters
        ----------
        tolerance : float, optional
            As for `Curve.beziers`.

        Returns
        -------
        BatchBeziers
            A named tuple of ``controls``, in shape (m, 4, dims), and ``offsets``. Curve ``i`` has
            the cubics ``offsets[i]:offsets[i + 1]``.

        Examples
        --------
        >>> import ppha
        >>> controls, offsets = ppha.Curves([[(0, 0), (3, 0)], [(0, 0), (0, 6)]]).beziers()
        >>> controls[1].tolist(), offsets.tolist()
        ([[0.0, 0.0], [0.0, 2.0], [0.0, 4.0], [0.0, 6.0]], [0, 1, 2])
        """
        controls, offsets = queries.beziers(self._fitted, tolerance, self._workers)
        return BatchBeziers(controls, offsets.astype(np.int64, copy=False))

    def sample(
        self,
        *,
        step: float | None = None,
        size: int | None = None,
        tolerance: float | None = None,
        start: ArrayLike | None = None,
        stop: ArrayLike | None = None,
    ) -> sampling.BatchSamples:
        """Sample every curve, as `Curve.sample` does. An empty curve gives no output.

        Parameters
        ----------
        step, size, tolerance
            As for `Curve.sample`. Give one of them.
        start, stop : float or array_like, optional
            As for `Curve.sample`, for all the curves or for each.

        Returns
        -------
        BatchSamples
            A named tuple of ``points``, ``s``, ``tangent``, ``curvature`` and ``offsets``. Curve
            ``i`` has the rows ``offsets[i]:offsets[i + 1]``.

        Examples
        --------
        >>> import ppha
        >>> samples = ppha.Curves([[(0, 0), (3, 4)], [(0, 0), (2, 0)]]).sample(step=2.5)
        >>> samples.s.tolist(), samples.offsets.tolist()
        ([0.0, 2.5, 5.0, 0.0, 2.0], [0, 3, 5])
        """
        way = sampling.read_sampling(step, size, tolerance)
        samples, offsets = sampling.sample(self._fitted, way, start, stop, self._workers)
        return sampling.BatchSamples(*samples, offsets.astype(np.int64, copy=False))

    def __repr__(self) -> str:
        return f"<ppha.Curves: {len(self)} curve(s), {self._fitted.offsets[-1]} points>"

    def __getstate__(self) -> dict[str, Any]:
        return {**pickles.state_of(self._fitted.outline), "workers": self._workers}

    def __setstate__(self, state: dict[str, Any]) -> None:
        outline = pickles.outline_from(state)
        self._workers = state["workers"]
        self._fitted = fit(outline, self._workers, warns=False)


def _is_several(index: Any) -> bool:
    if isinstance(index, (slice, list, range)):
        return True
    return hasattr(index, "__array__") and np.ndim(index) > 0


def _read_several(index: Any, n_curves: int) -> Array:
    """Return the numbers of the curves that a slice, some integers or a mask chooses."""
    if isinstance(index, slice):
        return np.arange(*index.indices(n_curves), dtype=np.intp)
    chosen = unmasked(index, "the indices of curves")
    if chosen.ndim != 1:
        raise ValueError(f"the indices of curves must be one-dimensional; got shape {chosen.shape}")
    if chosen.dtype == bool:
        if len(chosen) != n_curves:
            raise IndexError(f"a mask must have a flag for each curve; got {len(chosen)}")
        return np.flatnonzero(chosen)
    if chosen.size and chosen.dtype.kind not in "iu":
        raise TypeError(f"the indices of curves must be integers or a mask; got {chosen.dtype}")
    for number in map(int, (chosen.min(), chosen.max()) if chosen.size else ()):
        if not -n_curves <= number < n_curves:
            raise IndexError(f"index {number} is out of range for {n_curves} curve(s)")
    numbers = chosen.astype(np.intp)
    numbers[numbers < 0] += n_curves
    return numbers
