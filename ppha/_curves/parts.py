"""Work through the curves of one call a part at a time, with a tracer for each part.

A *part* is a slice of consecutive curves. Parts bound the temporary memory, and are the jobs that
threads share.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from .. import _kernel
from .._base import limits
from .._base.types import Array
from .._engine import blocks, threads
from .._engine.rows import real_columns
from .._kernel import layout
from .._polylines.controls import control_points
from .._polylines.ragged import Polylines, divide
from .options import CurveOptions
from .shaped import refine_controls
from .tracing import Traces, cut

if TYPE_CHECKING:
    from .._kernel.resampling import Tracer

_Result = TypeVar("_Result")

_MOST_CURVES_IN_PART = 4096  # their ghosts then take about a megabyte
_LEVELS_IN_PART = 3  # beyond these, each level halves the control points of a part
_LIMIT_LEVELS = 5  # the usual depth of the limit curve, by which its work is shared out


class Parts:
    """The curves of one call. Its outputs have `width` columns of the real `dtype`."""

    def __init__(self, curves: Polylines, options: CurveOptions) -> None:
        self.dtype = curves.points.real.dtype
        self.width = curves.width
        self._backwards = None
        if options.is_shaped:
            curves, self._backwards, options = _shaped(curves, options)

        self.curves = curves
        n_points = len(curves.points)
        self.n_filled = n_filled = layout.count_filled(curves.offsets)
        self.n_edges = n_edges = n_points - n_filled
        if n_edges == 0:  # lone points take any depth
            options = _unrefined(options)
        self.options = options

        levels = _LIMIT_LEVELS if options.is_limit else options.settings.levels
        self.n_refined = n_points
        if levels:
            grid = options.settings.grid
            grid.require_indexable(n_points)
            self.n_refined = (n_edges << levels) + n_filled * (1 if grid.keeps_samples else 2)
        if options.settings.levels:
            self._refuse_endless_work(levels)

        most_points = blocks.MAX_INPUTS >> max(levels - _LEVELS_IN_PART, 0)
        self.slices = divide(curves.offsets, most_points, _MOST_CURVES_IN_PART)
        self._only_traces: Traces | None = None

    @property
    def n_curves(self) -> int:
        return len(self.curves.offsets) - 1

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
        curves = self.curves.part(part)
        if self.options.is_limit:  # its close points need more digits than float32 has
            curves = curves._replace(points=real_columns(curves.points).astype(float, copy=False))
        traces = cut(curves, self.options.shaping.dims, self.options.refines)
        if self._backwards is not None:
            traces.turn_rings(self._backwards[part], self.options.settings.grid)
        if len(self.slices) == 1:
            self._only_traces = traces
        return traces

    def tracer(self, traces: Traces, steps: Array | None = None, tolerance: float = 0) -> "Tracer":
        """Return a tracer. The last two arguments, those of `choose_depths`, are for the limit."""
        options = self.options
        tracer = traces.refined(options.settings) if options.refines else traces.unrefined()
        if options.is_limit:
            n_rows = _kernel.resampling.choose_depths(tracer, steps, tolerance)
            if tolerance:
                self._refuse_too_many_kept(n_rows)
            return tracer
        if traces.points.dtype != self.dtype:  # controls are in float64, whatever was given
            tracer.round_to_single()
        return tracer

    def for_each(self, work: Callable[[slice], _Result], n_outputs: int = 0) -> dict[int, _Result]:
        """Run `work` on the workers. Return its results, by the first curve of each part."""
        results = {}

        def job(part: slice) -> None:
            results[part.start] = work(part)

        n_numbers = (self.n_refined + n_outputs) * self.width
        threads.run(job, self.slices, self.options.settings.workers, n_numbers)
        return results

    def joined(self, outputs: dict[int, Array]) -> Array:
        """Join the outputs of the parts, as `for_each` returns them."""
        nothing = np.empty((0, self.width), self.dtype)
        return np.concatenate([nothing, *(outputs[part.start] for part in self.slices)])

    def bends(self) -> bool:
        """Tell whether any piece has a vertex to round, so that more levels would change it."""
        return any(np.count_nonzero(self.traces(part).n_edges > 1) for part in self.slices)


def _shaped(given: Polylines, options: CurveOptions) -> tuple[Polylines, Array, CurveOptions]:
    """Return the control points, which of them are backwards, and what is left to do."""
    controls = control_points(given, options.shaping, options.settings.levels)
    controls.warn_of_tight_turns()
    if options.is_limit:
        controls = controls.from_first_points(given)
    curves = controls.curves
    if options.settings.levels and np.count_nonzero(controls.unsmoothed != curves.corners):
        # An arc of no length is refined edge by edge, but measured whole, which no tracer can do.
        curves, rows = refine_controls(controls, options.settings, options.shaping.dims)
        curves = curves._replace(corners=np.zeros(len(curves.points), bool))
        curves.corners[rows] = True
        options = _unrefined(options)
    return curves, controls.backwards, options


def _unrefined(options: CurveOptions) -> CurveOptions:
    return options._replace(settings=options.settings._replace(levels=0), is_limit=False)
