"""The pieces of an interpolant as polynomials, and their derivatives and integrals.

Piece 0 lies below the first sample, and the last piece above the last sample. The others are the
intervals, or their halves for "nearest". A position's *place* is the variable of its piece's
polynomial: the fraction of an inner piece, or the signed distance from the end in an outer one.
"""

import dataclasses
import math
from typing import Any

import numpy as np

from .. import _kernel
from .._base.lazy import lazy
from .._base.types import Array
from .._engine import blocks
from .._interp.evaluation import is_marked
from .._interp.periods import Cycle
from .groups import Group

_N_TERMS = {"cubic": 4, "linear": 2}  # of a piece; a step has one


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
    ends_on_left: bool = True  # whether the last sample belongs to the piece to its left

    def values_from_right(self, x: Array) -> Array:
        """Return (positions, channels) values of the pieces as they are, with no period."""
        as_they_are = dataclasses.replace(self, cycle=None, trend=None, ends_on_left=False)
        return _kernel.interp.Polynomials(as_they_are).values(x)

    def derivative(self) -> "Pieces":
        """Differentiate. An integral's derivative is never needed, so there is no trend."""
        n_terms = self.coefficients.shape[1]
        if n_terms == 1:
            return dataclasses.replace(self, coefficients=self.coefficients - self.coefficients)
        widths = np.where(self.widths > 0, self.widths, np.inf)[:, None]
        coefficients = np.empty_like(self.coefficients[:, 1:])
        for power in range(1, n_terms):  # numpy is slow along so short an axis
            np.divide(self.coefficients[:, power] * power, widths, out=coefficients[:, power - 1])
        return dataclasses.replace(self, coefficients=coefficients)

    def antiderivative(self) -> "Pieces":
        """Integrate from the first sample, or from the start of the cycle."""
        coefficients = _integrated(self.coefficients)
        coefficients[:, 1:] *= self.widths[:, None, None]
        coefficients[self.widths == 0] = 0
        first = 1
        if self.cycle is not None:  # a gap before the cycle must not spoil it
            first = int(self.xp.searchsorted(self.cycle.start, "right"))
            first = 2 * first - 1 if self.is_halved else first
        coefficients[first + 1 :, 0] = self.areas[first:-1].cumsum(axis=0)
        result = dataclasses.replace(self, coefficients=coefficients)
        if self.cycle is None:
            return result
        coefficients[first:, 0] -= result.values_from_right(self._plain(self.cycle.start))[0]

        # The old trend is integrated too. What else a period gains is a steady drift.
        period = self.cycle.period * self.tick
        n_channels = coefficients.shape[2]
        trend = _integrated(np.zeros((1, n_channels)) if self.trend is None else self.trend)
        gain = result.values_from_right(self._plain(self.cycle.end))[0]
        trend[1] += (gain - np.polyval(trend[::-1], period)) / period
        return dataclasses.replace(result, trend=trend)

    def on_floats(self, origin: Any) -> "Pieces":
        """Return the same pieces with no halves, on floats that are distances from `origin`."""
        xp = distances(self.xp, origin) * self.tick
        if self.is_halved:
            xp = np.insert(xp, np.arange(1, len(xp)), xp[:-1] / 2 + xp[1:] / 2)
        coefficients = self.coefficients.copy()
        powers = np.arange(coefficients.shape[1])[:, None]
        coefficients[[0, -1]] /= self.tick**powers
        widths = self.widths.copy()
        widths[[0, -1]] = 1
        return Pieces(xp, widths, coefficients, tick=1.0, is_halved=False, cycle=None)

    def _plain(self, position: Any) -> Array:
        return np.array([position], self.xp.dtype)

    @property
    def last_piece(self) -> int:
        """The piece, with halves joined, that the last sample lies in."""
        lengths = self.widths[1 : -1 : 2 if self.is_halved else 1]
        if not (self.ends_on_left and self.cycle is None and lengths.any()):
            return len(self.xp)
        return len(lengths) - int((lengths[::-1] > 0).argmax())  # the last that is no jump

    @lazy
    def areas(self) -> Array:
        """The integral over each piece. The first has none, as its place 0 is at its far end."""
        shares = 1 / np.arange(1, self.coefficients.shape[1] + 1)
        areas: Array = np.empty(self.coefficients[:, 0].shape, order="F")  # summed by channel
        with np.errstate(all="ignore"):
            for cut in blocks.cut(len(areas), blocks.ONE_BLOCK // max(areas.shape[1], 1)):
                means = np.einsum("ptc,t->pc", self.coefficients[cut], shares)
                areas[cut] = means * self.widths[cut, None]
        areas[self.widths == 0] = areas[0] = 0
        return areas


def distances(plain: Array, origin: Any) -> Array:
    """Return plain positions less one of them, as floats. int64 may not hold the differences."""
    differences: Array = plain - origin
    if plain.dtype.kind == "f":
        return differences
    return np.where(plain < origin, -1.0 * (-differences).view("u8"), differences.view("u8"))


def from_samples(group: Group, tick: float, cycle: Cycle | None) -> Pieces:
    """Return the pieces through a group's samples. Infinite positions only shape the outer ones."""
    xp, fp, options, has_gaps = group.xp, group.columns(), group.options, group.has_gaps
    ends = list(group.ends)
    if np.isinf(xp[[0, -1]]).any():
        xp, fp, ends = _without_infinities(group)
    lengths, is_too_long, rays, tables = _kernel.interp.describe(xp, fp, options, has_gaps)
    for side, end in enumerate(ends):
        if end is not None:
            rays[:, side] = 0, 0, 1
            rays[:, side, 0] = end.astype(fp.dtype)

    is_halved = options.method == "nearest"
    n_each, n_terms = 1 + is_halved, _N_TERMS.get(options.method, 1)  # pieces to an interval
    coefficients: Array = np.empty((n_each * len(lengths) + 2, n_terms, fp.shape[1]))
    coefficients[0] = _outer(rays[:, 0], -1, n_terms)
    coefficients[-1] = _outer(rays[:, 1], 1, n_terms)
    inner: Array = coefficients[1:-1].reshape(len(lengths), n_each * n_terms, fp.shape[1])
    for cut in blocks.cut(len(lengths), blocks.ONE_BLOCK // max(fp.shape[1], 1)):
        ends_of = slice(cut.start, cut.stop + 1)
        slopes = None if tables is None else tables[..., ends_of]
        inner[cut] = _inner(group, fp[ends_of], slopes, lengths[cut] == 0, is_too_long[cut])
    widths = np.r_[1, (lengths / n_each).repeat(n_each), 1] * tick
    return Pieces(xp, widths, coefficients, tick, is_halved, cycle)


def _inner(group: Group, fp: Array, tables: Any, is_jump: Array, is_too_long: Array) -> Array:
    """Return the coefficients of the intervals between these samples; for "nearest", of halves."""
    method, samples = group.options.method, fp.astype(float)
    first, second = samples[:-1], samples[1:]
    if method == "cubic":
        inner = _hermite(first, second, tables[:, 1, :-1].T, tables[:, 2, 1:].T)
    elif method == "linear":
        inner = np.stack([first, second - first], axis=1)
    elif method == "nearest":
        inner = np.stack([first, second], axis=1)
    else:
        inner = (first if method == "previous" else second)[:, None].copy()

    is_gap = np.broadcast_to(is_too_long[:, None], first.shape)
    if group.has_gaps:
        is_gap = is_gap | is_marked(first) | is_marked(second)
    if method in _N_TERMS:
        inner[is_jump, 1:] = 0
        is_gap = is_gap | np.isnan(inner[:, -1])  # which depends on all the others
    np.copyto(inner, np.nan, where=is_gap[:, None])
    return inner


def _without_infinities(group: Group) -> tuple[Array, Array, list[Array | None]]:
    """Return the finite positions, their samples, and the constants that lie beyond them."""
    if not (is_finite := np.isfinite(group.xp)).any():
        raise ValueError("derivatives and integrals need a sample at a finite position of xp")
    xp, fp, ends = group.xp[is_finite], group.columns(), list(group.ends)
    just_outside = np.nextafter(xp[[0, -1]], [-np.inf, np.inf])
    outer = np.empty((2, fp.shape[1]), fp.dtype)
    _kernel.interp.interpolate(just_outside, group.xp, fp, outer, 0, group.options, group.has_gaps)
    for side in (0, -1):
        if not is_finite[side]:
            ends[side] = outer[side]
    return xp, fp[is_finite], ends


def _hermite(first: Array, second: Array, leaving: Array, arriving: Array) -> Array:
    """Return the coefficients of the cubics with these samples, and slopes times the step."""
    rise = second - first
    early, late = leaving - rise, arriving - rise
    return np.stack([first, leaving, -2 * early - late, early + late], axis=1)


def _outer(rays: Array, way: int, n_terms: int) -> Array:
    """Return the piece beyond an end, from each channel's value, rise and step there."""
    value, rise, step = rays.T
    piece = np.zeros((n_terms, len(value)))
    piece[0] = value
    piece[1:2] = way * rise / step
    piece[..., np.isnan(value)] = np.nan
    return piece


def _integrated(coefficients: Array) -> Array:
    """Integrate polynomials from 0. Their powers run along the last axis but one."""
    powers = np.arange(1, coefficients.shape[-2] + 1)[:, None]
    constant = np.zeros_like(coefficients[..., :1, :])
    return np.concatenate([constant, coefficients / powers], axis=-2)


def power_series(parts: list[Pieces], low: float, high: float) -> tuple[Array, list[Array]]:
    """Return PPoly's breakpoints, and each part's coefficients as (powers, intervals, channels).

    The parts are on floats, and the breakpoints run from `low` to `high`.
    """
    breaks = np.unique(np.concatenate([[low, high], *(each.xp for each in parts)]))
    breaks = breaks[(breaks >= low) & (breaks <= high) & np.isfinite(breaks)]
    if len(breaks) < 2:
        raise ValueError("to_ppoly needs samples at two or more positions")
    series = []
    for each in parts:
        _, n_terms, n_channels = each.coefficients.shape
        terms = np.empty((n_terms, len(breaks) - 1, n_channels))
        for power, term in enumerate(terms[::-1]):
            each = each.derivative() if power else each
            np.divide(each.values_from_right(breaks[:-1]), math.factorial(power), out=term)
        series.append(terms)
    return breaks, series
