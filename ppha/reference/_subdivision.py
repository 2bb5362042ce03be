"""The subdivision schemes, written as the mathematics is."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .. import _containers
from .._base import checks
from .._base.grid import HALO
from .._base.types import Array, CurveScheme, Mode, Scheme, Settings
from .._engine.memory import allocate, require_room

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

    This is the scheme of [1]_ in the form that is easiest to read and to check. It is not tuned.

    Parameters
    ----------
    x, levels, axis, scheme, mode
        As for `ppha.refine`, except that no sample may be masked.

    Returns
    -------
    ndarray
        The outputs.

    See Also
    --------
    ppha.refine : The compiled function.

    References
    ----------
    .. [1] S. Amat, K. Dadourian and J. Liandrat, "On a C2-nonlinear subdivision scheme avoiding
       Gibbs oscillations", arXiv:0812.2562.

    Examples
    --------
    >>> from ppha import reference
    >>> reference.refine([0, 1, 4, 9], mode="valid")
    array([1.5625, 3.0625])
    """
    settings = checks.settings(levels, scheme, mode)
    f, dtype = _containers.unmasked_samples(x, "x")
    axes = checks.axes(axis, f.ndim)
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


def refine_curve(
    points: ArrayLike, levels: int = 1, *, closed: bool = False, scheme: CurveScheme = "monotone"
) -> Array:
    """Refine a curve as `ppha.refine_curve` does, up to rounding.

    Parameters
    ----------
    points, levels, scheme
        As for `ppha.refine_curve`, except that the points are real, and at least two.
    closed : bool, default False
        Whether the curve is a ring, which then does not repeat its first point.

    Returns
    -------
    ndarray, shape (m, d)
        The refined points.

    See Also
    --------
    ppha.refine_curve : The compiled function.

    Examples
    --------
    >>> from ppha import reference
    >>> reference.refine_curve([(0, 0), (3, 4), (6, 0)], scheme="through")[:3].tolist()
    [[0.0, 0.0], [1.5, 2.5], [3.0, 4.0]]
    """
    settings = checks.curve_settings(levels, scheme)
    f, dtype = _containers.unmasked_samples(points, "points")
    if dtype.kind == "c" or f.ndim != 2 or len(f) < 2 or not f.size:
        raise ValueError(f"points must be real, of shape (n >= 2, d); got {f.dtype} {f.shape}")
    require_room((len(settings.grid.outputs(len(f), "wrap")), f.shape[1]), dtype)
    f = f.astype(dtype)
    mode: Mode = "wrap" if checks.flag(closed, "closed") else settings.mode
    if settings.levels == 0:
        return f
    refined = _refine_real(f, (0,), settings._replace(mode=mode))
    outside = settings.grid.first_between
    return refined if closed else np.concatenate([f[:1], refined[outside:-outside], f[-1:]])


def _refine_real(f: Array, axes: tuple[int, ...], settings: Settings) -> Array:
    """Along each axis: pad once, run every level, and drop what belongs to the ghosts."""
    grid = settings.grid
    subdivide = _RULES[settings.scheme]
    for axis in axes:
        f = f.swapaxes(0, axis)
        n_outputs = len(grid.outputs(len(f), settings.mode))
        with np.errstate(all="ignore"):
            f = _pad(f, settings.mode)
            if not grid.keeps_samples:
                f = _only_finite(f)
            for _ in range(settings.levels):
                f = subdivide(f)
        if settings.mode != "valid":
            n_before = HALO * grid.factor - grid.ghost_free(0).start
            f = f[n_before : n_before + n_outputs]
        f = f.swapaxes(0, axis)
    return f


def _cut_corners(f: Array, mean: _Mean | None, clamp: bool = False) -> Array:
    """Run one level at 1/4 and 3/4: m samples become 2(m - 3)."""
    p, q = f[1:-2], f[2:-1]
    first = (3 * p + q) / 4
    second = (p + 3 * q) / 4
    if mean is not None:
        d2 = np.diff(f, 2, axis=0)
        a, b = d2[:-1], d2[1:]
        if clamp:
            limit = 2 * np.abs(q - p)
            a, b = np.clip(a, -limit, limit), np.clip(b, -limit, limit)
        h = mean(a, b)
        a_is_larger = np.abs(a) >= np.abs(b)
        first += np.where(a_is_larger, b - 7 * h, -a - 5 * h) / 64
        second += np.where(a_is_larger, -b - 5 * h, a - 7 * h) / 64
    return np.stack([first, second], axis=1).reshape(-1, *f.shape[1:])


def _insert_middles(f: Array, mean: _Mean, shorten: bool = False) -> Array:
    """Run one level at 0 and 1/2: m samples become 2(m - 3) + 1."""
    finite = _only_finite(f)
    d2 = np.diff(finite, 2, axis=0)
    a, b = _shortened_bends(f, 2) if shorten else (d2[:-1], d2[1:])
    result = f[1:-1].repeat(2, axis=0)[:-1]
    result[1::2] = (finite[1:-2] + finite[2:-1]) / 2 - mean(a, b) / 8
    return result


def _cut_by_lengths(f: Array) -> Array:
    """Do as `_cut_corners` does, with the lengths of vectors for absolute values."""
    p, q = f[1:-2], f[2:-1]
    a, b = _shortened_bends(f, 1)
    size_a, size_b = _length(a), _length(b)
    share_a, share_b = (np.nan_to_num(size / (size_a + size_b)) for size in (size_a, size_b))
    h = share_b * a + share_a * b
    t = np.minimum(share_a, share_b) * (b - a)
    first = (3 * p + q) / 4 + (t - 6 * h) / 64
    second = (p + 3 * q) / 4 - (t + 6 * h) / 64
    return np.stack([first, second], axis=1).reshape(-1, f.shape[1])


def _shortened_bends(f: Array, edges: int) -> list[Array]:
    """Return the second differences at each edge's ends, no longer than so many times the edge."""
    d2 = np.diff(f, 2, axis=0)
    limit = edges * _length(f[2:-1] - f[1:-2])
    return [each * np.fmin(limit / _length(each), 1) for each in (d2[:-1], d2[1:])]


def _length(vectors: Array) -> Array:
    length: Array = np.hypot.reduce(np.abs(vectors), axis=1, keepdims=True)
    return length


def _only_finite(f: Array) -> Array:
    return np.where(np.isfinite(f), f, np.nan)


def _arithmetic_mean(a: Array, b: Array) -> Array:
    mean: Array = (a + b) / 2
    return mean


def _harmonic_mean(a: Array, b: Array) -> Array:
    """Return 2ab / (a + b) where the signs agree, else 0. NaN stays NaN."""
    return np.where(np.sign(a) * np.sign(b) <= 0, 0, 2 * a * (b / (a + b)))


_RULES: dict[str, Callable[[Array], Array]] = {
    "ppha": partial(_cut_corners, mean=_harmonic_mean),
    "monotone": partial(_cut_corners, mean=_harmonic_mean, clamp=True),
    "linear": partial(_cut_corners, mean=_arithmetic_mean),
    "chaikin": partial(_cut_corners, mean=None),
    "pph": partial(_insert_middles, mean=_harmonic_mean),
    "four-point": partial(_insert_middles, mean=_arithmetic_mean),
    "vector": _cut_by_lengths,
    "through": partial(_insert_middles, mean=_arithmetic_mean, shorten=True),
}


def _pad(f: Array, mode: Mode) -> Array:
    width = [(HALO, HALO)] + [(0, 0)] * (f.ndim - 1)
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
    if len(f) >= 3:
        slope = _minmod(s0 - c, s1 - 2 * c)
    elif len(f) == 2:
        slope = s0
    else:
        slope = zero
    return np.concatenate([f0 - 3 * slope + 3 * c, f0 - 2 * slope + c, f0 - slope])


def _minmod(a: Array, b: Array) -> Array:
    return np.where(np.sign(a) == np.sign(b), np.where(np.abs(a) < np.abs(b), a, b), 0)
