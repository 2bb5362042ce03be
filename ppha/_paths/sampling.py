"""`sample`: choose arc lengths on fitted curves, and evaluate them there."""

from typing import Any, NamedTuple

import numpy as np

from .._engine import threads
from .._engine.memory import require_room
from .._polylines.options import Sampling, checked_sampling
from .._polylines.ragged import to_offsets
from .._polylines.splines import FLOAT, OUTPUTS_PER_POINT, Block, Fitted
from .._types import Array
from .carried import carried_values


class BatchSamples(NamedTuple):
    """What `Curves.sample` returns. Curve ``i`` has the rows ``offsets[i]:offsets[i + 1]``."""

    points: Array
    s: Array
    tangent: Array
    curvature: Array
    offsets: Array


class _Plan(NamedTuple):
    """How some curves of one block will be sampled."""

    block: Block
    first: int  # these two count from the block's first curve
    stop: int
    n_outputs: float  # about so many
    n_steps: Array | None = None  # for each piece, under `step`


def sample(
    fitted: Fitted, curves: slice, step: Any, size: Any, tolerance: Any, workers: int = 1
) -> BatchSamples:
    """Sample these curves of a batch."""
    sampling = checked_sampling(step, size, tolerance)
    if sampling is None:
        raise TypeError("sample needs one of step, size and tolerance")
    outline = fitted.outline
    sampling.check_size(outline.given.part(curves), outline.shaping.max_angle)
    plans = [
        _plan(block, curves, sampling)
        for block in fitted.blocks
        if block.first < curves.stop and curves.start < block.stop
    ]
    width = outline.given.points.shape[1]
    n_outputs = int(sum([plan.n_outputs for plan in plans]))
    require_room((n_outputs, width + outline.dims + 3), FLOAT)
    work = n_outputs * OUTPUTS_PER_POINT

    s, offsets = _arc_lengths(fitted, plans, sampling, workers, work)
    points, tangents = np.empty((len(s), width)), np.empty((len(s), outline.dims))
    curvatures = np.empty(len(s))

    def evaluate(plan: _Plan) -> None:
        first = plan.block.first + plan.first - curves.start
        bounds = offsets[first : first + plan.stop - plan.first + 1]
        plan.block.splines.evaluate(plan.first, bounds, s, points, tangents, curvatures)

    threads.run(evaluate, plans, workers, work)
    if width > outline.dims:
        for i in np.flatnonzero(np.diff(offsets)).tolist():
            rows = slice(offsets[i], offsets[i + 1])
            points[rows, outline.dims :] = carried_values(fitted, curves.start + i, s[rows])
    return BatchSamples(points, s, tangents, curvatures, offsets)


def _plan(block: Block, curves: slice, sampling: Sampling) -> _Plan:
    first = max(curves.start - block.first, 0)
    stop = min(curves.stop, block.stop) - block.first
    if sampling.size is not None:
        return _Plan(block, first, stop, sampling.size * (stop - first))
    if sampling.tolerance is None:
        n_steps = sampling.n_steps(*block.splines.measure_pieces(first, stop), FLOAT)
        return _Plan(block, first, stop, n_steps.sum() + (stop - first), n_steps)
    if sampling.tolerance < (least := block.splines.least_tolerance(first, stop)):
        raise ValueError(
            f"tolerance must be at least {1.1 * least:.2g}, to exceed the rounding of these "
            f"coordinates; got {sampling.tolerance!r}"
        )
    return _Plan(block, first, stop, block.splines.estimate_chords(first, stop, sampling.tolerance))


def _arc_lengths(
    fitted: Fitted, plans: list[_Plan], sampling: Sampling, workers: int, work: int
) -> tuple[Array, Array]:
    """Return the arc lengths of all the plans, with their offsets."""
    if len(plans) == 1:
        return _choose(fitted, plans[0], sampling)
    chosen = [(np.empty(0), np.zeros(1, np.intp))] * (len(plans) + 1)  # one spare, for no curves

    def choose(number: int) -> None:
        chosen[number] = _choose(fitted, plans[number], sampling)

    threads.run(choose, range(len(plans)), workers, work)
    counts = np.concatenate([np.diff(offsets) for _, offsets in chosen])
    return np.concatenate([s for s, _ in chosen]), to_offsets(counts)


def _choose(fitted: Fitted, plan: _Plan, sampling: Sampling) -> tuple[Array, Array]:
    splines, first, stop = plan.block.splines, plan.first, plan.stop
    hides_last = fitted.added[plan.block.first + first : plan.block.first + stop]
    if sampling.size is not None:
        return splines.by_size(first, stop, hides_last, sampling.size)
    if sampling.tolerance is not None:
        return splines.by_tolerance(first, stop, hides_last, sampling.tolerance)
    assert plan.n_steps is not None
    return splines.by_steps(first, stop, hides_last, plan.n_steps.astype(np.intp))
