"""`refine` and `positions`: the entry points for sampled signals, images and volumes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _containers, _grid
from ._engine.axes import refine_axes, refine_mask
from ._engine.gaps import require_finite
from ._engine.memory import allocate
from ._types import Array, Mode, NanPolicy, Scheme


def refine(
    x: ArrayLike,
    levels: int = 1,
    *,
    axis: int | tuple[int, ...] = 0,
    scheme: Scheme = "ppha",
    mode: Mode | None = None,
    nan_policy: NanPolicy = "propagate",
    out: Array | None = None,
    workers: int | None = 1,
) -> Any:
    """Refine evenly spaced samples: each level doubles their number.

    Parameters
    ----------
    x : array_like, masked array or Dask array
        The samples. float32, float64 and their complex kinds are kept, float16 becomes float32,
        and integers and booleans become float64. A masked array is split at its mask.
    levels : int, default 1
        How many times to subdivide. 0 returns a copy.
    axis : int or tuple of int, default 0
        The axis to refine along, or several, taken in the order given.
    scheme : {"ppha", "monotone", "linear", "chaikin"}, default "ppha"
        The subdivision rule. ``"monotone"`` never leaves the range of the data.
    mode : {"extrapolate", "edge", "symmetric", "odd", "wrap", "valid"}, optional
        How the data goes on beyond its ends. The default is ``"edge"`` for ``"monotone"``,
        and ``"extrapolate"`` otherwise.
    nan_policy : {"propagate", "raise", "split"}, default "propagate"
        A NaN or infinity spoils outputs up to three samples away, is an error, or is a gap
        between runs that are refined on their own.
    out : ndarray, optional
        Where to write the result. It has the result's shape and dtype, and does not overlap `x`.
    workers : int, default 1
        The most threads to use; -1 means one for each CPU. The result does not depend on it.

    Returns
    -------
    ndarray, masked array or Dask array
        `n` samples along an axis become ``n * 2**levels``, or ``(n - 6) * 2**levels + 6`` in
        mode ``"valid"``. `positions` tells where they sit.

    Examples
    --------
    A jump is smoothed, and does not ring:

    >>> import ppha
    >>> ppha.refine([0, 0, 0, 1, 1, 1]).tolist()
    [0.0, 0.0, 0.0, 0.0, 0.0, 0.234375, 0.765625, 1.0, 1.0, 1.0, 1.0, 1.0]

    >>> ppha.refine([[1, 2, 3], [4, 5, 6]], 2, axis=(0, 1)).shape
    (8, 12)
    """
    settings = _checks.settings(levels, scheme, mode, nan_policy, workers)
    if _checks.is_instance(x, "dask.array", "Array"):
        from ._containers.dask import refine_lazily

        return refine_lazily(x, axis, out, settings)

    data, mask, dtype = _containers.samples(x, "x")
    if mask is not None:
        _checks.splittable(settings.mode, "a masked array")
    axes = _checks.axes(axis, data.ndim)
    if not axes:
        axes, settings = (0,), settings._replace(levels=0)
    spans = {each: _grid.outputs(data.shape[each], settings.levels, settings.mode) for each in axes}
    shape = tuple([len(spans[each]) if each in spans else n for each, n in enumerate(data.shape)])
    result = (
        allocate(shape, dtype) if out is None else _containers.out_array(out, shape, dtype, data)
    )
    if settings.nan_policy == "raise":
        require_finite(data, mask)

    refine_axes(data, mask, result, [(each, spans[each].start) for each in axes], settings)

    if mask is not None:
        for each in axes:
            mask = refine_mask(mask, each, spans[each], settings.levels)
        if not isinstance(out, np.ma.MaskedArray):
            return np.ma.MaskedArray(result, mask, fill_value=_fill_value(x, dtype))
    if out is None:
        return result
    if isinstance(out, np.ma.MaskedArray):
        out.mask = False  # gives out a mask array, if it has none
        np.ma.getmaskarray(out)[...] = False if mask is None else mask  # clears a hard mask too
    return out


def positions(
    n: int, levels: int = 1, *, start: float = 0.0, step: float = 1.0, mode: Mode | None = None
) -> NDArray[np.float64]:
    """Return the coordinates of the samples that `refine` gives.

    Output ``k`` sits at ``start + step * ((k + 1/2) / 2**levels - 1/2)``: each input sample is
    a cell, cut into ``2**levels`` equal cells.

    Parameters
    ----------
    n : int
        Number of input samples.
    levels : int, default 1
        As passed to `refine`.
    start, step : float, default 0 and 1
        The first input sample's coordinate, and the spacing of the input.
    mode : str, optional
        As passed to `refine`. Only ``"valid"``, which has fewer outputs, changes the result.

    Returns
    -------
    ndarray of float64

    Examples
    --------
    >>> import ppha
    >>> ppha.positions(3, start=10, step=2)
    array([ 9.5, 10.5, 11.5, 12.5, 13.5, 14.5])
    """
    n = _checks.integer(n, "n", 0)
    start, step = _checks.real(start, "start"), _checks.real(step, "step")
    settings = _checks.settings(levels, "ppha", mode)
    span = _grid.outputs(n, settings.levels, settings.mode)
    result = allocate((len(span),), np.dtype(np.float64))
    if span:
        np.add(np.arange(span.start, span.stop), 0.5, out=result)
        result *= 0.5**settings.levels
        result -= 0.5
        result *= step
        result += start
    return result


def _fill_value(x: object, dtype: np.dtype[Any]) -> Any:
    return x.fill_value if isinstance(x, np.ma.MaskedArray) and x.dtype == dtype else None
