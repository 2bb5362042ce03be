"""`refine` and `positions`: the entry points for sampled signals, images and volumes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _checks, _containers
from ._containers import Job
from ._engine.blocks import ONE_BLOCK
from ._engine.calls import refine_line
from ._engine.memory import require_room
from ._engine.passes import result_shape
from ._engine.subdivision import Subdivision
from ._types import Array, Mode, NanPolicy, Scheme


def refine(
    x: ArrayLike,
    levels: int = 1,
    *,
    axis: int | tuple[int, ...] = 0,
    scheme: Scheme = "ppha",
    mode: Mode | None = None,
    nan_policy: NanPolicy = "propagate",
    dtype: DTypeLike | None = None,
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
    scheme : {"ppha", "monotone", "linear", "chaikin", "pph", "four-point"}, default "ppha"
        The subdivision rule. ``"monotone"`` never leaves the range of the data. ``"pph"``
        and ``"four-point"`` interpolate: ``result[::2**levels]`` is `x`.
    mode : {"extrapolate", "edge", "symmetric", "odd", "wrap", "valid"}, optional
        How the data goes on beyond its ends. The default is ``"edge"`` for ``"monotone"``,
        and ``"extrapolate"`` otherwise.
    nan_policy : {"propagate", "raise", "split"}, default "propagate"
        A NaN or infinity spoils outputs up to three samples away, is an error, or is a gap
        between runs that are refined on their own.
    dtype : float32, float64 or an integer type, optional
        That of the result. Integers are rounded and clipped, and then every sample must be finite
        or masked. The arithmetic is in float32 if that holds every value of both dtypes.
    out : ndarray, optional
        Where to write the result. It has the result's shape and dtype, and does not overlap `x`.
    workers : int, default 1
        The most threads to use; -1 means one for each CPU. The result does not depend on it.

    Returns
    -------
    ndarray, masked array or Dask array
        `n` samples along an axis become ``n * 2**levels``, or ``(n - 6) * 2**levels + 6`` in
        mode ``"valid"``. A scheme that interpolates gives ``(n - 1) * 2**levels + 1``; in mode
        ``"wrap"`` ``n * 2**levels``, and in ``"valid"`` ``(n - 5) * 2**levels + 5``. `positions`
        tells where they sit.

    Examples
    --------
    A jump is smoothed, and does not ring:

    >>> import ppha
    >>> ppha.refine([0, 0, 0, 1, 1, 1]).tolist()
    [0.0, 0.0, 0.0, 0.0, 0.0, 0.234375, 0.765625, 1.0, 1.0, 1.0, 1.0, 1.0]

    >>> ppha.refine([[1, 2, 3], [4, 5, 6]], 2, axis=(0, 1)).shape
    (8, 12)
    """
    is_plain = out is None and dtype is None and type(axis) is int and type(workers) is int
    if is_plain and type(x) is np.ndarray:
        short_cut = _short_cut(x.shape, x.dtype, axis, workers, levels, scheme, mode, nan_policy)
        if short_cut is not None:
            return short_cut(x)

    source = _containers.unwrap(x, "x")
    axes = _checks.axes(axis, len(source.shape))
    workers = _checks.worker_count(workers)
    job = _job(source.shape, axes, levels, scheme, mode, nan_policy, workers)
    return source.run(job.converted(dtype, source), out)


@_checks.remembered
def _short_cut(
    shape: tuple[int, ...], dtype: np.dtype[Any], axis: int, workers: int, *options: Any
) -> Callable[[Array], Array] | None:
    """Return what refines such samples if they are one short line of floats, with no gaps."""
    is_float_line = len(shape) == 1 and axis in (0, -1) and dtype in (np.float32, np.float64)
    if not is_float_line or workers <= 0:
        return None
    settings = _checks.settings(*options)
    outputs = settings.grid.outputs(shape[0], settings.mode)
    is_short = 0 < len(outputs) <= ONE_BLOCK
    if is_short and settings.levels and settings.nan_policy == "propagate":
        return partial(refine_line, outputs, settings)
    return None


@_checks.remembered
def _job(shape: tuple[int, ...], axes: tuple[int, ...], *options: Any) -> Job:
    """Plan a pass for each axis. `options` are the arguments of `_checks.settings`."""
    settings = _checks.settings(*options)
    if not axes:  # the result is a copy
        axes = (0,)
        settings = settings._replace(levels=0)
    passes = []
    for axis in axes:
        outputs = settings.grid.outputs(shape[axis], settings.mode)
        passes.append(Subdivision(axis, shape[axis], outputs, settings))
    return Job(
        passes=passes,
        shape=result_shape(shape, passes),
        workers=settings.workers,
        refuses_non_finite=settings.nan_policy == "raise",
        refuses_mask=_checks.unsplittable(settings.mode, "a masked array"),
    )


def positions(
    n: int,
    levels: int = 1,
    *,
    start: float = 0.0,
    step: float = 1.0,
    mode: Mode | None = None,
    scheme: Scheme = "ppha",
) -> NDArray[np.float64]:
    """Return the coordinates of the samples that `refine` gives.

    Output ``k`` sits at ``start + step * ((k + 1/2) / 2**levels - 1/2)``: each input sample is
    a cell, cut into ``2**levels`` equal cells. Under a scheme that interpolates it sits at
    ``start + step * k / 2**levels``.

    Parameters
    ----------
    n : int
        Number of input samples.
    levels : int, default 1
        As passed to `refine`.
    start, step : float, default 0 and 1
        The first input sample's coordinate, and the spacing of the input.
    mode, scheme : str, optional
        As passed to `refine`.

    Returns
    -------
    ndarray of float64

    Examples
    --------
    >>> import ppha
    >>> ppha.positions(3, start=10, step=2)
    array([ 9.5, 10.5, 11.5, 12.5, 13.5, 14.5])
    >>> ppha.positions(3, start=10, step=2, scheme="pph")
    array([10., 11., 12., 13., 14.])
    """
    n = _checks.integer(n, "n", 0)
    start = _checks.real(start, "start")
    step = _checks.real(step, "step")
    settings = _checks.settings(levels, scheme, mode)
    span = settings.grid.outputs(n, settings.mode)
    require_room((len(span),), np.dtype(np.float64))
    result = settings.grid.coordinates(span)
    result *= step
    result += start
    return result
