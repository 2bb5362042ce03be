"""The three ghost samples beyond each end of a run, for every mode.

A sample here is a number, or an array that holds the same place in many runs. Both ends go through
one function, so they mirror exactly. It takes up to END_ROWS samples from its end inwards, `near`,
and those from the other end, `far`, and returns the ghosts from the nearest outwards.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._grid import HALO, Mode
from .._types import Array

# Ghosts depend on at most this many samples at an end.
END_ROWS = HALO + 1


def of_lines(head: Array, tail: Array, mode: Mode) -> Array | Sequence[float]:
    """Return the ghosts of lines that start as `head` and end as `tail` do, for the kernel."""
    n = head.shape[1]
    if head.size > n:
        # A copy, because arithmetic on the short strided rows of many lines is slow.
        ends = np.empty((min(n, END_ROWS), 2, *head.shape[::2]), head.dtype)
        ends[:, 0] = head.swapaxes(0, 1)[:END_ROWS]
        ends[:, 1] = tail.swapaxes(0, 1)[: -END_ROWS - 1 : -1]
        return of_ends(ends, mode)

    # For one line, numbers are much faster than arrays, and Python's own are the fastest.
    beyond = _BEYOND[mode] if n > 1 else _edge
    start, end = head[0, :END_ROWS, 0], tail[0, : -END_ROWS - 1 : -1, 0]
    if head.itemsize == 8:
        near, far = start.tolist(), end.tolist()
        return [*beyond(near, far), *beyond(far, near)]
    with np.errstate(invalid="ignore", over="ignore"):
        near, far = list(start), list(end)
        return [*beyond(near, far), *beyond(far, near)]


def of_ends(ends: Array, mode: Mode) -> Array:
    """From samples shaped (distance inwards, side, run, channel), make ghosts shaped alike."""
    with np.errstate(invalid="ignore", over="ignore"):  # non-finite samples are allowed
        return np.asarray((_BEYOND[mode] if len(ends) > 1 else _edge)(ends, ends[:, ::-1]))


def _edge(near: Any, far: Any) -> Any:
    return [near[0]] * HALO


def _wrap(near: Any, far: Any) -> Any:
    return far[:HALO] if len(far) >= HALO else [*far, far[0]]


def _symmetric(near: Any, far: Any) -> Any:
    return near[:HALO] if len(near) >= HALO else [*near, far[0]]


def _odd(near: Any, far: Any) -> Any:
    while len(near) < END_ROWS:  # a short run goes on as its reflection in its other end
        near = [*near, near[-1] + near[-1] - near[-2]]
    first = near[0]
    twice = first + first
    return twice - near[1:] if type(near) is np.ndarray else [twice - each for each in near[1:]]


def _extrapolate(near: Any, far: Any) -> Any:
    # Sums stand for products: numpy 1 widens a float32 scalar that meets a Python number.
    first = near[0]
    slope = second_slope = near[1] - first
    if len(near) == 3:
        slope = second_slope = _minmod(slope, near[2] - near[1])
    elif len(near) > 3:
        next_slope = near[2] - near[1]
        bend = _minmod(next_slope - slope, (near[3] - near[2]) - next_slope)
        slope = _minmod(slope - bend, next_slope - (bend + bend))
        second_slope = slope - bend
    return [
        first - slope,
        first - (slope + second_slope),
        first - (second_slope + second_slope + second_slope),
    ]


def _minmod(a: Any, b: Any) -> Any:
    """Return the argument nearer zero; zero if the signs differ or either is NaN."""
    if type(a) is np.ndarray:
        return np.fmax(np.minimum(a, b), 0.0) + np.fmin(np.maximum(a, b), 0.0)
    if a > 0.0 and b > 0.0:
        return a if a < b else b
    if a < 0.0 and b < 0.0:
        return a if a > b else b
    return 0.0 if type(a) is float else np.float32(0)


_BEYOND: dict[Mode, Callable[[Any, Any], Any]] = {
    "edge": _edge,
    "wrap": _wrap,
    "symmetric": _symmetric,
    "odd": _odd,
    "extrapolate": _extrapolate,
}
