"""The three ghost samples beyond each end of a run, for every mode.

A sample here is a number, or an array that holds the same place in many runs. Both ends go through
one function, so they mirror exactly. It takes up to END_ROWS samples from its end inwards, `near`,
and those from the other end, `far`, and returns the ghosts from the nearest outwards.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np

from .._base.grid import HALO, Mode
from .._base.types import Array
from .._kernel.runs import END_ROWS, FEW_CHANNELS

_SAFE_IN_SINGLE = 1e36  # no ghost of samples that add up to less than this overflows

# What the kernel calls for the ghosts at one end of one channel, with `near` and `far` as lists.
Continuation: TypeAlias = Callable[[list[float], list[float]], list[float]]


def of_lines(x: Array, axis: int, dtype: np.dtype[Any], mode: Mode) -> Array | Continuation:
    """Return the ghosts of the lines of `x`, for a call of `refine_lines` on the whole of `x`."""
    # For a line or a few, numbers are much faster than arrays, and Python's own are the fastest.
    kind, shape = dtype.char, x.shape
    is_narrow = len(shape) == 2 and axis == 0 and shape[1] <= FEW_CHANNELS
    if len(shape) == 1 or (is_narrow and kind == "d"):
        return continuation(mode, shape[0] == 1, kind)
    return array_of_lines(x, axis, dtype, mode)


@cache
def continuation(mode: Mode, is_lone_sample: bool, kind: str) -> Continuation:
    """Return the function for a line of this `kind` of float, "d" or "f"."""
    beyond: Callable[[Any, Any], list[float]] = _edge if is_lone_sample else _BEYOND[mode]

    def in_single(near: list[float], far: list[float]) -> list[float]:
        singles = list(map(np.float32, near))  # what is taken from `far` is only copied
        if sum(map(abs, near)) < _SAFE_IN_SINGLE:  # `errstate` is slow
            return beyond(singles, far)
        with np.errstate(invalid="ignore", over="ignore"):
            return beyond(singles, far)

    return beyond if kind == "d" else in_single


def array_of_lines(x: Array, axis: int, dtype: np.dtype[Any], mode: Mode) -> Array:
    """Return the ghosts of the lines of `x`, shaped (distance, side, line, channel)."""
    rows = x.transpose(axis, *range(axis), *range(axis + 1, x.ndim))
    ends = np.empty((min(len(rows), END_ROWS), 2, *rows.shape[1:]), dtype)
    ends[:, 0] = rows[:END_ROWS]
    ends[:, 1] = rows[: -END_ROWS - 1 : -1]
    n_lines = math.prod(x.shape[:axis])
    return of_ends(ends.reshape(len(ends), 2, n_lines, -1), mode)


def of_ends(ends: Array, mode: Mode) -> Array:
    """From samples shaped (distance inwards, side, run, channel), make ghosts shaped alike."""
    beyond = _BEYOND_ARRAYS[mode] if len(ends) > 1 else _edge
    with np.errstate(invalid="ignore", over="ignore"):  # non-finite samples are allowed
        return np.asarray(beyond(ends, ends[:, ::-1]))


def _edge(near: Any, far: Any) -> Any:
    return [near[0]] * HALO


def _wrap(near: Any, far: Any) -> Any:
    return far[:HALO] if len(far) >= HALO else [*far, far[0]]


def _symmetric(near: Any, far: Any) -> Any:
    return near[:HALO] if len(near) >= HALO else [*near, far[0]]


def _odd(near: Any, far: Any) -> Any:
    while len(near) < END_ROWS:  # a short run goes on as its reflection in its other end
        near = [*near, near[-1] + near[-1] - near[-2]]
    twice = near[0] + near[0]
    if type(near) is list:
        return [twice - near[1], twice - near[2], twice - near[3]]
    return twice - near[1:]


def _minmod(a: Any, b: Any) -> Any:
    """Return the argument nearer zero; zero if the signs differ or either is NaN."""
    if a > 0.0:
        if b > 0.0:
            return a if a < b else b
    elif a < 0.0 and b < 0.0:
        return a if a > b else b
    return 0.0 if type(a) is float else np.float32(0)


def _minmod_of_arrays(a: Array, b: Array) -> Any:
    return np.fmax(np.minimum(a, b), 0.0) + np.fmin(np.maximum(a, b), 0.0)


def _extrapolate(near: Any, far: Any, minmod: Callable[[Any, Any], Any] = _minmod) -> Any:
    """Continue the limited parabola of docs/rules.md, whose s and c are `slope` and `bend`."""
    # Sums stand for products: numpy 1 widens a float32 scalar that meets a Python number.
    if len(near) == END_ROWS:
        f0, f1, f2, f3 = near
        s0 = f1 - f0
        s1 = f2 - f1
        bend = minmod(s1 - s0, (f3 - f2) - s1)
        slope = minmod(s0 - bend, s1 - (bend + bend))
        next_slope = slope - bend
    elif len(near) == 3:
        f0, f1, f2 = near
        slope = next_slope = minmod(f1 - f0, f2 - f1)
    else:
        f0, f1 = near
        slope = next_slope = f1 - f0
    return [f0 - slope, f0 - (slope + next_slope), f0 - (next_slope + next_slope + next_slope)]


_BEYOND: dict[Mode, Callable[[Any, Any], Any]] = {
    "edge": _edge,
    "wrap": _wrap,
    "symmetric": _symmetric,
    "odd": _odd,
    "extrapolate": _extrapolate,
}
_BEYOND_ARRAYS = _BEYOND | {"extrapolate": partial(_extrapolate, minmod=_minmod_of_arrays)}
