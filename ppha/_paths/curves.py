"""`Curves`: a batch of smooth paths. Pickles name this module."""

from collections.abc import Iterator
from typing import Any

from numpy.typing import ArrayLike

from .. import _kernel
from .._base import checks
from .._base.types import Array
from .._polylines.reading import read_curves
from . import pickles, sampling
from .arguments import read_outline, require_room_for, warn_of_near_repeats
from .curve import Curve
from .fitting import fit, read_only


class Curves:
    """Many smooth paths, fitted and sampled in one call. Each has the bits of its own `Curve`.

    ``len(curves)`` counts them, and ``curves[i]`` is one of them as a `Curve`.

    Parameters
    ----------
    points : array_like
        With `offsets`, the points of all the curves in shape (n, d). Without, a list of arrays of
        shape (n, d), or one array of shape (batch, n, d).
    offsets : array_like of int, shape (n_curves + 1,), optional
        Curve ``i`` is ``points[offsets[i]:offsets[i + 1]]``. It may be empty.
    closed : bool or array_like of bool, optional
        As for `Curve`, for all the curves or for each.
    corners : array_like, optional
        With `offsets`, indices or a mask over all of `points`. Without, each curve's own indices
        or mask, or None.
    max_angle, spacing, dims
        As for `Curve`.
    tangents : array_like, shape (n_curves, 2, dims), optional
        Each curve's directions at its first point and at its last. NaN leaves an end free.
    workers : int, default 1
        The number of threads for fitting and for `sample`, as for `refine`.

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
        workers: int | None = 1,
    ) -> None:
        self._workers = checks.worker_count(workers)
        require_room_for(points)
        if offsets is None and isinstance(points, list):
            points = list(map(_kernel.paths.as_array_if_plain, points))
        given = read_curves(points, offsets, closed, corners)
        outline = read_outline(given, spacing, max_angle, dims, tangents, is_batch=True)
        self._fitted = fit(outline, self._workers)
        warn_of_near_repeats(self._fitted)

    @property
    def length(self) -> Array:
        """Each curve's arc length, as a read-only array."""
        return read_only(self._fitted.lengths)

    @property
    def closed(self) -> Array:
        """Whether each curve is a ring."""
        return self._fitted.outline.closed.copy()

    def __len__(self) -> int:
        return len(self._fitted.lengths)

    def __getitem__(self, index: int) -> Curve:
        number = checks.integer(index, "the index of a curve")
        if not -len(self) <= number < len(self):
            raise IndexError(f"index {number} is out of range for {len(self)} curve(s)")
        number %= len(self)
        offsets = self._fitted.outline.given.offsets
        if offsets[number] == offsets[number + 1]:
            raise ValueError(f"curve {number} has no points, and a Curve needs one")
        curve = Curve.__new__(Curve)
        curve._adopt(self._fitted, number)
        return curve

    def __iter__(self) -> Iterator[Curve]:
        return map(self.__getitem__, range(len(self)))

    def sample(
        self, *, step: float | None = None, size: int | None = None, tolerance: float | None = None
    ) -> sampling.BatchSamples:
        """Sample every curve, as `Curve.sample` does. An empty curve gives no output.

        Parameters
        ----------
        step, size, tolerance
            As for `Curve.sample`. Give one of them.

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
        return sampling.sample_all(self._fitted, step, size, tolerance, self._workers)

    def __repr__(self) -> str:
        return f"<ppha.Curves: {len(self)} curve(s), {len(self._fitted.stations)} points>"

    def __getstate__(self) -> dict[str, Any]:
        return {**pickles.state_of(self._fitted.outline), "workers": self._workers}

    def __setstate__(self, state: dict[str, Any]) -> None:
        outline = pickles.outline_from(state)
        self._workers = state["workers"]
        self._fitted = fit(outline, self._workers)
