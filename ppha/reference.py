"""The schemes and the cubic in plain numpy, written as the mathematics is.

It is the yardstick for the compiled kernel's results and speed. Nothing falls back on it.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _containers
from ._containers import positions
from ._engine.memory import allocate
from ._engine.positions import Positions, is_missing
from ._grid import HALO
from ._types import Array, Mode, Scheme, Settings

__all__ = ["interp", "refine"]

_Mean = Callable[[Array, Array], Array]


def refine(
    x: ArrayLike,
    levels: int = 1,
    *,
    axis: int | tuple[int, ...] = 0,
    scheme: Scheme = "ppha",
    mode: Mode | None = None,
) -> Array:
    """Refine samples as `ppha.refine` does, up to rounding, with whole-array numpy operations.

    Parameters
    ----------
    x, levels, axis, scheme, mode
        As for `ppha.refine`, except that no sample may be masked.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> from ppha import reference
    >>> reference.refine([0, 1, 4, 9], mode="valid")
    array([1.5625, 3.0625])
    """
    settings = _checks.settings(levels, scheme, mode)
    f, dtype = _containers.unmasked_samples(x, "x")
    axes = _checks.axes(axis, f.ndim)
    shape = tuple(
        len(settings.grid.outputs(n, settings.mode)) if each in axes else n
        for each, n in enumerate(f.shape)
    )
    result = allocate(shape, dtype)
    if result.size == 0:
        return result
    f = f.astype(dtype)
    if settings.levels == 0:
        return f
    if dtype.kind == "c":
        result.real = _refine_real(f.real, axes, settings)
        result.imag = _refine_real(f.imag, axes, settings)
        return result
    return _refine_real(f, axes, settings)


def interp(
    x: ArrayLike, xp: ArrayLike, fp: ArrayLike, *, axis: int = 0, monotone: bool = False
) -> Any:
    """Interpolate as `ppha.interp` does, up to rounding, with whole-array numpy operations.

    It works in double precision and in the caller's units, so extreme units can overflow.

    Parameters
    ----------
    x, xp, fp, axis, monotone
        As for `ppha.interp`, except that nothing may be masked.

    Returns
    -------
    scalar or ndarray

    Examples
    --------
    >>> from ppha import reference
    >>> reference.interp([0.5, 2.5], [0, 1, 2, 3], [0, 1, 4, 9])
    array([0.25, 6.25])
    """
    f, dtype = _containers.unmasked_samples(fp, "fp")
    axis, monotone = _checks.axis(axis, f.ndim), _checks.flag(monotone, "monotone")
    wanted, _ = positions.read(_containers.unmasked(x, "x"), "x")
    known = positions.read_known(xp, f.shape[axis])
    scale = positions.share_scale(wanted, known)
    at, of = Positions(wanted.ravel(), *scale).plain(), Positions(known, *scale)
    way = -1 if positions.falls(of) else 1
    knots, f = of.plain()[::way], np.moveaxis(f, axis, -1)[..., ::way]

    result = allocate((*f.shape[:-1], len(at)), dtype)
    with np.errstate(all="ignore"):
        for part in (np.real, np.imag) if dtype.kind == "c" else (np.real,):
            part(result)[...] = _hermite(at, knots, part(f).astype(np.float64), monotone)
            part(result)[..., is_missing(at)] = np.nan
    result = np.moveaxis(result, -1, axis)
    return result.reshape(result.shape[:axis] + wanted.shape + result.shape[axis + 1 :])[()]


def _hermite(x: Array, xp: Array, y: Array, monotone: bool) -> Array:
    x = np.clip(x, xp[0], xp[-1])
    own = np.searchsorted(xp, x).clip(max=len(xp) - 1)
    if len(xp) == 1:
        return y[..., own]
    h, finite = np.diff(xp).astype(np.float64), _only_finite(y)
    slope = _slopes(h, finite, monotone)
    i = (own - 1).clip(min=0)
    t, rise = (x - xp[i]) / h[i], finite[..., i + 1] - finite[..., i]
    bulge = (1 - t) * (slope[..., i] * h[i] - rise) - t * (slope[..., i + 1] * h[i] - rise)
    return np.where(x == xp[own], y[..., own], finite[..., i] + t * (rise + (1 - t) * bulge))


def _slopes(h: Array, y: Array, monotone: bool) -> Array:
    """Return the slope at each sample along the last axis, given the steps between them."""
    n, s = len(h) + 1, np.diff(y) / h
    if n == 2:
        return s.repeat(2, axis=-1)
    d = np.diff(s) / (h[:-1] + h[1:])
    t, m = np.zeros_like(y), np.zeros_like(d)
    if n >= 5:
        e = np.diff(d) / (h[:-2] + h[1:-1] + h[2:])
        t = _harmonic_mean(e[..., :-1], e[..., 1:])[..., (np.arange(n) - 2).clip(0, n - 5)]
    if not monotone:
        m[..., 1:-1] = _minmod(_minmod(d[..., :-2], d[..., 2:]), d[..., 1:-1])

    left, right = s[..., :-1], s[..., 1:]
    guess = left + d * h[:-1] - t[..., 1:-1] * h[:-1] * h[1:]
    peak = 1.5 * _minmod(left + m * h[:-1], right - m * h[1:])
    inner = _clip_to_hull(guess, 3 * _minmod(left, right), peak)
    first = _first_slope(h, s, d, t[..., :1])
    last = -_first_slope(h[::-1], -s[..., ::-1], d[..., ::-1], -t[..., -1:])
    return np.concatenate([first, inner, last], axis=-1)


def _first_slope(h: Array, s: Array, d: Array, t: Array) -> Array:
    s0, c = s[..., :1], d[..., :1]
    if len(h) > 2:
        c = _minmod(c, 2 * d[..., 1:2]) + 0 * (c + d[..., 1:2])  # NaN stays NaN
    return _clip_to_hull(s0 - c * h[0] + t * h[0] * (h[0] + h[1]), 3 * s0, s0)


def _clip_to_hull(guess: Array, a: Array, b: Array) -> Array:
    """Clip to the smallest interval that holds 0, a and b."""
    return np.clip(guess, np.minimum(np.minimum(a, b), 0), np.maximum(np.maximum(a, b), 0))


def _refine_real(f: Array, axes: tuple[int, ...], settings: Settings) -> Array:
    grid, subdivide = settings.grid, _RULES[settings.scheme]
    for axis in axes:
        f = f.swapaxes(0, axis)
        n_outputs = len(grid.outputs(len(f), settings.mode))
        with np.errstate(all="ignore"):
            f = _pad(f, settings.mode)
            if not grid.keeps_samples:
                f = _only_finite(f)
            for _ in range(settings.levels):
                f = subdivide(f)
        if settings.mode != "valid":  # drop the outputs of the ghosts
            f = f[HALO * grid.factor - grid.ghost_free(0).start :][:n_outputs]
        f = f.swapaxes(0, axis)
    return f


def _cut_corners(f: Array, mean: _Mean | None, clamp: bool = False) -> Array:
    """Run one level at 1/4 and 3/4: m samples become 2(m - 3)."""
    p, q = f[1:-2], f[2:-1]
    first, second = (3 * p + q) / 4, (p + 3 * q) / 4
    if mean is not None:
        d2 = np.diff(f, 2, axis=0)
        a, b = d2[:-1], d2[1:]
        if clamp:
            limit = 2 * np.abs(q - p)
            a, b = np.clip(a, -limit, limit), np.clip(b, -limit, limit)
        h, a_is_larger = mean(a, b), np.abs(a) >= np.abs(b)
        first += np.where(a_is_larger, b - 7 * h, -a - 5 * h) / 64
        second += np.where(a_is_larger, -b - 5 * h, a - 7 * h) / 64
    return np.stack([first, second], axis=1).reshape(-1, *f.shape[1:])


def _insert_middles(f: Array, mean: _Mean) -> Array:
    """Run one level at 0 and 1/2: m samples become 2(m - 3) + 1."""
    finite = _only_finite(f)
    d2 = np.diff(finite, 2, axis=0)
    result = f[1:-1].repeat(2, axis=0)[:-1]
    result[1::2] = (finite[1:-2] + finite[2:-1]) / 2 - mean(d2[:-1], d2[1:]) / 8
    return result


def _only_finite(f: Array) -> Array:
    return np.where(np.isfinite(f), f, np.nan)


def _arithmetic_mean(a: Array, b: Array) -> Array:
    mean: Array = (a + b) / 2
    return mean


def _harmonic_mean(a: Array, b: Array) -> Array:
    """Return 2ab / (a + b) where the signs agree, else 0. NaN stays NaN."""
    return np.where(np.sign(a) * np.sign(b) <= 0, 0, 2 * a * (b / (a + b)))


_RULES: dict[Scheme, Callable[[Array], Array]] = {
    "ppha": partial(_cut_corners, mean=_harmonic_mean),
    "monotone": partial(_cut_corners, mean=_harmonic_mean, clamp=True),
    "linear": partial(_cut_corners, mean=_arithmetic_mean),
    "chaikin": partial(_cut_corners, mean=None),
    "pph": partial(_insert_middles, mean=_harmonic_mean),
    "four-point": partial(_insert_middles, mean=_arithmetic_mean),
}


def _pad(f: Array, mode: Mode) -> Array:
    width = [(3, 3)] + [(0, 0)] * (f.ndim - 1)
    if mode == "valid":
        return f
    if mode == "extrapolate":
        return np.concatenate([_extrapolate(f), f, _extrapolate(f[::-1])[::-1]])
    if mode == "odd":
        return np.pad(f, width, "reflect", reflect_type="odd")
    return np.pad(f, width, mode)


def _extrapolate(f: Array) -> Array:
    """Return the three ghosts before f[0]."""
    f0 = f[:1]
    s = np.diff(f[:4], axis=0)
    s0, s1, s2 = s[:1], s[1:2], s[2:]
    zero = np.zeros_like(f0)
    c = _minmod(s1 - s0, s2 - s1) if len(f) >= 4 else zero
    slope = _minmod(s0 - c, s1 - 2 * c) if len(f) >= 3 else s0 if len(f) == 2 else zero
    return np.concatenate([f0 - 3 * slope + 3 * c, f0 - 2 * slope + c, f0 - slope])


def _minmod(a: Array, b: Array) -> Array:
    return np.where(np.sign(a) == np.sign(b), np.where(np.abs(a) < np.abs(b), a, b), 0)
