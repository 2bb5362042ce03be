"""`interp`: the entry point for values at any position."""

import math
import numbers
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _containers, _kernel
from ._containers import InMemory, Job, Source, is_lazy
from ._engine import blocks
from ._engine.interpolation import REACH, CubicOptions, Interpolation, LineInterpolation
from ._engine.positions import ANY_GAP, FLOAT, is_missing
from ._interpolation import coordinates, periods, scales
from ._interpolation.coordinates import in_unit_of
from ._types import Array, NanPolicy

_NAN_POLICIES = (*_checks.NAN_POLICIES, "omit")
_PLAIN_OPTIONS = {(axis, 1, policy) for axis in (0, -1) for policy in _NAN_POLICIES}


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
    extrapolate: bool = False,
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
    xp : array_like, shape (n,) or that of `fp`
        The positions of the samples. They rise or fall, and a repeated one is a jump. If each line
        has its own, those that are missing at its ends shorten it.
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
    extrapolate : bool, default False
        Continue the first and last intervals as straight lines. It excludes `left`, `right` and
        `period`.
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
    if (
        period is out is None
        and (max_gap is None or _is_plain_gap(max_gap, xp))
        and (extrapolate is False or (extrapolate is True and left is right is None))
        and type(monotone) is bool
        and type(axis) is type(workers) is int
        and type(nan_policy) is str
        and (axis, workers, nan_policy) in _PLAIN_OPTIONS
    ):
        minds_gaps, quick = nan_policy != "propagate", _kernel.cubic.interpolate_plain
        gap = ANY_GAP if max_gap is None else coordinates.max_gap(max_gap, cast(Array, xp), FLOAT)
        plain_options = left, right, extrapolate, monotone, gap
        result = quick(x, xp, fp, plain_options, minds_gaps, blocks.MAX_INPUTS)
        if result is not None:
            return result

    source = _containers.unwrap(fp, "fp")
    axis = _checks.axis(axis, len(source.shape))
    options = checked_options(monotone, nan_policy, extrapolate, _checks.worker_count(workers))
    if options.extrapolate and not (left is right is period is None):
        raise ValueError("extrapolate=True cannot be used with left, right or period")
    if period is None and not (left is right is None):
        left, right = in_unit_of(fp, "fp", left=left, right=right)
        options = options._replace(
            left=_end_value(left, "left", source), right=_end_value(right, "right", source)
        )
    between = partial(_between, axis=axis, options=options, period=period, max_gap=max_gap)
    if not (is_lazy(x) or is_lazy(xp) or is_lazy(fp)):
        return between(x, xp, fp, out=out, source=source)

    from ._containers import dask

    known = getattr(xp, "shape", None) or np.array(xp, object).shape
    if len(known) > 1:
        period, max_gap, x, xp = in_unit_of(xp, "xp", period=period, max_gap=max_gap, x=x, xp=xp)
        between = partial(between, period=period, max_gap=max_gap)
        coordinates.require_match(known, source.shape, axis)
        coordinates.require_alike_zones(x, xp)
        wanted, hidden = coordinates.read(x, "x")
        x = wanted if hidden is None else np.ma.MaskedArray(wanted, hidden)
        if is_lazy(xp) or is_lazy(fp):
            return dask.along_own_positions(between, x, xp, fp, axis, out)
    if is_lazy(x):
        return dask.at_positions(between, x, xp, fp, axis, nan_policy == "raise", out)
    return between(x, xp, fp, out=out, source=source)


def _is_plain_gap(max_gap: Any, xp: Any) -> bool:
    is_numeric = type(xp) is np.ndarray and xp.dtype.kind in "fiu"
    return is_numeric and type(max_gap) in (int, float, np.float64) and max_gap > 0


def _between(
    x: Any,
    xp: Any,
    fp: Any,
    *,
    axis: int,
    options: CubicOptions,
    period: Any,
    max_gap: Any,
    out: Array | None = None,
    source: Source | None = None,
    origin: Sequence[int] | None = None,
) -> Any:
    """Read the positions, and interpolate. A chunk of lines starts at `origin`."""
    source = source or _containers.unwrap(fp, "fp")
    if type(xp) is not np.ndarray:
        period, max_gap, x, xp = in_unit_of(xp, "xp", period=period, max_gap=max_gap, x=x, xp=xp)
    x_values, x_mask = coordinates.read(x, "x")
    xp_values, xp_mask = coordinates.read_known(xp, source.shape, axis)
    if xp_values.dtype.kind == x_values.dtype.kind == "M":
        coordinates.require_alike_zones(x, xp)
    if is_lazy(fp):  # the caller may change them before the result is computed
        x_values, xp_values = x_values.copy(), xp_values.copy()
    if period is not None:
        period = coordinates.period(period, xp_values)
    wanted, known = scales.on_one_scale(x_values, xp_values, period)
    if max_gap is not None:
        options = options._replace(max_gap=coordinates.max_gap(max_gap, xp_values, known.scale))
    if x_mask is not None or xp_mask is not None:
        wanted, known = scales.hide(wanted, x_mask), scales.hide(known, xp_mask)
        options = options._replace(masks_result=True)

    step: Any
    must_be_finite = options.nan_policy == "raise"
    if xp_values.ndim > 1:
        if period is not None:
            raise ValueError("period cannot be used with an xp of several dimensions")
        scales.require_order_in_lines(known, xp_values, axis, origin or [0] * xp_values.ndim)
        source = source if isinstance(source, InMemory) else InMemory(fp, "fp")
        if must_be_finite:  # but not where a line has ended
            source.require_finite(origin, unless=is_missing(known.plain()))
        step, must_be_finite = LineInterpolation(axis, wanted, known, options), False
    elif period is not None:
        # Leaving samples out may leave as few as one in a period.
        n_laps = REACH if options.nan_policy == "omit" else 0
        wanted, known, order = periods.wrap_around(wanted, known, period, n_laps)
        step = Interpolation(axis, wanted, known, options, order)
    elif scales.falls(known):
        step = Interpolation(axis, wanted, known[::-1], options, range(len(xp_values))[::-1])
    else:
        step = Interpolation(axis, wanted, known, options)

    before, after = source.shape[:axis], source.shape[axis + 1 :]
    job = Job(
        [step],
        before + x_values.shape + after,
        workers=options.workers,
        refuses_non_finite=must_be_finite,
        made=None if x_values.ndim == 1 else (*before, x_values.size, *after),
    )
    result = source.run(job, out, {"x": x_values, "xp": xp_values})
    return result if job.shape or out is not None else result[()]


@_checks.remembered
def checked_options(monotone: Any, nan_policy: Any, extrapolate: Any, workers: int) -> CubicOptions:
    policy = _checks.choice(nan_policy, "nan_policy", _NAN_POLICIES)
    return CubicOptions(
        monotone=_checks.flag(monotone, "monotone"),
        nan_policy=policy,
        extrapolate=_checks.flag(extrapolate, "extrapolate"),
        workers=workers,
    )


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
