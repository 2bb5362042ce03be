"""`interp` and `resize`: the entry points for values at any position."""

import math
import numbers
from functools import partial
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _containers
from ._containers import Job, Source, coordinates, periods, scales
from ._containers.coordinates import in_unit_of
from ._engine.interpolation import REACH, Interpolation, Options
from ._engine.passes import result_shape
from ._engine.positions import FLOAT, INTEGER, Positions
from ._types import Array, NanPolicy

Align = Literal["centers", "corners"]
_NAN_POLICIES = (*_checks.NAN_POLICIES, "omit")


def interp(
    x: ArrayLike,
    xp: ArrayLike,
    fp: ArrayLike,
    left: complex | None = None,
    right: complex | None = None,
    period: Any = None,
    *,
    axis: int = 0,
    monotone: bool = False,
    nan_policy: NanPolicy | Literal["omit"] = "propagate",
    max_gap: Any = None,
    out: Array | None = None,
    workers: int | None = 1,
) -> Any:
    """Interpolate at any positions, as `numpy.interp` does, with a cubic that does not ring.

    The curve passes through the samples and is fourth order on smooth data. Monotone data gives a
    monotone result, and no step or pulse overshoots.

    Parameters
    ----------
    x : array_like
        Where to evaluate: a scalar or any shape, in any order. Numbers, or datetime64 or
        timedelta64 if `xp` is. A NaN, NaT or masked position gives a missing value.
    xp : array_like, shape (n,)
        The positions of the samples. They rise or fall strictly.
    fp : array_like, masked array, array on disk or Dask array
        The samples, `n` of them along `axis`. Dtypes are as for `refine`.
    left, right : number, optional
        The value below the least of `xp`, and above the greatest. By default, the sample there.
    period : number or duration, optional
        The period of the positions. `xp` may then be in any order, and `left` and `right` are
        ignored.
    axis : int, default 0
    monotone : bool, default False
        Keep each piece between its two samples, at the price of flat peaks.
    nan_policy : {"propagate", "raise", "split", "omit"}, default "propagate"
        A NaN or infinity in `fp` spoils the intervals near it, is an error, is a gap between runs
        that are interpolated on their own, or is left out. A masked sample is a gap, unless it is
        left out.
    max_gap : number or duration, optional
        Inside a longer interval the result is missing, and each side of it is an end.
    out, workers
        As for `refine`.

    Returns
    -------
    scalar, ndarray, masked array or Dask array
        Shaped as `fp`, with the shape of `x` in place of `axis`. A missing value is NaN, and is
        masked too if the input has a mask.

    Examples
    --------
    >>> import numpy as np
    >>> import ppha
    >>> ppha.interp([0.5, 2.5, 9], [0, 1, 2, 3, 4], [0, 1, 4, 9, 16]).tolist()
    [0.25, 6.25, 16.0]

    Fill the short gap, and leave the long one:

    >>> y = [1, 2, np.nan, 4, np.nan, np.nan, np.nan, 8]
    >>> ppha.interp(range(8), range(8), y, nan_policy="omit", max_gap=2)
    array([ 1.,  2.,  3.,  4., nan, nan, nan,  8.])
    """
    source = _containers.unwrap(fp, "fp")
    shape = source.shape
    axis = _checks.axis(axis, len(shape))
    options = _options(monotone, nan_policy, _checks.worker_count(workers))
    if type(fp) is not np.ndarray and (left is not None or right is not None):
        left, right = in_unit_of(fp, "fp", left=left, right=right)
    if type(x) is not np.ndarray and _containers.is_lazy(x):
        ends = {"left": left, "right": right, "period": period, "max_gap": max_gap}
        call = partial(interp, **ends, axis=axis, monotone=monotone, nan_policy=nan_policy)
        return _containers.at_lazy_positions(call, x, xp, fp, axis, nan_policy == "raise", out)

    if type(xp) is not np.ndarray:
        period, max_gap, x, xp = in_unit_of(xp, "xp", period=period, max_gap=max_gap, x=x, xp=xp)
    wanted, hidden = coordinates.read(x, "x")
    known = coordinates.read_known(xp, shape[axis])
    if known.dtype.kind == "M" and wanted.dtype.kind == "M":
        coordinates.require_alike_zones(x, xp)
    if period is not None:
        period = coordinates.period(period, known)
    scale, origin = scales.share_scale(wanted, known, period)
    flat = wanted if wanted.ndim == 1 else wanted.reshape(-1)
    at, of = Positions(flat, scale, origin), Positions(known, scale, origin)
    if hidden is not None:
        at, options = scales.hide(at, hidden.ravel()), options._replace(masks_result=True)
    if max_gap is not None:
        options = options._replace(max_gap=coordinates.max_gap(max_gap, known, scale))

    order: range | Array | None = None
    if period is not None:
        # Leaving samples out may leave as few as one in a period.
        at, of, order = periods.wrap_around(at, of, period, REACH if nan_policy == "omit" else 0)
    else:
        if left is not None or right is not None:
            options = options._replace(
                left=_end_value(left, "left", source), right=_end_value(right, "right", source)
            )
        if scales.falls(of):
            of, order = of[::-1], range(len(known))[::-1]

    step = Interpolation(axis, at, of, options, order)
    before, after = shape[:axis], shape[axis + 1 :]
    made = None if flat is wanted else (*before, len(flat), *after)
    job = Job(
        [step], before + wanted.shape + after, options.workers, nan_policy == "raise", None, made
    )
    result = source.run(job, out, {"x": wanted, "xp": known})
    return result if job.shape or out is not None else result[()]


def resize(
    x: ArrayLike,
    size: int | tuple[int, ...],
    *,
    axis: int | tuple[int, ...] | None = None,
    align: Align = "centers",
    monotone: bool = False,
    out: Array | None = None,
    workers: int | None = 1,
) -> Any:
    """Resample evenly spaced samples to any size, with the cubic of `interp`, axis after axis.

    Shrinking does not filter: it picks values from the curve, so fine detail aliases.

    Parameters
    ----------
    x : array_like, masked array, array on disk or Dask array
        The samples. Dtypes and masks are as for `refine`.
    size : int or tuple of int
        The new length of each axis.
    axis : int or tuple of int, optional
        The axis for each of `size`. By default the leading axes, so an image keeps its channels.
    align : {"centers", "corners"}, default "centers"
        With ``"centers"`` the samples are cells that cover one extent before and after, as in
        `refine` and OpenCV; outputs beyond the end samples hold their value. With ``"corners"``
        the first and last outputs are the end samples, as in `scipy.ndimage.zoom`.
    monotone, out, workers
        As for `interp`.

    Returns
    -------
    ndarray, masked array or Dask array

    Examples
    --------
    >>> import numpy as np
    >>> import ppha
    >>> ppha.resize([0, 3, 6, 9], 10, align="corners")
    array([0., 1., 2., 3., 4., 5., 6., 7., 8., 9.])
    >>> ppha.resize(np.zeros((20, 30, 3), np.float32), (70, 45)).shape
    (70, 45, 3)
    """
    options = _options(monotone, "propagate", _checks.worker_count(workers))
    align = _checks.choice(align, "align", get_args(Align))
    source = _containers.unwrap(x, "x")
    shape = source.shape
    sizes = [
        _checks.integer(n, "size", 0) for n in (size if isinstance(size, (tuple, list)) else [size])
    ]
    axes = _checks.axes(
        tuple(range(min(len(sizes), len(shape)))) if axis is None else axis, len(shape)
    )
    if len(axes) != len(sizes) or not sizes:
        raise ValueError(
            f"size must have a length for each axis to resize, of which there is at least one; "
            f"got size={size!r} and axis={axis!r} for {len(shape)} dimension(s)"
        )
    passes = [
        Interpolation(each, *_even_positions(shape[each], n, align), options)
        for each, n in zip(axes, sizes, strict=True)
    ]
    return source.run(Job(passes, result_shape(shape, passes), options.workers), out)


@_checks.remembered
def _options(monotone: Any, nan_policy: Any, workers: int) -> Options:
    policy = _checks.choice(nan_policy, "nan_policy", _NAN_POLICIES)
    return Options(_checks.flag(monotone, "monotone"), policy, workers=workers)


def _end_value(value: Any, name: str, source: Source) -> complex | None:
    if value is None:
        return None
    if value is np.ma.masked:
        return math.nan
    number = _containers.unmasked(value, name)[()]
    is_real = source.dtype.kind != "c"
    if not isinstance(number, (np.bool_, numbers.Real if is_real else numbers.Complex)):
        raise TypeError(f"{name} must be a {'real ' * is_real}number, as fp is; got {value!r}")
    return float(number) if is_real else complex(number)


def _even_positions(n: int, size: int, align: Align) -> tuple[Positions, Positions]:
    """Return the outputs' positions and the samples', in a unit that makes them all integers."""
    if size and not n:
        raise ValueError(f"x must have a sample along each axis that size={size} is asked of")
    first, step, known_step = 0, max(n - 1, 1), max(size - 1, 1)
    if align == "centers":
        first, step, known_step = n - size, 2 * max(n, 1), 2 * max(size, 1)
    extent = step * known_step
    if extent >= 2**62:
        raise ValueError(f"size={size} is too large: its positions cannot be indexed")
    scale = FLOAT if extent < 2**52 else INTEGER
    wanted, known = range(first, first + size * step, step), range(0, n * known_step, known_step)
    return Positions(wanted, scale), Positions(known, scale)
