"""The three ghost samples beyond each end of a run, for every mode.

A sample here is a number, or an array that holds the same place in many runs.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._grid import HALO, Mode
from .._types import Array

# Ghosts depend on at most this many samples at an end.
REACH = HALO + 1


def of_lines(head: Array, tail: Array, mode: Mode) -> Array:
    """Return the ghosts of lines that start as `head` and end as `tail` do, as `of_ends` does."""
    if head.size == head.shape[1] and head.itemsize == 8:  # Python's floats are much the fastest
        start, end = head[0, :REACH, 0].tolist(), tail[0, : -REACH - 1 : -1, 0].tolist()
        both = [*_beyond(start, end, mode), *_beyond(end, start, mode)]
        return np.array(both).reshape((HALO, 2, 1, 1), order="F")
    # A copy, because arithmetic on the short strided rows of many lines is slow.
    ends = np.empty((min(head.shape[1], REACH), 2, *head.shape[::2]), head.dtype)
    ends[:, 0], ends[:, 1] = head.swapaxes(0, 1)[:REACH], tail.swapaxes(0, 1)[: -REACH - 1 : -1]
    return of_ends(ends, mode)


def of_ends(ends: Array, mode: Mode) -> Array:
    """From samples shaped (distance inwards, side, run, channel), make ghosts shaped alike."""
    with np.errstate(invalid="ignore", over="ignore"):  # non-finite samples are allowed
        return np.array(_beyond(ends, ends[:, ::-1], mode))


def _beyond(near: Any, far: Any, mode: Mode) -> Sequence[Any]:
    """Return the ghosts beyond one end, nearest first.

    `near` holds up to REACH samples from that end inwards, and `far` those from the other end.
    Both ends go through this one function, so they mirror exactly.
    """
    n = len(near)
    if mode == "edge" or n == 1:
        return [near[0]] * HALO
    if mode == "wrap":
        return [far[k % n] for k in range(HALO)]
    if mode == "symmetric":
        return [*near, *far][:HALO]
    if mode == "odd":
        return _odd(near)
    return _extrapolate(near)


def _odd(near: Sequence[Any]) -> Sequence[Any]:
    inner = list(near)
    while len(inner) < REACH:  # a short run goes on as its reflection in its other end
        inner.append(inner[-1] + inner[-1] - inner[-2])
    twice = near[0] + near[0]
    return [twice - sample for sample in inner[1:]]


def _extrapolate(near: Sequence[Any]) -> Sequence[Any]:
    slope = near[1] - near[0]
    bend = 0.0
    if len(near) > 2:
        next_slope = near[2] - near[1]
        if len(near) > 3:
            bend = _minmod(next_slope - slope, (near[3] - near[2]) - next_slope)
        slope = _minmod(slope - bend, next_slope - (bend + bend))
    second_slope = slope - bend
    return [
        near[0] - slope,
        near[0] - (slope + second_slope),
        near[0] - (second_slope + second_slope + second_slope),
    ]


def _minmod(a: Any, b: Any) -> Any:
    """Return the argument nearer zero; zero if the signs differ or either is NaN."""
    if isinstance(a, np.ndarray):
        return np.fmax(np.minimum(a, b), 0.0) + np.fmin(np.maximum(a, b), 0.0)
    if a > 0.0 and b > 0.0:
        return a if a < b else b
    if a < 0.0 and b < 0.0:
        return a if a > b else b
    return 0.0
