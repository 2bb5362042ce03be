"""What a call of `interp` asks for, and its way from positions in memory to a result."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _containers
from .._base import checks
from .._base.types import Array
from .._containers import InMemory, Job, Source, is_lazy
from .._engine.passes import Pass
from . import bounds, coordinates, ends, lines, scales
from .ends import NO_ENDS, Ends
from .evaluation import Options
from .interpolation import Interpolation, LineInterpolation
from .options import checked_options, refuse_extrapolation_with, require_steps
from .positions import is_missing
from .preparation import prepare
from .units import in_unit_of

_UNITLESS = np.ndarray, float


# Positions as they have been read: numbers or times, and the mask if it hides any.
Given: TypeAlias = tuple[Array, Array | None]


class Request(NamedTuple):
    """All that a call asks for but its arrays. The three distances are as the caller gave them.

    `is_chunk` says that the positions are those of one Dask chunk, where no index is the caller's.
    """

    axis: int
    options: Options
    ends: Ends = NO_ENDS
    period: Any = None
    max_gap: Any = None
    tolerance: Any = None
    bounds_error: bool = False
    is_chunk: bool = False

    @classmethod
    def of(
        cls,
        fp: Any,
        source: Source,
        left: Any = None,
        right: Any = None,
        period: Any = None,
        method: Any = "cubic",
        axis: Any = 0,
        monotone: Any = False,
        nan_policy: Any = "propagate",
        max_gap: Any = None,
        tolerance: Any = None,
        extrapolate: Any = False,
        bounds_error: Any = False,
        workers: Any = 1,
    ) -> "Request":
        """Check the options of `interp` for the samples `fp`, which `source` has unwrapped."""
        axis = checks.axis(axis, len(source.shape))
        n_threads = checks.worker_count(workers)
        options = checked_options(method, monotone, nan_policy, extrapolate, n_threads)
        if bounds_error is not False:
            bounds_error = checks.flag(bounds_error, "bounds_error") and period is None
        if options.extrapolate:
            refuse_extrapolation_with(options, left, right, period, bounds_error)
        if tolerance is not None:
            require_steps(options)
        beyond = NO_ENDS
        if period is None and not (left is None and right is None):
            beyond = ends.read(left, right, fp, source, axis)
            options = beyond.into(options)
        return cls(axis, options, beyond, period, max_gap, tolerance, bounds_error)

    def in_unit_of(self, x: Any, xp: Any) -> tuple["Request", Any, Any]:
        """Return the request, x and xp, with every quantity a plain number in the unit of xp."""
        if type(xp) is np.ndarray and (x is None or type(x) in _UNITLESS):
            return self, x, xp
        period, max_gap, tolerance, x, xp = in_unit_of(
            xp, "xp", period=self.period, max_gap=self.max_gap, tolerance=self.tolerance, x=x, xp=xp
        )
        if period is self.period and max_gap is self.max_gap and tolerance is self.tolerance:
            return self, x, xp
        return self._replace(period=period, max_gap=max_gap, tolerance=tolerance), x, xp

    def options_on(self, xp: Array, scale: np.dtype[Any]) -> Options:
        """Return the options, with `max_gap` and `tolerance` on the scale of the positions."""
        options = self.options
        if self.max_gap is not None:
            options = options._replace(max_gap=coordinates.max_gap(self.max_gap, xp, scale))
        if self.tolerance is not None:
            options = options._replace(tolerance=coordinates.tolerance(self.tolerance, xp, scale))
        return options


def interpolate(
    request: Request,
    x: Any,
    xp: Any,
    fp: Any,
    source: Source | None = None,
    out: Array | None = None,
    origin: Sequence[int] | None = None,
) -> Any:
    """Return the values at x. `source` is `fp` unwrapped. A chunk of lines starts at `origin`."""
    source = source or _containers.unwrap(fp, "fp")
    request, wanted, known = _read(request, x, xp, fp, source)
    (x, _), (xp, _) = wanted, known
    must_be_finite = request.options.nan_policy == "raise"
    if xp.ndim == 1:
        step = _along_shared_positions(request, wanted, xp)
    else:
        samples = source if isinstance(source, InMemory) else InMemory(fp, "fp")
        step = _along_own_positions(request, wanted, known, origin)
        if must_be_finite:  # but not where a line has ended
            samples.require_finite(origin, unless=is_missing(step.known.plain()))
        is_dasks_trial = request.is_chunk and origin is None  # on a stand-in for the samples
        if request.bounds_error and not is_dasks_trial:
            sides, names_index = lines.sides(step), not request.is_chunk
            bounds.require_within_lines(x, sides, request.axis, names_index)
        source, must_be_finite = samples, False
    inputs = {"x": x, "xp": xp}
    return evaluate(step, source, inputs, out, request.options.workers, must_be_finite)


def find_sides(
    request: Request,
    x: Any,
    xp: Any,
    fp: Any,
    source: Source | None = None,
    out: None = None,
    origin: Sequence[int] | None = None,
) -> Array:
    """As `interpolate`, but return the side of each position. `fp` only has the shape of xp."""
    request, wanted, known = _read(request, x, xp, fp, source or _containers.unwrap(fp, "fp"))
    (x, _), (xp, _) = wanted, known
    if xp.ndim == 1:
        step = _along_shared_positions(request, wanted, xp)
        assert isinstance(step, Interpolation)  # for there is no period
        return step.sides().reshape(x.shape)
    sides, axis = lines.sides(_along_own_positions(request, wanted, known, origin)), request.axis
    return sides.reshape(sides.shape[:axis] + x.shape + sides.shape[axis + 1 :])


def _read(
    request: Request, x: Any, xp: Any, fp: Any, source: Source
) -> tuple[Request, Given, Given]:
    request, x, xp = request.in_unit_of(x, xp)
    x_values, x_mask = coordinates.read(x, "x")
    xp_values, xp_mask = coordinates.read_known(xp, source.shape, request.axis)
    is_as_given = x_values is x and xp_values is xp  # and so has no zone
    if not is_as_given and xp_values.dtype.kind == x_values.dtype.kind == "M":
        coordinates.require_alike_zones(x, xp)
    if type(source) is not InMemory and is_lazy(fp):  # the caller may change them meanwhile
        x_values, xp_values = x_values.copy(), xp_values.copy()
    if x_mask is not None or xp_mask is not None:
        request = request._replace(options=request.options._replace(masks_result=True))
    return request, (x_values, x_mask), (xp_values, xp_mask)


def evaluate(
    step: Pass,
    source: Source,
    inputs: dict[str, Array],
    out: Array | None,
    workers: int,
    must_be_finite: bool = False,
) -> Any:
    """Run the pass, and give the result the shape of `inputs["x"]` in place of the axis."""
    x = inputs["x"]
    before, after = source.shape[: step.axis], source.shape[step.axis + 1 :]
    flat_shape = None if x.ndim == 1 else (*before, x.size, *after)
    job = Job([step], before + x.shape + after, workers, must_be_finite, None, flat_shape)
    result = source.run(job, out, inputs)
    return result if job.shape or out is not None else result[()]


def _along_shared_positions(
    request: Request, given: Given, xp: Array
) -> Interpolation | LineInterpolation:
    """Check positions that all lines share, and return the pass from them to x."""
    x, mask = given
    period = None if request.period is None else coordinates.period(request.period, xp)
    wanted, known = scales.on_one_scale(x, xp, period)
    prepared = prepare(known, request.options_on(xp, known.scale), period)
    wanted = scales.hide(wanted, mask)
    if request.bounds_error:
        bounds.require_within(x, wanted, prepared.known, names_index=not request.is_chunk)
    return prepared.pass_to(wanted, request.axis)


def _along_own_positions(
    request: Request, x: Given, xp: Given, origin: Sequence[int] | None
) -> LineInterpolation:
    """Check lines that each have their own positions, and return the pass from them to x."""
    if request.period is not None:
        raise ValueError("period cannot be used with an xp of several dimensions")
    step = lines.interpolation(request.axis, *x, *xp, request.options, origin)
    if request.max_gap is None and request.tolerance is None:
        return step
    scale = scales.on_one_scale(x[0], xp[0])[0].scale
    return step._replace(options=request.options_on(xp[0], scale))
