"""`sample`: choose arc lengths on fitted curves, and evaluate them there."""

from typing import Any, NamedTuple

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._curves.options import Sampling, checked_sampling
from .._polylines.ragged import Polylines, divide, to_offsets
from .arguments import real_array, require_rows
from .fitted import Fitted, require_bytes
from .sharing import fill_rows, results_of

_POINTS_PER_JOB = 1 << 13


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
    """How some consecutive curves will be sampled."""

    sampler: "_kernel.paths.Sampler"
    n_outputs: float  # about so many
    n_steps: Array | None = None  # for each piece, under `step`


def read_sampling(step: Any, size: Any, tolerance: Any) -> Sampling:
    sampling = checked_sampling(step, size, tolerance)
    if sampling is None:
        raise TypeError("sample needs one of step, size and tolerance")
    return sampling


def sample(
    fitted: Fitted, sampling: Sampling, start: Any, stop: Any, workers: int = 1
) -> tuple[Samples, Array]:
    """Return the samples of all the curves, and their offsets."""
    splines = fitted.splines
    if sampling.size is not None:
        _check_size(fitted, sampling)
    starts, stops = (None, None) if start is stop is None else _read_parts(fitted, start, stop)
    if workers == 1 or splines.n_curves < 2:
        plan = _plan(fitted, splines, starts, stops, sampling)
        _require_room(fitted, plan.n_outputs)
        s, offsets = _choose(plan, sampling)
    else:
        s, offsets = _choose_on_threads(fitted, starts, stops, sampling, workers)

    points, _, tangents, curvatures = samples = _allocate(s, fitted.width, splines.dims)
    arguments = (splines, fitted.carried, s, None, offsets, None, points, tangents, curvatures)
    fill_rows(_kernel.paths.evaluate, arguments, len(s), workers)
    return samples, offsets


def _read_parts(fitted: Fitted, start: Any, stop: Any) -> tuple[Array, Array]:
    """Return where the part of each curve starts and stops."""
    n_curves = fitted.splines.n_curves
    starts = np.zeros(n_curves) if start is None else _read_bound(start, "start", n_curves)
    stops = fitted.splines.lengths() if stop is None else _read_bound(stop, "stop", n_curves)
    _kernel.paths.settle_parts(fitted.splines, starts, stops, not (start is None or stop is None))
    return starts, stops


def _read_bound(bound: Any, name: str, n_curves: int) -> Array:
    data = real_array(bound, name)
    if data.shape not in ((), (n_curves,)):
        raise ValueError(
            f"{name} must be one arc length, or one for each of {n_curves} curve(s); "
            f"got shape {data.shape}"
        )
    return np.full(n_curves, data, float)


def _check_size(fitted: Fitted, sampling: Sampling) -> None:
    """Refuse a `size` that would lose corners, and warn of empty curves."""
    source, splines = fitted.source, fitted.splines
    if source.given.corners is not None or source.shaping.max_angle is not None:
        sampling.check_size(fitted.outline.given, source.shaping.max_angle)
    elif splines.n_curves != 1 or splines.is_empty(0):
        sampling.check_size(Polylines(source.given.points, fitted.offsets), None)


def _require_room(fitted: Fitted, n_outputs: float) -> None:
    require_rows((int(n_outputs),), fitted.width + fitted.splines.dims + 2)


def _allocate(s: Array, width: int, dims: int) -> Samples:
    """Cut the results from one allocation, which takes far fewer page faults than three."""
    n = len(s)
    numbers = np.empty(n * (width + dims + 1))
    points = numbers[: n * width].reshape(n, width)
    tangents = numbers[n * width : n * (width + dims)].reshape(n, dims)
    return Samples(points, s, tangents, numbers[n * (width + dims) :])


def _plan(
    fitted: Fitted,
    splines: "_kernel.paths.Splines",
    starts: Array | None,
    stops: Array | None,
    sampling: Sampling,
) -> _Plan:
    """Count the outputs on some of the curves without making any, so that too many are refused."""
    sampler = _kernel.paths.Sampler(splines, starts, stops)
    if sampling.size is not None:
        return _Plan(sampler, sampling.size * splines.n_curves)
    if starts is not None:  # each lap of a ring has all its pieces again
        _require_room(fitted, sampler.count_pieces())
    if sampling.tolerance is None:
        n_steps = sampling.n_steps(*sampler.measure_pieces(), fitted.source.given.points.dtype)
        return _Plan(sampler, n_steps.sum() + splines.n_curves, n_steps)
    if sampling.tolerance < (least := sampler.least_tolerance()):
        raise ValueError(
            f"tolerance must be at least {1.1 * least:.2g}, to exceed the rounding of these "
            f"coordinates; got {sampling.tolerance!r}"
        )
    return _Plan(sampler, sampler.estimate_chords(sampling.tolerance))


def _choose(plan: _Plan, sampling: Sampling) -> tuple[Array, Array]:
    """Return the arc lengths of one plan, with their offsets."""
    if sampling.size is not None:
        return plan.sampler.by_size(sampling.size)
    if sampling.tolerance is not None:
        return plan.sampler.by_tolerance(sampling.tolerance, require_bytes)
    assert plan.n_steps is not None
    return plan.sampler.by_steps(plan.n_steps.astype(np.intp))


def _choose_on_threads(
    fitted: Fitted, starts: Array | None, stops: Array | None, sampling: Sampling, workers: int
) -> tuple[Array, Array]:
    plans = []
    for curves in divide(fitted.offsets, _POINTS_PER_JOB):
        own_starts, own_stops = (None if each is None else each[curves] for each in (starts, stops))
        plans.append(_plan(fitted, fitted.splines.take(curves), own_starts, own_stops, sampling))
    n_outputs = sum(plan.n_outputs for plan in plans)
    _require_room(fitted, n_outputs)
    chosen = results_of(lambda plan: _choose(plan, sampling), plans, workers, int(n_outputs))
    if len(chosen) == 1:
        return chosen[0]
    lines, offsets = zip(*chosen, strict=True)
    return np.concatenate(lines), to_offsets(np.concatenate([np.diff(each) for each in offsets]))
