"""The three ghost samples beyond each end of a run, for every mode.

A sample here is a numpy scalar, or an array that holds the same place in many runs.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._types import HALO, Mode

# Ghosts depend on at most this many samples at an end.
REACH = HALO + 1


def ghosts(near: Sequence[Any], far: Sequence[Any], mode: Mode) -> Sequence[Any]:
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
    # Sums stand for products: numpy 1 widens a float32 scalar that meets a Python number.
    slope = near[1] - near[0]
    bend = slope.dtype.type(0)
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
    zero = a.dtype.type(0)
    if isinstance(a, np.ndarray):
        return np.fmax(np.minimum(a, b), zero) + np.fmin(np.maximum(a, b), zero)
    # On scalars a branch is many times faster than a ufunc, and sets the cost of a small call.
    if a > zero and b > zero:
        return a if a < b else b
    if a < zero and b < zero:
        return a if a > b else b
    return zero
