"""`sample`: choose arc lengths on fitted curves, and evaluate them there."""

from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from .._curves.options import Sampling, checked_sampling
from .._engine import threads
from .._engine.memory import require_room
from .._polylines.ragged import to_offsets
from .carried import carried_values
from .fitting import FLOAT, OUTPUTS_PER_POINT, Block, Fitted


class Samples(NamedTuple):
    """What `Curve.sample` returns. Each field has a row for each output."""

    points: Array
    s: Array
    tangent: Array
    curvature: Array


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


def sample_one(
    fitted: Fitted, block: Block, curve: int, step: Any, size: Any, tolerance: Any
) -> Samples:
    """Sample one curve of a batch, which is in this block and has a point."""
    outline, sampling = fitted.outline, _checked(step, size, tolerance)
    if outline.given.corners is not None or outline.shaping.max_angle is not None:
        sampling.check_size(outline.given.part(slice(curve, curve + 1)), outline.shaping.max_angle)
    first = curve - block.first
    plan = _plan(block, first, first + 1, sampling)
    width, dims = outline.width, outline.dims
    _require_room(plan.n_outputs, width, dims)
    s, offsets = _choose(fitted, plan, sampling)
    samples = _allocate(s, width, dims)
    block.splines.evaluate(first, offsets, s, samples.points, samples.tangent, samples.curvature)
    if width > dims:
        samples.points[:, dims:] = carried_values(fitted, curve, s)
    return samples


def sample_all(fitted: Fitted, step: Any, size: Any, tolerance: Any, workers: int) -> BatchSamples:
    """Sample every curve of a batch, with a block to a thread."""
    outline, sampling = fitted.outline, _checked(step, size, tolerance)
    sampling.check_size(outline.given, outline.shaping.max_angle)
    plans = [_plan(block, 0, block.stop - block.first, sampling) for block in fitted.blocks]
    n_outputs = sum(plan.n_outputs for plan in plans)
    width, dims = outline.width, outline.dims
    _require_room(n_outputs, width, dims)
    work = int(n_outputs) * OUTPUTS_PER_POINT
    s, offsets = _choose_for_all(fitted, plans, sampling, workers, work)
    points, _, tangents, curvatures = _allocate(s, width, dims)

    def evaluate(block: Block) -> None:
        bounds = offsets[block.first : block.stop + 1]
        block.splines.evaluate(0, bounds, s, points, tangents, curvatures)

    threads.run(evaluate, fitted.blocks, workers, work)
    if width > dims:
        for curve in np.flatnonzero(np.diff(offsets)).tolist():
            rows = slice(offsets[curve], offsets[curve + 1])
            points[rows, dims:] = carried_values(fitted, curve, s[rows])
    return BatchSamples(points, s, tangents, curvatures, offsets.astype(np.int64))


def _checked(step: Any, size: Any, tolerance: Any) -> Sampling:
    sampling = checked_sampling(step, size, tolerance)
    if sampling is None:
        raise TypeError("sample needs one of step, size and tolerance")
    return sampling


def _require_room(n_outputs: float, width: int, dims: int) -> None:
    require_room((int(n_outputs), width + dims + 2), FLOAT)


def _allocate(s: Array, width: int, dims: int) -> Samples:
    """Cut the results from one allocation, which takes far fewer page faults than three."""
    n = len(s)
    numbers = np.empty(n * (width + dims + 1))
    points = numbers[: n * width].reshape(n, width)
    tangents = numbers[n * width : n * (width + dims)].reshape(n, dims)
    return Samples(points, s, tangents, numbers[n * (width + dims) :])


def _plan(block: Block, first: int, stop: int, sampling: Sampling) -> _Plan:
    """Count the outputs without making any, so that too many are refused at once."""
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


def _choose_for_all(
    fitted: Fitted, plans: list[_Plan], sampling: Sampling, workers: int, work: int
) -> tuple[Array, Array]:
    """Return the arc lengths of all the plans, with their offsets."""
    if len(plans) == 1:
        return _choose(fitted, plans[0], sampling)
    chosen: dict[int, tuple[Array, Array]] = {}

    def choose(number: int) -> None:
        chosen[number] = _choose(fitted, plans[number], sampling)

    threads.run(choose, range(len(plans)), workers, work)
    lines, offsets = zip(*(chosen[number] for number in range(len(plans))), strict=True)
    return np.concatenate(lines), to_offsets(np.concatenate([np.diff(each) for each in offsets]))


def _choose(fitted: Fitted, plan: _Plan, sampling: Sampling) -> tuple[Array, Array]:
    """Return the arc lengths of one plan, with their offsets."""
    splines, first, stop = plan.block.splines, plan.first, plan.stop
    hides_last = fitted.added[plan.block.first + first : plan.block.first + stop]
    if sampling.size is not None:
        return splines.by_size(first, stop, hides_last, sampling.size)
    if sampling.tolerance is not None:
        return splines.by_tolerance(first, stop, hides_last, sampling.tolerance)
    assert plan.n_steps is not None
    return splines.by_steps(first, stop, hides_last, plan.n_steps.astype(np.intp))
