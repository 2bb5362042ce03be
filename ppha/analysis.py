"""Measure a scheme's smoothness, order of approximation and overshoot on the compiled kernel."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _containers
from ._base import checks
from ._base.grid import HALO
from ._base.types import Array, Mode, Scheme
from ._engine.memory import require_room
from ._refine.signal import positions, refine

__all__ = ["approximation_order", "overshoot", "regularity"]


def regularity(
    x: ArrayLike, levels: int = 12, *, scheme: Scheme = "ppha", derivative: int = 2
) -> NDArray[np.float64]:
    """Estimate the Hölder exponent of the limit, once for each level, as the paper does.

    The limit is the function that the outputs approach as the levels go on. Its Hölder exponent
    measures its smoothness: above 2, it has a continuous second derivative.

    Each estimate is ``-log2`` of the factor by which that level shrinks the largest difference
    of order ``derivative + 1``. It is ``k + beta_k`` in [1]_, with ``k = derivative``.

    Parameters
    ----------
    x : array_like, shape (n,)
        At least seven samples. They are refined in mode ``"valid"``, so keep what matters away
        from the ends.
    levels : int, default 12
        How many levels to run. Beyond about 15, rounding error swamps the differences.
    scheme : str, default "ppha"
        As for `ppha.refine`.
    derivative : {1, 2}, default 2
        The derivative whose smoothness is measured. No estimate settles above ``derivative + 1``.

    Returns
    -------
    ndarray, shape (levels,)
        The estimates. They are not finite where the differences vanish, as on a polynomial.

    See Also
    --------
    approximation_order, overshoot

    References
    ----------
    .. [1] S. Amat, K. Dadourian and J. Liandrat, "On a C2-nonlinear subdivision scheme avoiding
       Gibbs oscillations", arXiv:0812.2562.

    Examples
    --------
    >>> from ppha import analysis
    >>> analysis.regularity([0] * 8 + [1] * 8)[-2:].round(2)
    array([2.49, 2.49])
    """
    settings = checks.settings(levels, scheme, "valid")
    if checks.integer(derivative, "derivative", 1) > 2:
        raise ValueError(f"derivative must be 1 or 2; got {derivative}")
    f = _real_signal(x, "x", 2 * HALO + 1)
    require_room((len(settings.grid.outputs(len(f), "valid")),), f.dtype)
    largest = [np.abs(np.diff(f, derivative + 1)).max()]
    for _ in range(settings.levels):
        f = refine(f, scheme=scheme, mode="valid")
        largest.append(np.abs(np.diff(f, derivative + 1)).max())
    return _halvings(largest)


def approximation_order(
    function: Callable[[NDArray[np.float64]], ArrayLike],
    start: float = 0.0,
    stop: float = 1.0,
    *,
    sizes: Sequence[int] = (16, 32, 64, 128, 256),
    levels: int = 4,
    scheme: Scheme = "ppha",
    mode: Mode | None = "valid",
) -> NDArray[np.float64]:
    """Measure how fast the largest error falls as a function is sampled more finely.

    An order of 4 means that twice as many samples divide the error by ``2**4``.

    Parameters
    ----------
    function : callable
        It takes an array of coordinates, and returns the values there.
    start, stop : float, default 0 and 1
        The interval. It is cut into equal cells, with a sample in the middle of each.
    sizes : sequence of int
        At least two increasing numbers of cells.
    levels : int, default 4
        As for `ppha.refine`.
    scheme : str, default "ppha"
        As for `ppha.refine`.
    mode : str, default "valid"
        With ``"valid"`` the function is also sampled three cells beyond each end, so the ends
        add no error. Any other mode is measured with its ends.

    Returns
    -------
    ndarray, shape (len(sizes) - 1,)
        The order observed between each size and the next. It means nothing once the error is
        down to rounding.

    See Also
    --------
    regularity, overshoot

    Examples
    --------
    >>> import numpy as np
    >>> from ppha import analysis
    >>> analysis.approximation_order(np.exp, sizes=[64, 128, 256]).round(1)
    array([4., 4.])
    """
    settings = checks.settings(levels, scheme, mode)
    if not callable(function):
        raise TypeError(f"function must be callable; got {function!r}")
    if not checks.real(start, "start") < checks.real(stop, "stop"):
        raise ValueError(f"stop must be greater than start; got {start} and {stop}")
    given = _containers.unmasked(sizes, "sizes").ravel()
    counts = [checks.integer(n, "each of sizes", 1) for n in given]
    if len(counts) < 2 or min(np.diff(counts)) <= 0:
        raise ValueError(f"sizes must be at least two increasing numbers; got {sizes!r}")

    def sample(coordinates: NDArray[np.float64]) -> NDArray[np.float64]:
        values = _real_signal(function(coordinates), "function's result", 1)
        if values.shape != coordinates.shape:
            raise ValueError("function must return one value for each coordinate")
        return values

    margin = HALO if settings.mode == "valid" else 0
    errors = []
    for n in counts:
        step = (stop - start) / n
        first = start + (0.5 - margin) * step
        n_samples = n + 2 * margin
        x = sample(positions(n_samples, 0, start=first, step=step))
        where = positions(n_samples, levels, start=first, step=step, mode=mode, scheme=scheme)
        error = np.abs(refine(x, levels, scheme=scheme, mode=mode) - sample(where))
        errors.append(error[(where > start) & (where < stop)].max())
    orders: NDArray[np.float64] = _halvings(errors) / np.diff(np.log2(counts))
    return orders


def overshoot(
    x: ArrayLike, levels: int = 8, *, scheme: Scheme = "ppha", mode: Mode | None = None
) -> float:
    """Measure how far the refined signal leaves the range of its samples.

    Parameters
    ----------
    x : array_like, shape (n,)
        Real and finite samples.
    levels : int, default 8
        As for `ppha.refine`.
    scheme, mode
        As for `ppha.refine`.

    Returns
    -------
    float
        The furthest that an output lies above or below all the samples, as a share of their
        range. It is 0 if no output does.

    See Also
    --------
    regularity, approximation_order

    Examples
    --------
    >>> from ppha import analysis
    >>> step = [0] * 8 + [1] * 8
    >>> analysis.overshoot(step), round(analysis.overshoot(step, scheme="linear"), 2)
    (0.0, 0.07)
    """
    f = _real_signal(x, "x", 1)
    refined = refine(f, levels, scheme=scheme, mode=mode)
    excess = max(refined.max() - f.max(), f.min() - refined.min())
    return float(excess / np.ptp(f)) if excess > 0 else 0.0


def _real_signal(x: ArrayLike, name: str, least: int) -> Array:
    """Return at least `least` finite, real samples as float64."""
    data, dtype = _containers.unmasked_samples(x, name)
    if dtype.kind == "c":
        raise TypeError(f"{name} must be real; got dtype {data.dtype}")
    if data.ndim != 1 or len(data) < least:
        raise ValueError(f"{name} must have shape (n,) with n >= {least}; got {data.shape}")
    if not np.isfinite(data).all():
        raise ValueError(f"{name} must be finite; it is not at index {np.isfinite(data).argmin()}")
    return data.astype(np.float64)


def _halvings(sizes: Sequence[float]) -> NDArray[np.float64]:
    """Return how many times each size must be halved to give the next."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return -np.diff(np.log2(sizes))
