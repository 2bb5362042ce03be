"""Resample curves by `step`, `size` or `tolerance`, without ever storing the refined points.

A batch is cut into *parts* of consecutive curves. Parts bound the temporary memory, are the jobs
that threads share, and let Ctrl-C through.
"""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from .. import _kernel, _limits
from .._engine import blocks, threads
from .._engine.calls import real_columns
from .._engine.memory import allocate, require_room
from .._types import Array
from .controls import controls, from_first_points, refine_controls
from .options import CurveOptions, Sampling
from .ragged import to_offsets
from .reading import GivenCurves
from .tracing import Skeletons, Traces, trace_whole
from .warning import warn

if TYPE_CHECKING:
    from .._kernel.resampling import Tracer

_Result = TypeVar("_Result")

_MOST_CURVES_IN_PART = 4096  # their ghosts then take about a megabyte
_LIMIT_LEVELS = 5  # the usual depth of the limit curve, by which its work is shared out
_LEVELS_IN_PART = 3  # beyond these, each level halves the control points of a part
# With more outputs than this for each refined point, the polyline's kinks stand out between them.
_MOST_OUTPUTS_PER_POINT = 4
# Shares of the tolerance, for how far a trace may be from the limit curve. The first is aimed at.
# The second is set aside, as the nonlinear rules can converge more slowly than is reckoned with.
_SAG_AIMED_AT = 1 / 64
_SAG_SET_ASIDE = 1 / 16


def resample(curves: GivenCurves, options: CurveOptions, sampling: Sampling) -> tuple[Array, Array]:
    """Return the outputs along the refined curves, and their offsets."""
    sampling.check_size(curves, options.shaping.max_angle)
    batch = _Batch(curves, options)
    if sampling.tolerance is not None:
        points, counts = batch.thin(sampling.tolerance)
    else:
        points, counts = batch.by_size(sampling.size) if sampling.size else batch.by_step(sampling)
        if options.settings.levels and _has_kinks(len(points), batch.n_refined) and batch.bends():
            _warn_of_kinks(len(points), batch.n_refined, options.settings.levels)
    return points.view(curves.points.dtype), to_offsets(counts).astype(np.int64, copy=False)


def resample_short(refined: Array, size: int, levels: int) -> Array:
    """Do as `resample` does with `size`, for one short curve of real points, already refined."""
    out = np.empty((size, refined.shape[1]), refined.dtype)
    n_steps = np.array([size - 1], np.intp)
    _require_finite(_kernel.resampling.divide(trace_whole(refined), n_steps, None, out))
    if levels and _has_kinks(size, len(refined)) and len(refined) > 2**levels + 2:
        _warn_of_kinks(size, len(refined), levels)
    return out


class _Batch:
    """The curves of one call. Each way to resample them returns the outputs and a count a curve."""

    def __init__(self, curves: GivenCurves, options: CurveOptions) -> None:
        self._dtype = curves.points.real.dtype
        self._width = curves.width
        self._options = options
        self._skeletons = Skeletons(curves)
        if options.is_shaped:
            self._choose_controls(curves)

        offsets = self._skeletons.curves.offsets
        self._is_filled = offsets[1:] > offsets[:-1]
        n_filled = int(np.count_nonzero(self._is_filled))
        n_edges = int(offsets[-1]) - n_filled
        settings = self._options.settings
        if n_edges == 0:  # lone points take any depth
            self._options = options._replace(settings=settings._replace(levels=0), is_limit=False)
        else:
            settings.grid.require_indexable(int(offsets[-1]))

        levels = _LIMIT_LEVELS if options.is_limit else self._options.settings.levels
        n_ends = 1 if settings.record.keeps_samples else 2
        self.n_refined = (n_edges << levels) + n_ends * n_filled
        if levels and not options.is_limit:
            self._refuse_endless_work(levels)
        most_points = blocks.MAX_INPUTS >> max(levels - _LEVELS_IN_PART, 0)
        self._parts = list(_parts(offsets, most_points))
        self._only_traces: Traces | None = None

    def _choose_controls(self, curves: GivenCurves) -> None:
        options = self._options
        shaped = controls(*curves, options.shaping, options.settings.levels)
        if options.is_limit:
            shaped = from_first_points(shaped, curves.offsets)
        points, offsets, marked = shaped.points, shaped.offsets, shaped.marked
        if options.settings.levels and np.count_nonzero(shaped.corners != marked):
            # An arc of no length is refined edge by edge, but measured whole, as no tracer can.
            points, offsets, rows = refine_controls(shaped, options.settings, options.shaping.dims)
            marked = np.zeros(len(points), bool)
            marked[rows] = True
            self._options = options._replace(settings=options.settings._replace(levels=0))
        chosen = GivenCurves(points, offsets, shaped.closed, marked)
        self._skeletons = Skeletons(chosen, shaped.added, shaped.backwards)

    def _refuse_endless_work(self, levels: int) -> None:
        """The refined points are not stored, but more than could be would take minutes or years."""
        if self.n_refined * self._width * self._dtype.itemsize > _limits.memory_bytes():
            raise MemoryError(
                f"levels={levels} asks for {self.n_refined:.3g} refined points, a size that would "
                "not fit in memory; lower levels, or use levels=None for the limit curve"
            )

    def by_size(self, size: int) -> tuple[Array, Array]:
        counts = np.where(self._is_filled, size, 0)
        offsets = to_offsets(counts)
        out = allocate((int(offsets[-1]), self._width), self._dtype)

        def divide(part: slice) -> None:
            traces = self._traces(part)
            n_steps = size - traces.shows_last
            steps = _lengths(traces.unrefined()) / n_steps if self._options.is_limit else None
            rows = out[offsets[part.start] : offsets[part.stop]]
            tracer = self._tracer(traces, steps)
            _require_finite(_kernel.resampling.divide(tracer, n_steps, None, rows))

        self._for_each_part(divide, len(out))
        return out, counts

    def by_step(self, sampling: Sampling) -> tuple[Array, Array]:
        """Trace the curves twice: once to learn the size of the result, and once to fill it."""
        counts = np.empty(len(self._is_filled))

        def tracer_of(traces: Traces) -> "Tracer":
            is_limit = self._options.is_limit
            steps = np.full(len(traces.n_edges), sampling.step) if is_limit else None
            return self._tracer(traces, steps)

        def count_steps(traces: Traces, tracer: "Tracer") -> tuple[Array, Array]:
            lengths = _lengths(tracer)
            return lengths, sampling.n_steps(lengths, traces.magnitudes(), self._dtype)

        def guess_count(part: slice) -> float:
            traces = self._traces(part)
            return float(count_steps(traces, traces.unrefined())[1].sum())

        def measure(part: slice) -> tuple[Array, Array]:
            traces = self._traces(part)
            lengths, n_steps = count_steps(traces, tracer_of(traces))
            before = np.append(0, np.cumsum(n_steps + traces.shows_last))[traces.first_pieces]
            counts[part] = before[1:] - before[:-1]
            return lengths, n_steps

        n_guessed = 0
        if self._options.is_limit:  # whose cost follows the outputs, so they must be refused first
            n_guessed = int(sum(self._for_each_part(guess_count).values()))
            require_room((n_guessed, self._width), self._dtype)
        measured = self._for_each_part(measure, n_guessed)
        out = allocate((int(counts.sum()), self._width), self._dtype)
        offsets = to_offsets(counts.astype(np.intp))

        def divide(part: slice) -> None:
            lengths, n_steps = measured[part.start]
            rows = out[offsets[part.start] : offsets[part.stop]]
            tracer = tracer_of(self._traces(part))
            _kernel.resampling.divide(tracer, n_steps.astype(np.intp), lengths, rows)

        self._for_each_part(divide, len(out))
        return out, np.diff(offsets)

    def thin(self, tolerance: float) -> tuple[Array, Array]:
        counts = np.empty(len(self._is_filled), np.intp)
        allowed_sag, left = np.inf, tolerance
        if self._options.is_limit:
            self._refuse_too_fine(tolerance)
            allowed_sag = tolerance * _SAG_AIMED_AT
            left = tolerance * (1 - _SAG_SET_ASIDE)

        def thin(part: slice) -> Array:
            traces = self._traces(part)
            kept, offsets = _kernel.resampling.thin(self._tracer(traces, None, allowed_sag), left)
            _require_finite(bool(np.isfinite(kept).all()))
            counts[part] = np.diff(offsets[traces.first_pieces])
            return kept.astype(self._dtype)

        kept = self._for_each_part(thin)
        nothing = np.empty((0, self._width), self._dtype)
        return np.concatenate([nothing, *(kept[part.start] for part in self._parts)]), counts

    def _refuse_too_fine(self, tolerance: float) -> None:
        """Refuse a tolerance that the rounding of the limit curve's points would break."""
        points = self._skeletons.curves.points
        coordinates = real_columns(points)[:, : self._options.shaping.dims]
        largest = max(float(coordinates.max()), -float(coordinates.min()))
        finest = largest * float(np.finfo(self._dtype).eps) / _SAG_SET_ASIDE
        if tolerance < finest:
            raise ValueError(
                f"tolerance must be at least {finest:.2g} for {self._dtype} coordinates as large "
                f"as {largest:.3g}; got {tolerance!r}. Raise it, move the points nearer to the "
                f"origin{', or use float64' if self._dtype == np.float32 else ''}"
            )

    def bends(self) -> bool:
        """Tell whether any piece has a vertex to round, so that more levels would change it."""
        return any(self._traces(part).n_edges.max(initial=0) > 1 for part in self._parts)

    def _traces(self, part: slice) -> Traces:
        """Plan a part. Only a lone part's plan is kept, or they would add up with the batch."""
        if self._only_traces is not None:
            return self._only_traces
        skeletons = self._skeletons.part(part)
        if self._options.is_limit:  # its close points need more digits than float32 has
            points = real_columns(skeletons.curves.points).astype(float, copy=False)
            skeletons = skeletons._replace(curves=skeletons.curves._replace(points=points))
        traces = Traces(skeletons, self._options.shaping.dims, self._options.refines)
        if len(self._parts) == 1:
            self._only_traces = traces
        return traces

    def _tracer(self, traces: Traces, steps: Array | None, allowed_sag: float = np.inf) -> "Tracer":
        """Return a tracer. The last two arguments are for the limit curve alone."""
        settings = self._options.settings
        if self._options.is_limit:
            depths, n_rows = traces.limit_depths(steps, allowed_sag)
            if steps is None:  # about one row in ten is kept, and collecting those copies them
                require_room((int(n_rows) // 2, self._width), np.dtype(float))
            return traces.refined(settings, depths)
        tracer = traces.refined(settings)
        if traces.points.dtype != self._dtype:  # controls are in float64, whatever was given
            tracer.round_to_single()
        return tracer

    def _for_each_part(
        self, work: Callable[[slice], _Result], n_outputs: int = 0
    ) -> dict[int, _Result]:
        """Run `work` on the workers. Return its results, by the first curve of each part."""
        results = {}

        def job(part: slice) -> None:
            results[part.start] = work(part)

        n_numbers = (self.n_refined + n_outputs) * self._width
        threads.run(job, self._parts, self._options.settings.workers, n_numbers)
        return results


def _parts(offsets: Array, most_points: int) -> Iterator[slice]:
    """Group consecutive curves. A curve of more than `most_points` is a part of its own."""
    start, n_curves = 0, len(offsets) - 1
    while start < n_curves:
        stop = int(offsets.searchsorted(offsets[start] + most_points, "right")) - 1
        stop = min(max(stop, start + 1), start + _MOST_CURVES_IN_PART)
        yield slice(start, stop)
        start = stop


def _lengths(tracer: "Tracer") -> Array:
    lengths = _kernel.resampling.measure(tracer)
    _require_finite(bool(np.isfinite(lengths).all()))
    return lengths


def _require_finite(is_finite: bool) -> None:
    if not is_finite:
        raise ValueError("points must span a length that is finite, for step, size or tolerance")


def _has_kinks(n_outputs: int, n_refined: int) -> bool:
    return n_outputs > _MOST_OUTPUTS_PER_POINT * n_refined


def _warn_of_kinks(n_outputs: int, n_refined: int, levels: int) -> None:
    warn(
        f"{n_outputs} outputs lie along a polyline of only {n_refined} points, from {levels=}, so "
        "they show its kinks; use levels=None to sample the smooth limit curve"
    )
