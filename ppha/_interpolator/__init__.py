"""`Interpolator`: the entry point for samples that are kept, and called again and again.

- `definition` reads and copies the arguments, and is what a pickle holds.
- `calls` checks the positions of a call, unless they are plain numbers that the kernel can take.
- `table` has the samples on the scale of those positions, and the functions made from them.
- `groups` sorts the channels by the samples that they omit.
- `pieces` has the polynomials for derivatives and integrals.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base import checks
from .._base.lazy import importing
from .._base.types import Array, NanPolicy
from .._containers import is_lazy
from .._interp.evaluation import Extrapolation, Method
from . import definition
from .calls import Calls
from .definition import ITSELF, Order

# A call's defaults. To compare identities is quickest, and the checks are always right.
_NU, _WORKERS = 0, 1


class Interpolator:
    """Keep samples to interpolate many times, with the values of `interp` and their calculus.

    The samples are checked and copied once, so a call on one position costs the same whatever the
    size of the table. The object never changes. Threads may share it, and it can be pickled.

    Parameters
    ----------
    xp : array_like, shape (n,)
        The positions of the samples: numbers or times, in any order. A repeated position is a
        jump. Positions that neither rise nor fall are sorted, and repeated ones keep their order.
    fp : array_like, masked array, array on disk or Dask array
        The samples, with `n` of them along `axis`. They are read into memory.
    left, right, period, method, axis, monotone, nan_policy, max_gap, tolerance, extrapolate
        As for `interp`. With `tolerance` there are no derivatives or integrals.
    bounds_error : bool, default False
        As for `interp`.

    See Also
    --------
    interp : The same values in one call, with no copy of the samples.
    Curve : A smooth path through points, measured by its length.

    Notes
    -----
    If `xp` holds times, derivatives are per second and integrals are over seconds. Results are
    plain arrays, with no unit.

    Examples
    --------
    >>> import ppha
    >>> f = ppha.Interpolator([0, 1, 2, 3, 4], [0, 1, 4, 9, 16])
    >>> f([0.5, 2.5]).tolist()
    [0.25, 6.25]
    >>> float(f(2.5, nu=1))
    5.0
    >>> round(float(f.integrate(0, 3)), 12)
    9.0
    """

    __slots__ = "__weakref__", "_at", "_between", "_by_nu", "_calls", "_order"

    def __init__(
        self,
        xp: ArrayLike,
        fp: ArrayLike,
        left: ArrayLike | None = None,
        right: ArrayLike | None = None,
        period: Any = None,
        *,
        method: Method = "cubic",
        axis: int = 0,
        monotone: bool = False,
        nan_policy: NanPolicy | Literal["omit"] = "propagate",
        max_gap: Any = None,
        tolerance: Any = None,
        extrapolate: Extrapolation = False,
        bounds_error: bool = False,
    ) -> None:
        checked = definition.read(
            xp, fp, left, right, period, method, axis, monotone, nan_policy, max_gap, tolerance,
            extrapolate, bounds_error,
        )  # fmt: skip
        self._start(Calls(checked), ITSELF)

    def _start(self, calls: Calls, order: Order) -> None:
        self._calls = calls
        self._order = order
        # The kernel's functions of plain numbers, made on first use. They answer None to any other.
        self._at: Callable[[Any], Any] | None = None
        self._between: Callable[[Any, Any], Any] | None = None
        self._by_nu: dict[int, Callable[[Any], Any]] = {}

    def __call__(
        self, x: ArrayLike, nu: int = 0, *, out: Array | None = None, workers: int | None = 1
    ) -> Any:
        """Return the values at some positions, or those of a derivative.

        Parameters
        ----------
        x : array_like or Dask array
            The positions: a scalar or an array of any shape, in any order.
        nu : int, default 0
            The order of the derivative. At a sample it is the derivative to the right, except at
            the last sample. Inside a gap it is missing.
        out : ndarray, optional
            The array to write the result into. It must have the result's shape and dtype.
        workers : int, default 1
            The most threads to use. -1 means all the CPUs.

        Returns
        -------
        scalar, ndarray, masked array or Dask array
            The result has the shape of `fp`, with the shape of `x` in place of `axis`. With
            ``nu=0`` it is the result of `interp`, bit for bit.

        Examples
        --------
        >>> import ppha
        >>> f = ppha.Interpolator([0, 1, 3], [[0, 5], [2, 5], [4, 1]], method="linear")
        >>> f(2).tolist(), f(2, nu=1).tolist()
        ([3.0, 3.0], [1.0, -2.0])
        """
        if out is None and workers is _WORKERS:
            result = (self._at if nu is _NU and self._at else self._function_for(nu))(x)
            if result is not None:
                return result
        nu = checks.integer(nu, "nu", 0)
        n_threads = checks.worker_count(workers)
        if is_lazy(x):
            return self._in_chunks(x, nu, out, n_threads)
        return self._calls.evaluate(x, self._order.differentiated(nu), out, n_threads)

    def derivative(self, nu: int = 1) -> "Interpolator":
        """Return the derivative as an Interpolator, which shares these samples.

        It is exact for the pieces. A jump adds nothing to it.

        Parameters
        ----------
        nu : int, default 1
            The order of the derivative.

        Returns
        -------
        Interpolator

        See Also
        --------
        antiderivative : The opposite.

        Examples
        --------
        >>> import ppha
        >>> speed = ppha.Interpolator([0, 1, 2, 3, 4], [0, 1, 4, 9, 16]).derivative()
        >>> speed([1, 2.5]).tolist()
        [2.0, 5.0]
        """
        return self._of_order(self._order.differentiated(checks.integer(nu, "nu", 0)))

    def antiderivative(self, nu: int = 1) -> "Interpolator":
        """Return the integral from the first sample as an Interpolator, which shares the samples.

        It is exact for the pieces, beyond the ends and over any number of periods. It is missing
        from the first gap on; with a `period` and a gap, in every other period too.

        Parameters
        ----------
        nu : int, default 1
            How many times to integrate.

        Returns
        -------
        Interpolator

        See Also
        --------
        integrate : The integral between two positions, which gaps elsewhere do not spoil.

        Examples
        --------
        >>> import ppha
        >>> power = ppha.Interpolator([0, 2, 3], [10, 40, 0], method="previous")
        >>> power.antiderivative()([1, 2, 3, 9]).tolist()
        [10.0, 20.0, 60.0, 60.0]
        """
        return self._of_order(self._order.integrated(checks.integer(nu, "nu", 0)))

    def integrate(self, a: Any, b: Any) -> Any:
        """Return the integral from `a` to `b`, which is exact for the pieces.

        Parameters
        ----------
        a, b : number or time
            The limits. They may lie beyond the ends, or many periods apart. If `b` is less than
            `a`, the integral changes its sign.

        Returns
        -------
        scalar, ndarray or masked array
            The result has the shape of `fp` without `axis`. It is missing if there is a gap between
            the limits.

        See Also
        --------
        antiderivative : Integrals up to many positions at once.

        Examples
        --------
        >>> import ppha
        >>> f = ppha.Interpolator([0, 1], [0, 4], period=2, method="linear")
        >>> float(f.integrate(0, 1)), float(f.integrate(0, 2001))
        (2.0, 4002.0)
        """
        if self._between is None:
            self._between = self._calls.plain_integral(self._order)
        result = self._between(a, b)
        return self._calls.integral(a, b, self._order) if result is None else result

    def to_ppoly(self) -> Any:
        """Return the pieces as a `scipy.interpolate.PPoly`, which can find roots and extrema.

        It needs SciPy. The result is NaN beyond the samples, unless the function is periodic.
        Times become seconds after the first sample. At a breakpoint, a PPoly always takes the piece
        to the right, so there it can differ from ``method="nearest"`` and ``"next"``.

        Returns
        -------
        scipy.interpolate.PPoly

        Examples
        --------
        >>> import ppha
        >>> f = ppha.Interpolator([0, 1, 2, 3, 4], [0, 1, 4, 9, 16])
        >>> f.to_ppoly().solve(6.25).round(12).tolist()
        [2.5]
        """
        try:
            with importing:
                from scipy.interpolate import PPoly
        except ImportError:
            raise ImportError("to_ppoly needs SciPy; install it with `pip install scipy`") from None

        table = self._calls.table()
        breaks, coefficients = table.power_series(self._order)
        is_periodic = table.prepared.cycle is not None and self._order.n_integrals == 0
        extrapolate = "periodic" if is_periodic else False
        return PPoly.construct_fast(coefficients, breaks, extrapolate, table.request.axis)

    def __repr__(self) -> str:
        given = self._calls.definition
        n_derivatives, n_integrals = self._order
        calls = f".derivative({n_derivatives})" if n_derivatives else ""
        calls += ".antiderivative()" * n_integrals
        return (
            f"<ppha.Interpolator{calls}: {given.request.options.method}, "
            f"fp of shape {given.samples.shape}, xp from {given.xp.min()} to {given.xp.max()}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return definition.to_state(self._calls.definition, self._order)

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored, order = definition.from_state(state)
        self._start(Calls(stored), order)

    def _function_for(self, nu: Any) -> Callable[[Any], Any]:
        nu = nu if type(nu) is int and nu >= 0 else checks.integer(nu, "nu", 0)
        if (at := self._by_nu.get(nu)) is None:
            order = self._order.differentiated(nu) if nu else self._order
            at = self._by_nu[nu] = self._calls.plain_values(order)
            self._at = self._by_nu.get(0)
        return at

    def _of_order(self, order: Order) -> "Interpolator":
        other = object.__new__(Interpolator)
        other._start(self._calls, order)
        return other

    def _in_chunks(self, x: Any, nu: int, out: Array | None, workers: int) -> Any:
        """Return a Dask array that calls this object on each chunk of the positions."""
        with importing:
            import dask.array as da

        if out is not None:
            raise TypeError("out cannot be used with a Dask array; write the result with store()")
        call = partial(_on_chunk, self.derivative(nu), workers)
        meta = call(np.empty(0, x.dtype))  # which refuses a wrong dtype now
        shape, axis = self._calls.definition.samples.shape, self._calls.definition.request.axis
        x_dims = tuple(range(len(shape), len(shape) + x.ndim))
        dims = (*range(axis), *x_dims, *range(axis + 1, len(shape)))
        channels = {dim: length for dim, length in enumerate(shape) if dim != axis}
        meta = da.utils.meta_from_array(meta, len(dims))
        return da.blockwise(call, dims, x, x_dims, new_axes=channels, meta=meta)


def _on_chunk(function: Interpolator, workers: int, x: Array) -> Any:
    return function._calls.evaluate(x, function._order, None, workers, is_chunk=True)
