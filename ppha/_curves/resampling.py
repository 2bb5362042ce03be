"""Resample curves by `step`, `size` or `tolerance`, without ever storing the refined points."""

from typing import TYPE_CHECKING

import numpy as np

from .. import _kernel
from .._base.types import Array, Settings
from .._base.warning import warn
from .._engine import blocks
from .._engine.memory import allocate, require_room
from .._engine.rows import real_columns
from .._polylines.ragged import Polylines, to_offsets
from .._polylines.reading import require_finite
from .._polylines.rings import with_rings_closed
from .options import CurveOptions, Sampling
from .parts import Parts
from .refining import refine_piece
from .tracing import Traces, cut, trace_whole

if TYPE_CHECKING:
    from .._kernel.resampling import Tracer

# With more outputs than this for each refined point, the polyline's kinks stand out between them.
_MOST_OUTPUTS_PER_POINT = 4
# Up to these, most of a curve's cost is in starting on it, so tracing it twice is too slow.
_FEW_EDGES = 16
_FEW_LEVELS = 4
# The share of a tolerance by which a trace may lie off the limit curve. The kernel keeps to it.
_SAG_SET_ASIDE = 1 / 16


def resample(curves: Polylines, options: CurveOptions, sampling: Sampling) -> tuple[Array, Array]:
    """Return the outputs along the refined curves, and their offsets."""
    sampling.check_size(curves, options.shaping.max_angle)
    if not len(curves.points):
        return curves.points.copy(), curves.offsets.astype(np.int64)
    is_one_job = len(curves.points) <= blocks.MAX_INPUTS and options.settings.workers == 1
    if sampling.size and options.measures_all_points and is_one_job:
        return _by_size_at_once(curves, sampling.size)
    parts = Parts(curves, options)
    if sampling.size is not None:
        points, offsets = _by_size(parts, sampling.size)
    elif sampling.tolerance is not None:
        _refuse_too_fine(curves, options, sampling.tolerance)
        points, offsets = _by_tolerance(parts, sampling.tolerance)
    else:
        points, offsets = _by_step_at_once(parts, sampling) or _by_step(parts, sampling)

    levels = parts.options.settings.levels
    if levels and _has_kinks(len(points), parts.n_refined) and parts.bends():
        _warn_of_kinks(len(points), parts.n_refined, levels)
    return points.view(curves.points.dtype), offsets.astype(np.int64, copy=False)


def resample_short(points: Array, closed: bool | None, settings: Settings, size: int) -> Array:
    """Do as `resample` does with `size`, for one short curve of real points and no corners."""
    shows_last = True
    if closed:
        offsets = np.array([0, len(points)], np.intp)
        ring = with_rings_closed(Polylines(points, offsets, np.array([True])))
        points, shows_last = ring.points, not ring.hides_last[0]
    refined = refine_piece(points, closed, settings) if settings.levels else points
    out = np.empty((size, points.shape[1]), points.dtype)
    _require_length(_kernel.resampling.divide_to_size(trace_whole(refined, shows_last), size, out))
    if settings.levels and _has_kinks(size, len(refined)) and len(points) > 2:
        _warn_of_kinks(size, len(refined), settings.levels)
    return out


def _by_size_at_once(curves: Polylines, size: int) -> tuple[Array, Array]:
    """Resample polylines as they stand, which are too few to need parts."""
    traces = cut(curves, None, refines=False)
    out = np.empty((traces.n_pieces * size, traces.dims), traces.points.dtype)
    _divide_to_size(traces.unrefined(), size, out, curves)
    return out.view(curves.points.dtype), _offsets_of_size(curves, traces.n_pieces, size)


def _by_size(parts: Parts, size: int) -> tuple[Array, Array]:
    out = np.empty((parts.n_filled * size, parts.width), parts.dtype)
    offsets = _offsets_of_size(parts.curves, parts.n_filled, size)

    def divide(part: slice) -> None:
        traces = parts.traces(part)
        rough_steps = None
        if parts.options.is_limit:
            rough_steps = _measure(traces.unrefined())[0] / (size - traces.shows_last)
        rows = out[offsets[part.start] : offsets[part.stop]]
        _divide_to_size(parts.tracer(traces, rough_steps), size, rows, parts.curves)

    parts.for_each(divide, len(out))
    return out, offsets


def _offsets_of_size(curves: Polylines, n_filled: int, size: int) -> Array:
    if n_filled == len(curves.offsets) - 1:
        return np.arange(0, n_filled * size + 1, size, dtype=np.int64)
    return to_offsets(curves.sizes > 0).astype(np.int64) * size


def _divide_to_size(tracer: "Tracer", size: int, out: Array, curves: Polylines) -> None:
    if not _kernel.resampling.divide_to_size(tracer, size, out):
        require_finite(curves)  # which may have been left to the lengths
        _require_length(is_finite=False)


def _by_step(parts: Parts, sampling: Sampling) -> tuple[Array, Array]:
    """Trace the curves twice: once to learn the size of the result, and once to fill it."""
    is_limit = parts.options.is_limit
    counts = np.empty(parts.n_curves)  # floats, as they may be huge

    def tracer_of(traces: Traces) -> "Tracer":
        steps = np.full(traces.n_pieces, sampling.step) if is_limit else None
        return parts.tracer(traces, steps)

    def measure(part: slice) -> tuple[Array, Array]:
        traces = parts.traces(part)
        lengths, magnitudes = _measure(tracer_of(traces))
        n_steps = sampling.n_steps(lengths, magnitudes, parts.dtype)
        counts[part] = traces.sum_by_curve(n_steps + traces.shows_last)
        return lengths, n_steps

    measured = parts.for_each(measure, _guess_outputs(parts, sampling) if is_limit else 0)
    out = allocate((int(counts.sum()), parts.width), parts.dtype)
    offsets = to_offsets(counts.astype(np.intp))

    def divide(part: slice) -> None:
        lengths, n_steps = measured[part.start]
        tracer = tracer_of(parts.traces(part))
        rows = out[offsets[part.start] : offsets[part.stop]]
        _kernel.resampling.divide(tracer, n_steps.astype(np.intp), lengths, rows)

    parts.for_each(divide, len(out))
    return out, offsets


def _by_step_at_once(parts: Parts, sampling: Sampling) -> tuple[Array, Array] | None:
    """Trace short curves only once, at the price of a copy of the result. Or else return None."""
    levels = parts.options.settings.levels
    are_short = parts.n_edges <= _FEW_EDGES * parts.n_filled
    if sampling.step is None or not (are_short and 0 < levels <= _FEW_LEVELS):
        return None
    step, eps = sampling.step, float(np.finfo(parts.dtype).eps)
    counts = np.empty(parts.n_curves, np.intp)
    overflowed: list[slice] = []

    def divide(part: slice) -> Array:
        if overflowed:
            return np.empty(0)
        traces = parts.traces(part)
        n_refined = len(traces.points) << levels
        room = min(_MOST_OUTPUTS_PER_POINT * n_refined, blocks.MAX_OUTPUTS // parts.width)
        out = allocate((room, parts.width), parts.dtype)
        sizes = _kernel.resampling.divide_if_room(parts.tracer(traces), step, eps, out)
        if sizes is None:
            overflowed.append(part)
            return np.empty(0)
        counts[part] = traces.sum_by_curve(sizes)
        return out[: sizes.sum()].copy()

    outputs = parts.for_each(divide)
    return None if overflowed else (parts.joined(outputs), to_offsets(counts))


def _guess_outputs(parts: Parts, sampling: Sampling) -> int:
    """Count steps along the control points. The limit's cost follows that count, so it must fit."""

    def count(part: slice) -> float:
        lengths, magnitudes = _measure(parts.traces(part).unrefined())
        return float(sampling.n_steps(lengths, magnitudes, parts.dtype).sum())

    n_outputs = int(sum(parts.for_each(count).values()))
    require_room((n_outputs, parts.width), parts.dtype)
    return n_outputs


def _by_tolerance(parts: Parts, tolerance: float) -> tuple[Array, Array]:
    counts = np.zeros(parts.n_curves, np.intp)
    from_trace = tolerance * (1 - _SAG_SET_ASIDE) if parts.options.is_limit else tolerance

    def thin(part: slice) -> Array:
        traces = parts.traces(part)
        kept, bounds = _kernel.resampling.thin(parts.tracer(traces, None, tolerance), from_trace)
        _require_length(bool(np.isfinite(kept).all()))
        counts[part] = traces.sum_by_curve(np.diff(bounds))
        return kept.astype(parts.dtype)

    return parts.joined(parts.for_each(thin)), to_offsets(counts)


def _refuse_too_fine(curves: Polylines, options: CurveOptions, tolerance: float) -> None:
    """Refuse a tolerance that the rounding of the limit curve's points would break."""
    if not options.is_limit:
        return
    coordinates = real_columns(curves.points)[:, : options.shaping.dims]
    dtype = coordinates.dtype
    largest = max(float(coordinates.max(initial=0)), -float(coordinates.min(initial=0)))
    finest = largest * float(np.finfo(dtype).eps) / _SAG_SET_ASIDE
    if tolerance < finest:
        raise ValueError(
            f"tolerance must be at least {finest:.2g} for {dtype} coordinates as large as "
            f"{largest:.3g}; got {tolerance!r}. Raise it, or move the points nearer to the "
            f"origin{', or use float64' if dtype == np.float32 else ''}"
        )


def _measure(tracer: "Tracer") -> tuple[Array, Array]:
    lengths, magnitudes, is_finite = _kernel.resampling.measure(tracer)
    _require_length(is_finite)
    return lengths, magnitudes


def _require_length(is_finite: bool) -> None:
    if not is_finite:
        raise ValueError("points must span a length that is finite, for step, size or tolerance")


def _has_kinks(n_outputs: int, n_refined: int) -> bool:
    return n_outputs > _MOST_OUTPUTS_PER_POINT * n_refined


def _warn_of_kinks(n_outputs: int, n_refined: int, levels: int) -> None:
    warn(
        f"{n_outputs} outputs lie along a polyline of about {n_refined} points, from {levels=}, so "
        "they show its kinks; use levels=None to sample the smooth limit curve"
    )
