"""A call of `interp` on positions in memory: prepare the samples, then evaluate."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _containers
from .._base.types import Array
from .._containers import InMemory, Job, Source, is_lazy
from .._engine.memory import allocate
from .._engine.passes import Pass, result_shape
from . import bounds, coordinates, ends, lines, periods, scales
from .evaluation import Options
from .interpolation import Interpolation
from .positions import is_missing
from .units import in_unit_of

_UNITLESS = np.ndarray, float


class Given(NamedTuple):
    """Positions as they have been read: numbers or times, and the mask if it hides any."""

    values: Array
    mask: Array | None


class Request(NamedTuple):
    """All that a call asks for but its arrays. `period` and `max_gap` are as the caller gave them.

    `is_chunk` says that the positions are those of one Dask chunk, where no index is the caller's.
    """

    axis: int
    options: Options
    period: Any = None
    max_gap: Any = None
    bounds_error: bool = False
    is_chunk: bool = False

    def in_unit_of(self, x: Any, xp: Any) -> tuple["Request", Any, Any]:
        """Return the request, x and xp, with every quantity a plain number in the unit of xp."""
        period, max_gap, x, xp = in_unit_of(
            xp, "xp", period=self.period, max_gap=self.max_gap, x=x, xp=xp
        )
        if period is self.period and max_gap is self.max_gap:
            return self, x, xp
        return self._replace(period=period, max_gap=max_gap), x, xp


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
    if not (type(xp) is np.ndarray and type(x) in _UNITLESS):
        request, x, xp = request.in_unit_of(x, xp)
    x_values, x_mask = coordinates.read(x, "x")
    xp_values, xp_mask = coordinates.read_known(xp, source.shape, request.axis)
    is_as_given = x_values is x and xp_values is xp  # and so has no zone
    if not is_as_given and xp_values.dtype.kind == x_values.dtype.kind == "M":
        coordinates.require_alike_zones(x, xp)
    if type(source) is not InMemory and is_lazy(fp):  # the caller may change them meanwhile
        x_values, xp_values = x_values.copy(), xp_values.copy()

    options = request.options
    must_be_finite = options.nan_policy == "raise"
    if xp_values.ndim == 1:
        step = _along_shared_positions(request, x_values, x_mask, xp_values)
    else:
        samples = source if isinstance(source, InMemory) else InMemory(fp, "fp")
        wanted, known = Given(x_values, x_mask), Given(xp_values, xp_mask)
        step = _along_own_positions(request, wanted, known, samples, origin)
        source, must_be_finite = samples, False  # which has been seen to
    inputs = {"x": x_values, "xp": xp_values}
    return evaluate(step, source, inputs, out, options.workers, must_be_finite)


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
    job = Job(
        [step],
        before + x.shape + after,
        workers=workers,
        refuses_non_finite=must_be_finite,
        flat_shape=None if x.ndim == 1 else (*before, x.size, *after),
    )
    result = source.run(job, out, inputs)
    return result if job.shape or out is not None else result[()]


def _along_shared_positions(request: Request, x: Array, x_mask: Array | None, xp: Array) -> Pass:
    """Check positions that all lines share, and return the pass from them to x."""
    axis, options = request.axis, request.options
    period = None if request.period is None else coordinates.period(request.period, xp)
    wanted, known = scales.on_one_scale(x, xp, period)
    if request.max_gap is not None:
        options = options._replace(max_gap=coordinates.max_gap(request.max_gap, xp, known.scale))
    if x_mask is not None:
        wanted = scales.hide(wanted, x_mask)
        options = options._replace(masks_result=True)
    if period is not None:
        return periods.interpolation(axis, wanted, known, options, period)

    order = None
    if scales.falls(known):
        known, order = known[::-1], range(len(xp))[::-1]
    if request.bounds_error:
        bounds.require_within(x, wanted, known, names_index=not request.is_chunk)
    return Interpolation(axis, wanted, known, options, order)


def _along_own_positions(
    request: Request, x: Given, xp: Given, source: InMemory, origin: Sequence[int] | None
) -> Pass:
    """Check lines that each have their own positions, and return the pass from them to x."""
    axis, options = request.axis, request.options
    if request.period is not None:
        raise ValueError("period cannot be used with an xp of several dimensions")
    if x.mask is not None or xp.mask is not None:
        options = options._replace(masks_result=True)
    step = lines.interpolation(axis, x.values, x.mask, xp.values, xp.mask, options, origin)
    if request.max_gap is not None:
        scale = scales.on_one_scale(x.values, xp.values)[0].scale
        max_gap = coordinates.max_gap(request.max_gap, xp.values, scale)
        step = step._replace(options=options._replace(max_gap=max_gap))
    if options.nan_policy == "raise":  # but not where a line has ended
        source.require_finite(origin, unless=is_missing(step.known.plain()))

    is_dasks_trial = request.is_chunk and origin is None  # on a stand-in for the samples
    if request.bounds_error and not is_dasks_trial:
        sides = allocate(result_shape(source.shape, [step]), np.dtype(np.float32))
        zeros = np.broadcast_to(np.float32(0), source.shape)
        if sides.size:
            step._replace(options=ends.for_sides(options)).apply(zeros, None, sides)
        bounds.require_within_lines(x.values, sides, axis, names_index=not request.is_chunk)
    return step
