"""The pieces of an interpolant as polynomials, and their derivatives and integrals.

Piece 0 lies below the first sample, and the last piece above the last sample. The others are the
intervals, or their halves for "nearest". A position's *place* is the variable of its piece's
polynomial: the fraction of an inner piece, or the signed distance from the end in an outer one.
"""

import dataclasses
from typing import Any

import numpy as np

from .. import _kernel
from .._base.lazy import lazy
from .._base.types import Array
from .._interp.evaluation import Options, is_marked
from .._interp.periods import Cycle


@dataclasses.dataclass(frozen=True)
class Pieces:
    """Polynomials on the plain positions `xp`, for real channels. A gap's are all NaN.

    With a `cycle`, the function is the pieces within it. Each further period adds what the `trend`
    gains, which is a polynomial in the distance from the cycle's start.
    """

    xp: Array
    widths: Array  # of each piece: the distance for a change of 1 in the place; 0 for a jump
    coefficients: Array  # (pieces, powers, channels), from the constant up
    tick: float  # the distance for a change of 1 in a position
    is_halved: bool
    cycle: Cycle | None
    trend: Array | None = None  # (powers, channels)

    def values(self, x: Array) -> Array:
        """Return the values at plain positions, with shape (positions, channels)."""
        if self.cycle is None:
            return _evaluate(self.coefficients, *self._place(x, self._last_interval))
        reduced = self.cycle.reduce(x)
        values = self.values_from_right(reduced)
        if self.trend is not None:
            near = (reduced - self.cycle.start) * self.tick
            far = near + (x - reduced) * self.tick
            gain = _polynomial(self.trend, far) - _polynomial(self.trend, near)
            values += np.where((x == reduced)[:, None], 0, gain)
        return values

    def values_from_right(self, x: Array) -> Array:
        """Return the values of the pieces as they are, with no period and no last sample."""
        return _evaluate(self.coefficients, *self._place(x))

    def derivative(self) -> "Pieces":
        """Differentiate. An integral's derivative is never needed, so there is no trend."""
        n_terms = self.coefficients.shape[1]
        if n_terms == 1:
            return dataclasses.replace(self, coefficients=self.coefficients - self.coefficients)
        widths = np.where(self.widths > 0, self.widths, np.inf)[:, None, None]
        powers = np.arange(1, n_terms)[:, None]
        return dataclasses.replace(self, coefficients=self.coefficients[:, 1:] * powers / widths)

    def antiderivative(self) -> "Pieces":
        """Integrate from the first sample, or from the start of the cycle."""
        coefficients = self._primitives.copy()
        first, at_start = 1, 0.0
        if self.cycle is not None:
            piece, place = self._place(self._plain(self.cycle.start))
            first, at_start = piece[0], _evaluate(coefficients, piece, place)[0]
        coefficients[first + 1 :, 0] = self._areas[first:-1].cumsum(axis=0)
        coefficients[first:, 0] -= at_start
        result = dataclasses.replace(self, coefficients=coefficients)
        if self.cycle is None:
            return result

        # The old trend is integrated too. What else a period gains is a steady drift.
        period = self.cycle.period * self.tick
        n_channels = coefficients.shape[2]
        trend = _integrated(np.zeros((1, n_channels)) if self.trend is None else self.trend)
        gain = result.values_from_right(self._plain(self.cycle.end))[0]
        trend[1] += (gain - _polynomial(trend, np.array([period]))[0]) / period
        return dataclasses.replace(result, trend=trend)

    def integral(self, limits: Array) -> Array:
        """Integrate between two plain positions, piece by piece, so that no other gap counts."""
        if limits[1] < limits[0]:
            return -self.integral(limits[::-1].copy())
        if self.trend is not None:
            low, high = self.antiderivative().values(limits)
            return np.asarray(high - low)
        if self.cycle is None:
            return self._between(*limits)

        start, end, period, _ = self.cycle
        low, high = self.cycle.reduce(limits)
        a, b = limits.tolist()
        n_seams = np.rint(((b - high.item()) - (a - low.item())) / period)
        if not n_seams > 0:
            return self._between(low, high)
        total = self._between(low, end) + self._between(start, high)
        return total + (n_seams - 1) * self._between(start, end) if n_seams > 1 else total

    def on_floats(self, origin: Any) -> "Pieces":
        """Return the same pieces with no halves, on floats that are distances from `origin`."""
        xp = (self.xp - origin) * self.tick
        if self.is_halved:
            xp = np.insert(xp, np.arange(1, len(xp)), xp[:-1] / 2 + xp[1:] / 2)
        coefficients = self.coefficients.copy()
        powers = np.arange(coefficients.shape[1])[:, None]
        coefficients[[0, -1]] /= self.tick**powers
        widths = self.widths.copy()
        widths[[0, -1]] = 1
        return Pieces(xp, widths, coefficients, tick=1.0, is_halved=False, cycle=None)

    def _between(self, low: Any, high: Any) -> Array:
        pieces, places = self._place(self._plain(low, high))
        to_low, to_high = _evaluate(self._primitives, pieces, places)
        return np.asarray(self._areas[pieces[0] : pieces[1]].sum(axis=0) + (to_high - to_low))

    def _plain(self, *positions: Any) -> Array:
        return np.array(positions, self.xp.dtype)

    def _place(self, x: Array, last_interval: int | None = None) -> tuple[Array, Array]:
        """Return each position's piece, and its place there."""
        n = len(self.xp)
        pieces, places = _kernel.interp.place(x, self.xp, last_interval or n)
        if self.is_halved:
            is_inner = (pieces > 0) & (pieces < n)
            is_late = is_inner & (places >= 0.5)
            pieces = np.maximum(2 * pieces - 1, 0) + is_late
            places = np.where(is_inner, 2 * places - is_late, places)
        return pieces, places

    @lazy
    def _last_interval(self) -> int | None:
        """The piece, with halves joined, that the last sample ends: the last that is no jump."""
        lengths = self.widths[1 : -1 : 2 if self.is_halved else 1]
        return int(np.flatnonzero(lengths)[-1]) + 1 if lengths.any() else None

    @lazy
    def _primitives(self) -> Array:
        """Each piece's integral from its place 0."""
        primitives = _integrated(self.coefficients)
        primitives[:, 1:] *= self.widths[:, None, None]
        primitives[self.widths == 0] = 0
        return primitives

    @lazy
    def _areas(self) -> Array:
        """The integral over each piece. The first has none, as its place 0 is at its far end."""
        areas: Array = self._primitives.sum(axis=1)
        areas[0] = 0
        return areas


def from_samples(
    xp: Array, fp: Array, has_gaps: bool, options: Options, tick: float, cycle: Cycle | None
) -> Pieces:
    """Return the pieces through real samples of shape (n, channels), as the kernel takes them."""
    lengths, is_too_long, rays, tables = _kernel.interp.describe(xp, fp, options, has_gaps)
    samples = fp.astype(float)
    first, second = samples[:-1], samples[1:]
    if options.method == "cubic":
        inner = _hermite(first, second, tables[:, 1, :-2].T, tables[:, 2, 1:-1].T)
    elif options.method == "linear":
        inner = np.stack([first, second - first], axis=1)
    elif options.method == "nearest":
        inner = np.stack([first, second], axis=1)  # for the two halves
    else:
        inner = (first if options.method == "previous" else second)[:, None].copy()

    is_gap = np.broadcast_to(is_too_long[:, None], first.shape)
    if has_gaps:
        is_gap = is_gap | is_marked(first) | is_marked(second)
    if options.method in ("cubic", "linear"):
        inner[lengths == 0, 1:] = 0
        is_gap = is_gap | np.isnan(inner).any(axis=1)
    np.copyto(inner, np.nan, where=is_gap[:, None])
    if is_halved := options.method == "nearest":
        inner = inner.reshape(2 * len(lengths), 1, fp.shape[1])
        lengths = (lengths / 2).repeat(2)

    below = _outer(rays[:, 0], -1, inner.shape[1])
    above = _outer(rays[:, 1], 1, inner.shape[1])
    coefficients = np.ascontiguousarray(np.concatenate([below, inner, above]))
    return Pieces(xp, np.r_[1, lengths, 1] * tick, coefficients, tick, is_halved, cycle)


def _hermite(first: Array, second: Array, leaving: Array, arriving: Array) -> Array:
    """Return the coefficients of the cubics with these samples, and slopes times the step."""
    rise = second - first
    early, late = leaving - rise, arriving - rise
    return np.stack([first, leaving, -2 * early - late, early + late], axis=1)


def _outer(rays: Array, way: int, n_terms: int) -> Array:
    """Return the piece beyond an end, from each channel's value, rise and step there."""
    value, rise, step = rays.T
    piece = np.zeros((1, n_terms, len(value)))
    piece[0, 0] = value
    piece[0, 1:2] = way * rise / step
    piece[..., np.isnan(value)] = np.nan
    return piece


def _integrated(coefficients: Array) -> Array:
    """Integrate polynomials from 0. Their powers run along the last axis but one."""
    powers = np.arange(1, coefficients.shape[-2] + 1)[:, None]
    constant = np.zeros_like(coefficients[..., :1, :])
    return np.concatenate([constant, coefficients / powers], axis=-2)


def _evaluate(coefficients: Array, pieces: Array, places: Array) -> Array:
    return _kernel.interp.evaluate_polynomials(coefficients, pieces, places)


def _polynomial(coefficients: Array, at: Array) -> Array:
    return _evaluate(coefficients[None], np.zeros(len(at), np.intp), at)
