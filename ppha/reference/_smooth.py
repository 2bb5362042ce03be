"""The smoother as penalised least squares, with dense matrices in place of a Kalman filter.

The line is a parabola plus a sum of *shakes*. Each interval has three: of the value, of the slope
and of the bend, all at its middle. A shake's size is penalised by its square over its variance.
The work grows with the cube of the samples, so this is for lines of a few hundred.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyder, polyfit, polyval
from numpy.typing import ArrayLike

from .._base.types import Array
from . import _smooth_start as start
from ._smooth_start import KINK, STRAY

_N_ROUNDS = 7
# The last change of the roughness: the logarithm of a factor, a term, and the trial's handicap.
_TRIALS = [(-0.5, 0, 1), (-2.5, 0, 1.005), (2.5, 0, 1.02), (5, 0, 1.05), (0, 1e3, 1.3)]


def smooth(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    noise: float | Literal["auto"] = "auto",
    nu: int = 0,
    jumps: bool = True,
    robust: bool = False,
) -> Array:
    """Smooth one noisy line, as `ppha.smooth` does.

    Parameters
    ----------
    y : array_like, shape (n,) or (n, d)
        At least ten finite samples, which are not clean. The columns are one vector.
    x : array_like, shape (n,), optional
        Their positions, which never fall.
    noise, nu, jumps, robust
        As for `ppha.smooth`.

    Returns
    -------
    ndarray
        The smoothed samples or their derivative, as float64.

    Examples
    --------
    >>> import numpy as np
    >>> import ppha
    >>> y = np.repeat([0, 9], 20) + np.random.default_rng(0).normal(0, 0.5, 40)
    >>> np.allclose(ppha.reference.smooth(y), ppha.smooth(y))
    True
    """
    given = np.asarray(y, np.float64)
    samples = given.reshape(len(given), -1)
    at = np.arange(len(given), dtype=np.float64) if x is None else np.asarray(x, np.float64)
    unit = start.typical_step(at)
    at = (at - at[0]) / unit
    first = start.first_noise(at, samples, None if noise == "auto" else float(noise))

    states, variance = _fit(at, samples / first.size, first, noise == "auto", jumps, robust)
    result = states[nu] * first.size / unit**nu
    if nu == 0 and not robust:
        reach = max(5, 3 + np.sqrt(samples.shape[1])) * first.size * np.sqrt(variance)
        is_spike = np.linalg.norm(result - samples, axis=1) > reach
        result[is_spike] = samples[is_spike]
    return np.reshape(result, given.shape)


class _Model(NamedTuple):
    """Variances are in units of the noise's. What belongs to an interval is at its first sample."""

    x: Array
    y: Array
    own_noise: Array
    roughness: Array
    shocks: Array  # [kind, sample]

    def effects(self, nu: int = 0) -> Array:
        """Return what a unit shake does to a derivative: [shake, sample, interval]."""
        h = np.diff(self.x, append=self.x[-1])
        t = self.x[:, None] - (self.x + h / 2)
        one, zero = np.ones_like(t), np.zeros_like(t)
        by_order = [[one, t, t**2 / 2 + h**2 / 24], [zero, one, t], [zero, zero, one]]
        return np.tril(by_order[nu], -1)

    def rough_variances(self) -> Array:
        """Return the shakes' variances if the third derivative is white noise."""
        h = np.diff(self.x, append=self.x[-1])
        return np.array(self.roughness * [h**5 / 720, h**3 / 12, h])

    def variances(self) -> Array:
        """Add the shocks. A kink may lie anywhere in its interval, so it moves the value too."""
        h = np.diff(self.x, append=self.x[-1])
        jump, kink, _ = self.shocks
        return np.array(self.rough_variances() + np.array([jump + kink * h**2 / 12, kink, 0 * h]))

    def solve(self) -> tuple[Array, float]:
        """Return W, for which |W y|² is the least penalised misfit, and a log-determinant."""
        weights = 1 / np.sqrt(self.own_noise + self.shocks[STRAY])[:, None]
        parabolas = weights * np.vander(self.x - self.x.mean(), 3)
        others = weights * np.linalg.qr(parabolas, "complete")[0][:, 3:]  # blind to parabolas
        shakes = np.hstack([*self.effects() * np.sqrt(self.variances())[:, None]])
        stacked = np.vstack([shakes.T @ others, np.eye(len(self.x) - 3)])
        factor = np.asarray(np.linalg.qr(stacked, "r"))
        return np.linalg.solve(factor.T, others.T), 2 * np.log(abs(factor.diagonal())).sum()

    def states(self) -> Array:
        """Return the fit and its two derivatives."""
        whitener, _ = self.solve()
        scores = whitener.T @ whitener @ self.y
        sizes = self.variances()[..., None] * (self.effects().swapaxes(1, 2) @ scores)
        shaken = np.array([(self.effects(nu) @ sizes).sum(0) for nu in range(3)])
        values = self.y - (self.own_noise + self.shocks[STRAY])[:, None] * scores
        parabola = polyfit(self.x, values - shaken[0], 2)
        unshaken = [polyval(self.x, polyder(parabola, nu)).T for nu in range(3)]
        return np.array(shaken + unshaken)

    def evidence(self) -> tuple[Array, Array]:
        """Return squared scores, and what chance would give, for each shock and the roughness."""
        whitener, _ = self.solve()
        effects = whitener @ np.array([*self.effects(), np.eye(len(self.x))])
        seen = ((effects.swapaxes(1, 2) @ (whitener @ self.y)) ** 2).sum(2)
        expected = (effects**2).sum(1)
        seen, expected = (
            np.array([*each[[0, 1, 3]], (self.rough_variances() * each[:3]).sum(0)])
            for each in (seen, expected)
        )
        return seen, expected

    def residuals(self) -> tuple[Array, Array]:
        """Return the squared scores of the samples that are no outliers, and those of chance."""
        seen, expected = self.evidence()
        sound = self.shocks[STRAY] == 0
        return seen[STRAY, sound], expected[STRAY, sound]

    def noise_variance(self, before: float, least: float) -> float:
        dims = self.y.shape[1]
        seen, expected = self.residuals()
        squares = np.minimum(seen, (15 + dims) * before * expected)
        return float(np.clip(squares.sum() / (dims * expected.sum()), least, 4))

    def prediction_error(self) -> float:
        """Return the score of generalised cross-validation."""
        seen, expected = self.residuals()
        return float(seen.sum() / expected.sum() ** 2)

    def scaled(self, log_factor: float, added: float = 0) -> "_Model":
        return self._replace(roughness=self.roughness * np.exp(log_factor) + added)

    def likeliest(self, logs: Array, variance: float) -> "_Model":
        """Scale the roughness by the best of some factors, refined by a parabola."""
        solutions = (self.scaled(log).solve() for log in logs)
        dims = self.y.shape[1]
        costs = [((w @ self.y) ** 2).sum() / variance + dims * log_det for w, log_det in solutions]
        best = int(np.argmin(costs))
        if best in (0, len(logs) - 1):
            return self.scaled(logs[best])
        _, b, a = polyfit(logs[best - 1 : best + 2], costs[best - 1 : best + 2], 2)
        return self.scaled(-b / (2 * a))


def _fit(
    x: Array, y: Array, first: start.Noise, estimates: bool, jumps: bool, robust: bool
) -> tuple[Array, float]:
    """Return the states and the noise's variance, for samples in units of the first noise."""
    n, dims = y.shape
    shocks = start.clear_breaks(x, y, first.own)
    shocks[:STRAY] *= jumps
    if robust:
        shocks[STRAY] = start.suspects(x, y, first.own)
    highest = 4 + np.log(max(first.third / first.size, 1))
    logs = np.linspace(highest, -6 * np.log(max(x[-1] / 2, 2)), 8)
    variance = 1.0
    model = _Model(x, y - y.mean(0), first.own, np.ones(n), shocks).likeliest(logs, variance)
    allowed = np.array([start.may_break(x) & jumps] * 2 + [np.full(n, robust)])

    for turn in range(_N_ROUNDS):
        seen, expected = model.evidence()
        if estimates and turn > 0:
            variance = model.noise_variance(variance, first.least_variance)
        seen /= variance
        model = model._replace(
            shocks=_revised(model.shocks, seen, expected, allowed, dims, turn),
            roughness=_adapted(model.roughness, seen[-1] / dims, expected[-1]),
        )
        if turn < _N_ROUNDS / 2:
            model = model.likeliest(np.linspace(2, -5, 4), variance)
        elif turn % 2 == 0:
            model = model.likeliest(np.linspace(1, -2, 4), variance)

    trials = _TRIALS[:1]
    if not first.is_known and start.is_rough_throughout(x, y):
        trials = _TRIALS
    elif not first.is_known and expected[-1].mean() > 0.05:
        trials = _TRIALS[:2]
    models = [model.scaled(log_factor, added) for log_factor, added, _ in trials]
    best = np.argmin([m.prediction_error() * t[2] for m, t in zip(models, trials, strict=True)])
    if best >= 2:
        variance = models[best].noise_variance(variance, first.least_variance)
    states = models[best].states()
    states[0] += y.mean(0)
    return states, variance


def _revised(
    shocks: Array, seen: Array, expected: Array, allowed: Array, dims: int, turn: int
) -> Array:
    """Give each shock its likeliest variance, drop the weak ones, and add some new ones."""
    seen, freedom, expected = seen[:3], expected[3], np.maximum(expected[:3], 1e-100)
    thresholds = np.array([min(6.5 + 2 * np.log(len(freedom)), 26), 15, 14]) + 3.5 * (dims - 1)
    left = np.maximum(1 - shocks * expected, 1e-9)
    leads = seen / (expected * left) - thresholds[:, None]
    likeliest = (seen / (expected * dims) - left) / expected

    revised = np.where((shocks > 0) & (leads > -3), likeliest, 0)
    leads = np.where(allowed & (shocks == 0), leads, 0)
    for i in _peaks(leads.max(0), freedom) if turn < _N_ROUNDS - 1 else ():
        kind = leads[:, i].argmax()
        if kind != KINK or turn > 0:
            revised[kind, i] = likeliest[kind, i]
    revised = np.where(allowed.any(1, keepdims=True), revised, shocks)  # a lone spike stays
    return revised if turn < _N_ROUNDS - 2 else np.maximum(revised, shocks)


def _between(freedom: Array) -> Array:
    """Return the sum of the terms that lie strictly between any two."""
    sums = np.cumsum(freedom)
    one_way = np.maximum((sums - freedom) - sums[:, None], 0)
    return np.asarray(one_way + one_way.T)


def _peaks(leads: Array, freedom: Array) -> Array:
    """Find the leads that are greatest within two samples, and within 1.5 degrees of freedom."""
    places = np.arange(len(leads))
    is_near = (_between(freedom) < 1.5) | (abs(places - places[:, None]) <= 2)
    return np.flatnonzero((leads > 0) & (np.where(is_near, leads, 0).argmax(1) == places))


def _adapted(roughness: Array, seen: Array, freedom: Array) -> Array:
    """Raise the roughness where the fit shows more than was expected, and lower it elsewhere."""
    weights = _nearness(freedom, 2.5)
    ratio = (weights @ seen + 0.5) / (weights @ freedom + 0.5)
    weights = _nearness(freedom, 0.25) * freedom
    return np.asarray(np.exp(weights @ np.log(roughness * ratio**2) / weights.sum(1)))


def _nearness(freedom: Array, width: float) -> Array:
    """Return weights for each two intervals, which fade by about e over `width` of freedom."""
    z = freedom / (2 * width)
    halves = np.log(1 + z + z**2 / 2)
    middles = 2 * np.cumsum(halves) - halves
    return np.asarray(np.exp(-abs(middles - middles[:, None])))
