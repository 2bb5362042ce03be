"""The cubic of `interp`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _containers
from .._base import checks
from .._base.types import Array
from .._engine.memory import allocate
from .._interp import coordinates, scales, units
from .._interp.positions import is_missing
from ._subdivision import _harmonic_mean, _minmod, _only_finite


def interp(
    x: ArrayLike, xp: ArrayLike, fp: ArrayLike, *, axis: int = 0, monotone: bool = False
) -> Any:
    """Interpolate as `ppha.interp` does, up to rounding, with whole-array numpy operations.

    It works in double precision and in the caller's units, so extreme units can overflow.

    Parameters
    ----------
    x, xp, fp, axis, monotone
        As for `ppha.interp`, except that nothing may be masked, and `xp` is one line.

    Returns
    -------
    scalar or ndarray

    See Also
    --------
    ppha.interp : The compiled function that this one checks.

    Examples
    --------
    >>> from ppha import reference
    >>> reference.interp([0.5, 2.5], [0, 1, 2, 3], [0, 1, 4, 9])
    array([0.25, 6.25])
    """
    f, dtype = _containers.unmasked_samples(fp, "fp")
    axis = checks.axis(axis, f.ndim)
    monotone = checks.flag(monotone, "monotone")
    x, xp = units.in_unit_of(xp, "xp", x=x, xp=xp)
    wanted, _ = coordinates.read(_containers.unmasked(x, "x"), "x")
    known, _ = coordinates.read_known(xp, f.shape[axis : axis + 1], 0)
    outputs, samples = scales.on_one_scale(wanted, known)
    way = -1 if scales.falls(samples) else 1
    spots, knots = outputs.plain(), samples.plain()[::way]
    f = np.moveaxis(f, axis, -1)[..., ::way]
    is_jump = knots[1:] == knots[:-1]
    if knots.dtype.kind == "f":
        is_jump = np.diff(knots) < np.finfo(np.float64).tiny
    runs = np.split(np.arange(len(knots)), np.flatnonzero(is_jump) + 1)

    result = allocate((*f.shape[:-1], wanted.size), dtype)
    with np.errstate(all="ignore"):
        for part in (np.real, np.imag) if dtype.kind == "c" else (np.real,):
            for run in runs:  # between jumps; each takes over from its first position on
                chosen = spots >= knots[run[0]] if run[0] else slice(None)
                y = part(f)[..., run].astype(np.float64)
                part(result)[..., chosen] = _hermite(spots[chosen], knots[run], y, monotone)
            part(result)[..., is_missing(spots)] = np.nan
    result = np.moveaxis(result, -1, axis)
    return result.reshape(result.shape[:axis] + wanted.shape + result.shape[axis + 1 :])[()]


def _hermite(x: Array, xp: Array, y: Array, monotone: bool) -> Array:
    """Evaluate the pieces of one run, which holds its end values beyond its ends."""
    x = np.clip(x, xp[0], xp[-1])
    own = np.searchsorted(xp, x).clip(max=len(xp) - 1)
    if len(xp) == 1:
        return y[..., own]
    h = np.diff(xp).astype(np.float64)
    finite = _only_finite(y)
    slope = _slopes(h, finite, monotone)
    i = (own - 1).clip(min=0)
    t = (x - xp[i]) / h[i]
    rise = finite[..., i + 1] - finite[..., i]
    bulge = (1 - t) * (slope[..., i] * h[i] - rise) - t * (slope[..., i + 1] * h[i] - rise)
    return np.where(x == xp[own], y[..., own], finite[..., i] + t * (rise + (1 - t) * bulge))


def _slopes(h: Array, y: Array, monotone: bool) -> Array:
    """Return the slope at each sample along the last axis, given the steps between them."""
    n = len(h) + 1
    s = np.diff(y) / h
    if n == 2:
        return s.repeat(2, axis=-1)
    d = np.diff(s) / (h[:-1] + h[1:])
    t, m = np.zeros_like(y), np.zeros_like(d)
    if n >= 5:
        e = np.diff(d) / (h[:-2] + h[1:-1] + h[2:])
        t = _harmonic_mean(e[..., :-1], e[..., 1:])[..., (np.arange(n) - 2).clip(0, n - 5)]
    if not monotone:
        m[..., 1:-1] = _minmod(_minmod(d[..., :-2], d[..., 2:]), d[..., 1:-1])
        largest = np.abs([d[..., :-2], d[..., 1:-1], d[..., 2:]]).max(axis=0)
        r = np.where(m[..., 1:-1] == 0, 0, m[..., 1:-1] / largest)
        evenness = np.minimum(h[1:-2], h[2:-1]) / np.maximum(h[1:-2], h[2:-1])
        m[..., 1:-1] *= np.minimum(1, np.maximum(4, 32 * r**2) * evenness) ** 2

    left, right = s[..., :-1], s[..., 1:]
    guess = left + d * h[:-1] - t[..., 1:-1] * h[:-1] * h[1:]
    peak = 1.5 * _minmod(left + m * h[:-1], right - m * h[1:])
    inner = _clip_to_hull(guess, 3 * _minmod(left, right), peak)
    first = _first_slope(h, s, d, t[..., :1])
    last = -_first_slope(h[::-1], -s[..., ::-1], d[..., ::-1], -t[..., -1:])
    return np.concatenate([first, inner, last], axis=-1)


def _first_slope(h: Array, s: Array, d: Array, t: Array) -> Array:
    """Return the slope at the first sample, in the letters of the manual."""
    s0, c = s[..., :1], d[..., :1]
    if len(h) > 2:
        c = _minmod(c, 2 * d[..., 1:2]) + 0 * (c + d[..., 1:2])  # NaN stays NaN
    return _clip_to_hull(s0 - c * h[0] + t * h[0] * (h[0] + h[1]), 3 * s0, s0)


def _clip_to_hull(guess: Array, a: Array, b: Array) -> Array:
    """Clip to the smallest interval that holds 0, a and b."""
    return np.clip(guess, np.minimum(np.minimum(a, b), 0), np.maximum(np.maximum(a, b), 0))
