"""`interp`: the entry point for values at any position."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _containers, _kernel
from .._base import limits
from .._base.lazy import importing
from .._base.types import Array, NanPolicy
from .._containers import Source, at_hand, is_lazy
from .._engine import blocks
from . import coordinates
from .evaluation import Extrapolation, Method, Options
from .requests import Request, find_sides, interpolate

_ONE = 1  # the usual `workers`, which is quickest to tell by its identity


def interp(
    x: ArrayLike,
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
    out: Array | None = None,
    workers: int | None = 1,
) -> Any:
    """Interpolate at any positions, as `numpy.interp` does, with a cubic that does not ring.

    The cubic passes through the samples, and is fourth order on smooth data. Monotone data gives a
    monotone result, and no step or pulse overshoots. A smooth peak or valley can pass its samples,
    unless `monotone` is set. Straight lines and steps are there too, under `method`.

    Parameters
    ----------
    x : array_like
        The positions to evaluate at: a scalar or an array of any shape, in any order. They are
        numbers, or times if `xp` holds times. A NaN, NaT or masked position gives a missing value.
    xp : array_like, shape (n,) or that of `fp`
        The positions of the samples, which rise or fall. A repeated position is a jump. If `xp`
        has the shape of `fp`, each line has its own positions, and missing positions at the ends
        of a line shorten it. Except for the cubic, the first and last may be infinite.
    fp : array_like, masked array, array on disk or Dask array
        The samples, with `n` of them along `axis`. The other axes are channels, and each channel
        is interpolated on its own. float32 and complex samples keep their dtype, and integers give
        float64.
    left, right : number or array_like, optional
        The value below the least of `xp`, and the value above the greatest. By default it is the
        sample there. An array must broadcast to the shape of `fp` without `axis`.
    period : number or duration, optional
        The period of the positions. `xp` may then be in any order. No position is outside the
        samples, so `left`, `right` and `bounds_error` have no effect.
    method : {"cubic", "linear", "nearest", "previous", "next"}, default "cubic"
        ``"linear"`` joins the samples with straight lines, as `numpy.interp` does. It has nothing
        to do with ``scheme="linear"`` of `refine`, which gives a smooth curve. The last three take
        the value of one sample, as `scipy.interpolate.interp1d` does.
    axis : int, default 0
        The axis of `fp` that runs along the positions.
    monotone : bool, default False
        Keep each piece of the cubic between its two samples, which flattens peaks. The other
        methods always stay there.
    nan_policy : {"propagate", "raise", "split", "omit"}, default "propagate"
        What a NaN or an infinity in `fp` does. Under ``"propagate"`` it spoils the intervals near
        it, and under ``"raise"`` it is an error. Under ``"split"`` it is a gap, and the samples on
        each side are interpolated on their own. Under ``"omit"`` it is left out, so its neighbours
        are joined. A masked sample is left out under ``"omit"``, and is a gap otherwise.
    max_gap : number or duration, optional
        An interval that is longer than this is a gap, and the result inside it is missing. It
        allows for the rounding of the largest position, so steps of 0.1 from `numpy.arange` are
        never gaps under ``max_gap=0.1``.
    tolerance : number or duration, optional
        For ``"nearest"``, ``"previous"`` and ``"next"``: the result is missing where the sample
        that it would take is further away than this, as in pandas' `reindex`. A `left` or `right`
        that is given still holds beyond the samples. Distances are compared exactly, so 0 keeps
        only the samples' own positions.
    extrapolate : {False, True, "tangent"}, default False
        Go on beyond the samples in a straight line. With True the line passes through the two
        samples at that end. With ``"tangent"`` it has the cubic's slope at the end, so there is no
        kink. Steps go on level, but ``"previous"`` is missing below the samples and ``"next"``
        above them. It cannot be used with `left`, `right`, `period` or `bounds_error`.
    bounds_error : bool, default False
        Raise a ValueError that names the first position outside the range of `xp`. A missing
        position is no error. If the lines have their own positions, each position must lie within
        every line. With positions in a Dask array, the error comes when the result is computed.
    out : ndarray, optional
        The array to write the result into. It must have the result's shape and dtype.
    workers : int, default 1
        The most threads to use. -1 means all the CPUs.

    Returns
    -------
    scalar, ndarray, masked array or Dask array
        The result has the shape of `fp`, with the shape of `x` in place of `axis`. A missing value
        is NaN. It is masked too if the input has a mask.

    See Also
    --------
    Interpolator : Checks the samples once for many calls, and gives derivatives and integrals.
    refine : The paper's scheme, which doubles evenly spaced samples.
    resize : Evenly spaced samples to any size.

    Notes
    -----
    The cubic is this project's own. Its slopes use the harmonic mean of the scheme in [1]_.

    On float64, ``"linear"`` gives the bits of `numpy.interp`, with three exceptions. A numpy that
    was built with fused multiply-add, as is usual on ARM, rounds differently. A NaN position always
    gives NaN, where numpy returns a single sample. And a sample that closes a period keeps its own
    value, and can change the rounding.

    The cubic of finite input is finite, however much the steps differ, unless a value itself passes
    the largest float. Derivatives and integrals of samples near that size can overflow. Where the
    ratio of two steps overflows, a sample takes the gentler slope of its two intervals. A step
    below 2.2e-308, the least normal float, is a jump. Such steps are common in the tail of a
    distribution function.

    References
    ----------
    .. [1] S. Amat, K. Dadourian and J. Liandrat, "On a C2-nonlinear subdivision scheme avoiding
       Gibbs oscillations", arXiv:0812.2562.

    Examples
    --------
    >>> import numpy as np
    >>> import ppha
    >>> ppha.interp([0.5, 2.5, 9], [0, 1, 2, 3, 4], [0, 1, 4, 9, 16]).tolist()
    [0.25, 6.25, 16.0]
    >>> ppha.interp([0.5, 2.5, 9], [0, 1, 2, 3, 4], [0, 1, 4, 9, 16], method="linear").tolist()
    [0.5, 6.5, 16.0]

    Fill the short gap, and leave the long one:

    >>> y = [1, 2, np.nan, 4, np.nan, np.nan, np.nan, 8]
    >>> ppha.interp(range(8), range(8), y, nan_policy="omit", max_gap=2)
    array([ 1.,  2.,  3.,  4., nan, nan, nan,  8.])
    """
    is_count = workers is _ONE or (type(workers) is int and workers > 0)  # these need no threads
    if is_count and period is None and out is None and bounds_error is False:
        result = _kernel.interp.interpolate_plain(
            x, xp, fp, left, right, method, axis, monotone, nan_policy, max_gap, tolerance,
            extrapolate, at_hand, blocks.MAX_INPUTS, blocks.MAX_OUTPUTS, limits.memory_bytes,
        )  # fmt: skip
        if result is not None:
            return result

    source = _containers.unwrap(fp, "fp")
    request = Request.of(
        fp, source, left, right, period, method, axis, monotone, nan_policy, max_gap, tolerance,
        extrapolate, bounds_error, workers,
    )  # fmt: skip
    result = _now_or_lazily(interpolate, request, x, xp, fp, source, out)
    if not request.ends.vary:
        return result
    sides = None if nan_policy == "omit" else _sides(request, x, xp)
    return request.ends.put_in(result, sides, request.axis)


def _now_or_lazily(
    work: Callable[..., Any],
    request: Request,
    x: Any,
    xp: Any,
    fp: Any,
    source: Source,
    out: Array | None = None,
) -> Any:
    """Do the work. Dask must call back for each chunk if the positions come in chunks."""
    are_arrays = type(x) is type(xp) is type(fp) is np.ndarray
    if are_arrays or not (is_lazy(x) or is_lazy(xp) or is_lazy(fp)):
        return work(request, x, xp, fp, source, out)

    with importing:
        from .._containers import dask

    xp_shape = _shape(xp)
    if len(xp_shape) > 1:
        request, x, xp = request.in_unit_of(x, xp)
        coordinates.require_match(xp_shape, source.shape, request.axis)
        coordinates.require_alike_zones(x, xp)
        wanted, hidden = coordinates.read(x, "x")
        x = wanted if hidden is None else np.ma.MaskedArray(wanted, hidden)

    for_chunks = partial(work, request._replace(is_chunk=True))
    if len(xp_shape) > 1 and (is_lazy(xp) or is_lazy(fp)):
        return dask.along_own_positions(for_chunks, x, xp, fp, request.axis, out)
    if is_lazy(x):
        must_be_finite = request.options.nan_policy == "raise"
        return dask.at_positions(for_chunks, x, xp, fp, request.axis, must_be_finite, out)
    return work(request, x, xp, fp, source, out)


def _sides(request: Request, x: Any, xp: Any) -> Any:
    """Return -1 for each position that is below its samples, and 1 for each above them."""
    shape = _shape(xp)
    if is_lazy(xp) and len(shape) > 1:
        blank = np.zeros_like(xp, np.float32)
    else:
        blank = np.broadcast_to(np.float32(0), shape)
    request = Request(request.axis if len(shape) > 1 else 0, Options(request.options.method))
    return _now_or_lazily(find_sides, request, x, xp, blank, _containers.unwrap(blank, "fp"))


def _shape(xp: Any) -> tuple[int, ...]:
    return tuple(getattr(xp, "shape", None) or np.array(xp, object).shape)
