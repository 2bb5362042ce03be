"""`refine` and `positions`: the entry points for sampled signals, images and volumes."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy import empty, ndarray  # to look them up in numpy is much of a small call's time
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .. import _containers, _kernel
from .._base import checks
from .._base.schemes import Record
from .._base.types import Array, Mode, NanPolicy, Scheme
from .._containers import Job
from .._engine.blocks import ONE_BLOCK
from .._engine.memory import require_room
from .._engine.passes import result_shape
from .ghosts import Continuation, continuation
from .subdivision import Subdivision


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

    The default scheme, that of [1]_, gives a smooth result that does not ring at a jump. Its
    outputs lie between the samples and never on them. `positions` tells where.

    Parameters
    ----------
    x : array_like, masked array or Dask array
        The samples. float32, float64 and their complex kinds keep their dtype. float16 becomes
        float32. Integers and booleans become float64. In a masked array, each run of unmasked
        samples is refined on its own.
    levels : int, default 1
        How many times to subdivide. 0 returns a copy.
    axis : int or tuple of int, default 0
        The axis to refine along. Several axes are refined one after another, in the order given.
    scheme : {"ppha", "monotone", "linear", "chaikin", "pph", "four-point"}, default "ppha"
        The rule of subdivision.

        - ``"ppha"`` does not ring at a jump, but it can overshoot a narrow pulse.
        - ``"monotone"`` never leaves the range of the samples, in its default `mode`.
        - ``"linear"`` is a cubic whose outputs are linear in the samples. It rings at a jump.
          It does not draw straight lines between samples, as `numpy.interp` does.
        - ``"chaikin"`` is Chaikin's corner cutting.
        - ``"pph"`` and ``"four-point"`` keep the samples: ``result[::2**levels]`` is `x`.
    mode : {"extrapolate", "edge", "symmetric", "odd", "wrap", "valid"}, optional
        How the samples are continued beyond the first and the last. The default is ``"edge"`` for
        ``"monotone"``, and ``"extrapolate"`` for the other schemes.

        - ``"extrapolate"`` continues a parabola, which is flattened beside a jump.
        - ``"edge"`` repeats the end sample.
        - ``"symmetric"`` mirrors the samples, as in `numpy.pad`.
        - ``"odd"`` reflects them through the end sample, so the result passes through it.
        - ``"wrap"`` takes them as periodic. The first sample must not be repeated at the end.
        - ``"valid"`` does not continue them, and leaves out the outputs that would need that.
    nan_policy : {"propagate", "raise", "split"}, default "propagate"
        What a NaN or an infinity does. With ``"propagate"`` it spoils the outputs up to three
        samples away. With ``"raise"`` it is an error. With ``"split"`` it is a gap, and the runs
        of samples between gaps are refined on their own.
    dtype : float32, float64 or an integer type, optional
        The dtype of the result. For an integer type the outputs are rounded and clipped, and
        every sample must be finite or masked. The arithmetic is in float32 if that holds every
        value of both the samples' dtype and this one.
    out : ndarray, optional
        Where to write the result. It must have the result's shape and dtype, and must not
        overlap `x`.
    workers : int, default 1
        The most threads to use. -1 means one for each CPU. The result does not depend on it.

    Returns
    -------
    ndarray, masked array or Dask array
        The outputs. An axis of ``n`` samples gets ``n * 2**levels`` of them, with these
        exceptions. In mode ``"valid"`` it gets ``(n - 6) * 2**levels + 6``. A scheme that keeps
        the samples gives ``(n - 1) * 2**levels + 1``, or ``n * 2**levels`` in mode ``"wrap"``,
        or ``(n - 5) * 2**levels + 5`` in mode ``"valid"``.

    See Also
    --------
    positions : The coordinates of the outputs.
    Stream : The same outputs, for samples that arrive in chunks.
    interp : Values at any positions, from samples that need not be evenly spaced.
    resize : Any number of outputs, and not only a power of two times as many.
    refine_curve : Smooth a polyline, keeping its ends and corners.

    References
    ----------
    .. [1] S. Amat, K. Dadourian and J. Liandrat, "On a C2-nonlinear subdivision scheme avoiding
       Gibbs oscillations", arXiv:0812.2562.

    Examples
    --------
    A jump is smoothed, and does not ring:

    >>> import ppha
    >>> ppha.refine([0, 0, 0, 1, 1, 1]).tolist()
    [0.0, 0.0, 0.0, 0.0, 0.0, 0.234375, 0.765625, 1.0, 1.0, 1.0, 1.0, 1.0]

    An image is refined along both of its axes:

    >>> ppha.refine([[1, 2, 3], [4, 5, 6]], 2, axis=(0, 1)).shape
    (8, 12)
    """
    is_plain = out is None and dtype is None and type(workers) is int and workers > 0
    if is_plain and type(x) is ndarray and type(axis) is int and -1 <= axis <= 0:
        floats = x.dtype
        kind: Any = type(levels)
        try:
            plan = _short_line(x.shape, floats, kind, levels, scheme, mode, nan_policy)
        except TypeError:  # an option may be unhashable; the long way will say what is wrong
            plan = None
        if plan is not None:
            first, size, ghosts, record = plan
            out = empty(size, floats)
            _kernel.subdivision.refine_lines(x, ghosts, first, out, 0, levels, record)
            return out

    source = _containers.unwrap(x, "x")
    axes = checks.axes(axis, len(source.shape))
    workers = checks.worker_count(workers)
    job = _job(source.shape, axes, levels, scheme, mode, nan_policy, workers)
    return source.run(job.converted(dtype, source), out)


@lru_cache(maxsize=512)  # `remembered` would add a call, and look at the type of every option
def _short_line(
    shape: tuple[int, ...], dtype: np.dtype[Any], _type_of_levels: type, *options: Any
) -> tuple[int, int, Continuation | None, Record] | None:
    """If these are one short line of floats with no gaps, plan the one call of the kernel.

    Return the number of its first output, how many there are, its ghosts and its scheme. The type
    of `levels` keeps the cache from taking True or 1.0, which are refused, for 1.
    """
    # On Windows a long double equals float64, but has a character of its own.
    if len(shape) != 1 or dtype.char not in "fd" or not dtype.isnative:
        return None
    settings = checks.settings(*options)
    mode = settings.mode
    outputs = settings.grid.outputs(shape[0], mode)
    is_short = 0 < len(outputs) <= ONE_BLOCK
    if not (is_short and settings.levels and settings.nan_policy == "propagate"):
        return None
    ghosts = None if mode == "valid" else continuation(mode, shape[0] == 1, dtype.char)
    return outputs.start, len(outputs), ghosts, settings.record


@checks.remembered
def _job(shape: tuple[int, ...], axes: tuple[int, ...], *options: Any) -> Job:
    """Plan a pass for each axis. `options` are the arguments of `checks.settings`."""
    settings = checks.settings(*options)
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
        refuses_mask=checks.unsplittable(settings.mode, "a masked array"),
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
    """Return the coordinates of the outputs that `refine` gives.

    Each sample is the middle of a cell, which is cut into ``2**levels`` equal cells. So output
    ``k`` sits at ``start + step * ((k + 1/2) / 2**levels - 1/2)``. Under a scheme that keeps the
    samples it sits at ``start + step * k / 2**levels``. Mode ``"valid"`` leaves out some of these
    at each end.

    Parameters
    ----------
    n : int
        The number of samples.
    levels : int, default 1
        As passed to `refine`.
    start : float, default 0
        The coordinate of the first sample.
    step : float, default 1
        The distance from one sample to the next.
    mode, scheme : str, optional
        As passed to `refine`.

    Returns
    -------
    ndarray of float64
        One coordinate for each output.

    See Also
    --------
    refine : The outputs themselves.

    Examples
    --------
    >>> import ppha
    >>> ppha.positions(3, start=10, step=2)
    array([ 9.5, 10.5, 11.5, 12.5, 13.5, 14.5])
    >>> ppha.positions(3, start=10, step=2, scheme="pph")
    array([10., 11., 12., 13., 14.])
    """
    n = checks.integer(n, "n", 0)
    start = checks.real(start, "start")
    step = checks.real(step, "step")
    settings = checks.settings(levels, scheme, mode)
    span = settings.grid.outputs(n, settings.mode)
    require_room((len(span),), np.dtype(np.float64))
    result = settings.grid.coordinates(span)
    result *= step
    result += start
    return result
