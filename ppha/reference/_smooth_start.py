"""What the smoother reads from a line before any fit: its noise, and its plainest shocks."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._base.types import Array

JUMP, KINK, STRAY = range(3)
_LAGS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256]


class Noise(NamedTuple):
    size: float
    third: float  # the size of the third differences
    least_variance: float  # in units of `size`
    own: Array  # each sample's variance, likewise
    is_known: bool = True  # unless it is only an estimate of independent errors


def typical_step(x: Array) -> float:
    steps = np.diff(x)
    return float(np.quantile(steps[steps > 0], 0.9, method="lower"))


def _median(sizes: Array) -> float:
    return float(np.quantile(sizes, 0.5, method="higher"))


def _weights(x: Array, windows: Array) -> Array:
    """Return the weights of the divided difference on each window, with a norm of 1."""
    at = np.cumsum(np.maximum(np.diff(x[windows], prepend=x[windows[:, :1]]), 1e-9), axis=1)
    weights = 1 / (at[:, :, None] - at[:, None, :] + np.eye(at.shape[1])).prod(2)
    return np.asarray(weights / np.linalg.norm(weights, axis=1, keepdims=True))


def _differences(x: Array, y: Array, order: int, lag: int = 1, most: int | None = None) -> Array:
    """Return the sizes of some evenly spread differences, but for those that vanish."""
    n_windows = len(x) - order * lag
    count = min(n_windows, most or n_windows)
    starts = (np.arange(count) * (n_windows / count)).astype(int)
    windows = starts[:, None] + lag * np.arange(order + 1)
    rises = y[windows] - y[windows[:, :1]]
    sizes = np.linalg.norm((_weights(x, windows)[..., None] * rises).sum(1), axis=1)
    return np.asarray(sizes[sizes > 2e-14 * abs(y[windows[:, 1:]]).max((1, 2))])


def _noise_in(sizes: Array, dims: int) -> float:
    return float(_median(sizes) / np.sqrt(dims * (1 - 2 / (9 * dims)) ** 3))


def first_noise(x: Array, y: Array, given: float | None) -> Noise:
    n, dims = y.shape
    changes = np.linalg.norm(np.diff(y, axis=0), axis=1)
    is_new = np.append(True, (np.diff(x) > 0) | (changes > 0))
    x, y = x[is_new], y[is_new]
    thirds = _differences(x, y, 3)
    size = third = _noise_in(thirds, dims)
    for order in range(6, min(12, len(x) - 3) + 1, 3):  # while a smooth signal shows in them
        finer = _noise_in(_differences(x, y, order, most=128), dims)
        if 3 * finer > size:
            break
        size = finer
    least_variance = 0.5 if size < third else 0.01

    if len(thirds) < 0.75 * (n - 3):
        return _with_flats(changes, given or size, third, given is not None)
    sizes = _sizes_of_noise_by_lag(x, y)
    if sizes[-1] < (1.5 + 50 / len(x)) * third or _is_patchy(x, y, _LAGS[len(sizes) - 1]):
        return Noise(given or size, third, least_variance, np.ones(n), given is not None)
    size = min(sizes[-1], given or np.inf)
    correlations = np.maximum(1 - (sizes[:-1] / size) ** 2, 0)
    memory = 1 + 1.5 * correlations @ np.diff(_LAGS[: len(sizes)])
    return Noise(given or size, third, 1, np.full(n, memory))


def _with_flats(changes: Array, size: float, third: float, is_given: bool) -> Noise:
    """Readings that are rounded or held share their errors, so each of a run counts for less."""
    least = changes[changes > 0].min() / size
    runs = np.append(0, np.cumsum(changes > 0))
    lengths = np.bincount(runs)[runs]
    if least > 0.8 and (least < 6 or not is_given):
        return Noise(size, third, min(least**2 / 12, 1), np.maximum(lengths / 3, 1))
    return Noise(size, third, 1, np.where(lengths > 20, 1.0, lengths))


def _sizes_at(x: Array, y: Array, lags: list[int], most: int) -> Array:
    thirds = (_differences(x, y, 3, lag, most if lag > 1 else None) for lag in lags)
    return np.array([_noise_in(each, y.shape[1]) for each in thirds])


def is_rough_throughout(x: Array, y: Array) -> bool:
    """Tell whether the differences never turn from slow growth to fast, at any lag."""
    sizes = _sizes_at(x, y, [2**k for k in range((len(x) // 6).bit_length())], 256)
    growths = sizes[1:] / np.maximum.accumulate(sizes[:-1])
    return not (np.logical_or.accumulate(growths < 1.6) & (growths > 2.5)).any()


def _sizes_of_noise_by_lag(x: Array, y: Array) -> Array:
    """Return the third differences' sizes while they grow slowly, if they then grow fast."""
    lags = [lag for lag in _LAGS if 10 * lag <= len(x)]
    sizes = _sizes_at(x, y, lags, 512)
    level, slowest, has_signal_begun = 0, 1.6, False
    for k in range(3, len(lags) if sizes[:4].max() >= 1.2 * sizes[0] else 0):
        if (sizes[: k + 1] <= 0.75 * np.maximum.accumulate(sizes[: k + 1])).any():  # a ripple
            break
        growth = sizes[k] / sizes[k - 2]
        if level and growth > 2.5:
            return sizes[: level + 1]
        slowest = min(slowest, max(growth, 1))
        if growth > min(1.6, 1.25 * slowest):
            has_signal_begun = level > 0
        elif lags[k] <= 16 and not has_signal_begun:
            level = k
    return sizes[:1]


def _is_patchy(x: Array, y: Array, lag: int) -> bool:
    sizes = np.sort(_differences(x, y, 3, lag, 512))
    return bool(sizes[len(sizes) * 9 // 10] > 3.1 * _median(sizes))


def may_break(x: Array) -> Array:
    """Tell which intervals have a length, and are not within two of an end or a long step."""
    steps = np.diff(x, append=x[-1])
    padded = np.pad(steps[:-1], (2, 3), constant_values=np.inf)
    longest = np.lib.stride_tricks.sliding_window_view(padded, 5).max(1)
    return np.asarray((steps > 0) & (longest <= np.maximum(steps, 10)))


def clear_breaks(x: Array, y: Array, own: Array) -> Array:
    """Return shocks for the third differences that are six times those on each side of them."""
    n, dims = y.shape
    windows = np.arange(n - 3)[:, None] + np.arange(4)
    weights = _weights(x, windows)
    squares = ((weights[..., None] * y[windows]).sum(1) ** 2).sum(1)
    thirds = np.sqrt(squares / (dims * (weights**2 * own[windows]).sum(1)))

    def stands_out(first: int, last: int) -> bool:
        beside = thirds.take([first - 4, first - 3, last, last + 1], mode="clip")
        return bool(thirds[first - 2 : last].max() > 6 * max(beside.max(), 1))

    shocks = np.zeros((3, n))
    free_from = 3
    for first in range(3, n - 5):
        last = first + (1 if stands_out(first, first + 1) else 2)
        is_later_alone = last == first + 2 and stands_out(first + 1, last)
        if first < free_from or is_later_alone or not stands_out(first, last):
            continue
        free_from = last + 1
        length = x[last] - x[first]
        before, across, after = (
            (y[b] - y[a]) / max(x[b] - x[a], 0.1 * length, 1e-9)
            for a, b in ((first - 2, first), (first, last), (last, last + 2))
        )
        turn, excess = ((after - before) ** 2).sum(), ((across - (before + after) / 2) ** 2).sum()
        share = (x[first + 1] - x[first]) / length if length else 0.5
        spike = ((y[first + 1] - (1 - share) * y[first] - share * y[last]) ** 2).sum()
        if last == first + 2 and spike > (excess + turn) * length**2:
            shocks[STRAY, first + 1] = spike if spike > 36 * dims * own[first + 1] else 0
        elif excess > turn and (last == first + 1 or excess * length**2 >= 36):
            shocks[JUMP, first:last] = excess * length**2
        elif excess <= turn and last == first + 1:
            shocks[KINK, first] = turn
    shocks[:STRAY] *= may_break(x)
    return shocks


def suspects(x: Array, y: Array, own: Array) -> Array:
    """Return a variance for each sample that is far from the lines through its neighbours."""
    n = len(x)

    def miss(i: int, a: int, b: int) -> float:
        share = (x[i] - x[a]) / (x[b] - x[a]) if x[a] != x[b] else 0.5
        weights = np.array([1, share - 1, -share])
        return float(((weights @ y[[i, a, b]]) ** 2).mean() / (weights**2 @ own[[i, a, b]]))

    def follows_on(i: int, way: int) -> bool:
        pairs = [(i + way * a, i + way * b) for a, b in ((1, 3), (2, 4), (1, 4))]
        return 0 <= i + 4 * way < n and all(miss(i, a, b) < 4 for a, b in pairs)

    misses = np.zeros(n)
    for i in range(n):
        if not (follows_on(i, -1) or follows_on(i, 1)):
            neighbours = [j for j in range(max(i - 4, 0), min(i + 5, n)) if j != i]
            misses[i] = _median(np.array([miss(i, a, b) for a, b in combinations(neighbours, 2)]))
    nearby = [np.sort(misses[max(i - 8, 0) : i + 9]) for i in range(n)]
    usual = np.array([each[len(each) // 3] for each in nearby])
    return np.where(misses > 9 * np.maximum(usual, 1), 2 * misses, 0)
