"""The scheme in plain numpy, written as the mathematics is.

It is the yardstick for the compiled kernel's results and speed. `ppha.refine` never calls it.
"""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _containers, _grid
from ._engine.memory import allocate
from ._types import Array, Mode, Scheme, Settings

__all__ = ["refine"]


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
        len(_grid.outputs(n, settings.levels, settings.mode)) if each in axes else n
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


def _refine_real(f: Array, axes: tuple[int, ...], settings: Settings) -> Array:
    for axis in axes:
        f = f.swapaxes(0, axis)
        with np.errstate(all="ignore"):
            f = _pad(f, settings.mode)
            f = np.where(np.isfinite(f), f, np.nan)
            for _ in range(settings.levels):
                f = _subdivide(f, settings.scheme)
        f = (f if settings.mode == "valid" else f[3:-3]).swapaxes(0, axis)
    return f


def _subdivide(f: Array, scheme: Scheme) -> Array:
    """Run one level: m samples become 2(m - 3)."""
    p, q = f[1:-2], f[2:-1]
    first, second = (3 * p + q) / 4, (p + 3 * q) / 4
    if scheme != "chaikin":
        d2 = np.diff(f, 2, axis=0)
        a, b = d2[:-1], d2[1:]
        if scheme == "monotone":
            limit = 2 * np.abs(q - p)
            a, b = np.clip(a, -limit, limit), np.clip(b, -limit, limit)
        mean = (a + b) / 2 if scheme == "linear" else _harmonic_mean(a, b)
        a_is_larger = np.abs(a) >= np.abs(b)
        first += np.where(a_is_larger, b - 7 * mean, -a - 5 * mean) / 64
        second += np.where(a_is_larger, -b - 5 * mean, a - 7 * mean) / 64
    return np.stack([first, second], axis=1).reshape(-1, *f.shape[1:])


def _harmonic_mean(a: Array, b: Array) -> Array:
    """Return 2ab / (a + b) where the signs agree, else 0. NaN stays NaN."""
    return np.where(np.sign(a) * np.sign(b) <= 0, 0, 2 * a * (b / (a + b)))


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
