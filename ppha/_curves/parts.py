"""Work through the curves of one call a part at a time, with a tracer for each part.

A *part* is a slice of consecutive curves. Parts bound the temporary memory, are the jobs that
threads share, and let Ctrl-C through.
"""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from .._base import limits
from .._base.types import Array
from .._engine import blocks, threads
from .._engine.rows import real_columns
from .._polylines.controls import controls, from_first_points
from .._polylines.reading import GivenCurves
from .options import CurveOptions
from .shaped import refine_controls
from .tracing import Skeletons, Traces

if TYPE_CHECKING:
    from .._kernel.resampling import Tracer

_Result = TypeVar("_Result")

_MOST_CURVES_IN_PART = 4096  # their ghosts then take about a megabyte
_LEVELS_IN_PART = 3  # beyond these, each level halves the control points of a part
_LIMIT_LEVELS = 5  # the usual depth of the limit curve, by which its work is shared out


class Parts:
    """The curves of one call. Its outputs have `width` columns of the real `dtype`."""

    def __init__(self, curves: GivenCurves, options: CurveOptions) -> None:
        self.dtype = curves.points.real.dtype
        self.width = curves.width
        skeletons = Skeletons(curves)
        if options.is_shaped:
            skeletons, options = _shaped(curves, options)

        offsets = skeletons.curves.offsets
        self.is_filled = offsets[1:] > offsets[:-1]
        n_filled = int(np.count_nonzero(self.is_filled))
        n_edges = int(offsets[-1]) - n_filled
        if n_edges == 0:  # lone points take any depth
            options = _unrefined(options)
        grid = options.settings.grid
        grid.require_indexable(int(offsets[-1]))
        levels = _LIMIT_LEVELS if options.is_limit else grid.levels
        self.n_refined = (n_edges << levels) + n_filled * (1 if grid.keeps_samples else 2)
        if grid.levels:
            self._refuse_endless_work(grid.levels)

        self.options = options
        self.mean_edges = n_edges / max(n_filled, 1)
        self.parts = list(_parts(offsets, blocks.MAX_INPUTS >> max(levels - _LEVELS_IN_PART, 0)))
        self._skeletons = skeletons
        self._only_traces: Traces | None = None

    def _refuse_endless_work(self, levels: int) -> None:
        """Refined points are not stored, but more than could be would take minutes, or years."""
        if self.n_refined * self.width * self.dtype.itemsize > limits.memory_bytes():
            raise MemoryError(
                f"levels={levels} asks for {self.n_refined:.3g} refined points, a size that would "
                "not fit in memory; lower levels, or use levels=None for the limit curve"
            )

    def _refuse_too_many_kept(self, n_rows: float) -> None:
        """Thinning keeps about one row in ten of the limit's traces, and copies those it keeps."""
        if n_rows / 2 * self.width * np.dtype(float).itemsize > limits.memory_bytes():
            raise MemoryError(
                f"tolerance asks for about {n_rows / 10:.0e} points, a size that would not fit in "
                "memory; raise tolerance, which is in the units of the coordinates"
            )

    def traces(self, part: slice) -> Traces:
        """Plan a part. Only a lone part's plan is kept, or they would add up with the batch."""
        if self._only_traces is not None:
            return self._only_traces
        skeletons = self._skeletons.part(part)
        if self.options.is_limit:  # its close points need more digits than float32 has
            points = real_columns(skeletons.curves.points).astype(float, copy=False)
            skeletons = skeletons._replace(curves=skeletons.curves._replace(points=points))
        traces = Traces(skeletons, self.options.shaping.dims, self.options.refines)
        if len(self.parts) == 1:
            self._only_traces = traces
        return traces

    def tracer(self, traces: Traces, steps: Array | None, allowed_sag: float = np.inf) -> "Tracer":
        """Return a tracer. The last two arguments, those of `limit_depths`, are for the limit."""
        settings = self.options.settings
        if self.options.is_limit:
            depths, n_rows = traces.limit_depths(steps, allowed_sag)
            if steps is None:
                self._refuse_too_many_kept(n_rows)
            return traces.refined(settings, depths)
        tracer = traces.refined(settings)
        if traces.points.dtype != self.dtype:  # controls are in float64, whatever was given
            tracer.round_to_single()
        return tracer

    def for_each_part(
        self, work: Callable[[slice], _Result], n_outputs: int = 0
    ) -> dict[int, _Result]:
        """Run `work` on the workers. Return its results, by the first curve of each part."""
        results = {}

        def job(part: slice) -> None:
            results[part.start] = work(part)

        n_numbers = (self.n_refined + n_outputs) * self.width
        threads.run(job, self.parts, self.options.settings.workers, n_numbers)
        return results

    def joined(self, outputs: dict[int, Array]) -> Array:
        """Join the outputs of the parts, as `for_each_part` returns them."""
        nothing = np.empty((0, self.width), self.dtype)
        return np.concatenate([nothing, *(outputs[part.start] for part in self.parts)])

    def bends(self) -> bool:
        """Tell whether any piece has a vertex to round, so that more levels would change it."""
        return any(np.count_nonzero(self.traces(part).n_edges > 1) for part in self.parts)


def _shaped(curves: GivenCurves, options: CurveOptions) -> tuple[Skeletons, CurveOptions]:
    """Apply `spacing` and `max_angle`. Return the control points, and what is left to do."""
    shaped = controls(*curves, options.shaping, options.settings.levels)
    if options.is_limit:
        shaped = from_first_points(shaped, curves.offsets)
    points, offsets, marked = shaped.points, shaped.offsets, shaped.marked
    if options.settings.levels and np.count_nonzero(shaped.corners != marked):
        # An arc of no length is refined edge by edge, but measured whole, which no tracer can do.
        points, offsets, rows = refine_controls(shaped, options.settings, options.shaping.dims)
        marked = np.zeros(len(points), bool)
        marked[rows] = True
        options = _unrefined(options)
    chosen = GivenCurves(points, offsets, shaped.closed, marked)
    return Skeletons(chosen, shaped.added, shaped.backwards), options


def _unrefined(options: CurveOptions) -> CurveOptions:
    return options._replace(settings=options.settings._replace(levels=0), is_limit=False)


def _parts(offsets: Array, most_points: int) -> Iterator[slice]:
    """Group consecutive curves. A curve of more than `most_points` is a part of its own."""
    start, n_curves = 0, len(offsets) - 1
    while start < n_curves:
        stop = int(offsets.searchsorted(offsets[start] + most_points, "right")) - 1
        stop = min(max(stop, start + 1), start + _MOST_CURVES_IN_PART)
        yield slice(start, stop)
        start = stop
