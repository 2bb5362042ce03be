"""The data, and other ways to get 2**levels times as many samples from it."""

from functools import cache, partial
from importlib import import_module
from unittest import mock

import numpy as np
import pytest

import ppha

N = 1 << 20
LEVELS = 4
# Shape, axis, levels, and the most cost per output beside N samples at LEVELS.
SHAPES = [
    ((1 << 23,), 0, 1, 1.3),
    ((16,), 0, 20, 1.3),
    *[((N // width, width), 0, LEVELS, 1.5) for width in (2, 3, 8, 1024)],
    ((100_000, 32), 1, LEVELS, 1.5),
    ((10 * N,), 0, LEVELS, 1.2),
]


def random_walk(shape, dtype=np.float64, axis=0):
    """Return rough data, whose branches no predictor can learn."""
    return np.random.default_rng(0).normal(size=shape).cumsum(axis).astype(dtype)


def uneven(n):
    """Return positions a step apart, each moved by up to 0.35 of it."""
    return np.arange(n) + np.random.default_rng(1).uniform(-0.35, 0.35, n)


def kernel(package, isa):
    """Return a build's compiled modules, by their names in `_kernel`."""
    if hasattr(package._kernel, "load"):
        return package._kernel.load(isa)
    return {"active": import_module(f"{package.__name__}._kernel.{isa}")}  # before 0.3.0


def on_build(isa, call, package=ppha):
    """Return `call`, made to run on another build than the one chosen at import."""
    return mock.patch.multiple(package._kernel, **kernel(package, isa))(call)


def repeated(function, *arguments, **options):
    """Return a loop of small calls, whose output is one call."""
    return lambda: len([function(*arguments, **options) for _ in range(50)])


def opencv_cubic(image, side):
    cv2 = pytest.importorskip("cv2")
    cv2.setNumThreads(1)
    return partial(cv2.resize, image, (side, side), interpolation=cv2.INTER_CUBIC)


@cache
def _numba_level():
    # With Python's error model, the test for a division by zero would keep the loop scalar.
    @pytest.importorskip("numba").njit(error_model="numpy")
    def level(f):
        out = np.empty(2 * (len(f) - 3))
        for i in range(len(f) - 3):
            z, p, q, w = f[i], f[i + 1], f[i + 2], f[i + 3]
            a, b = z - 2 * p + q, p - 2 * q + w
            mean = 2 * a * b / (a + b) if a * b > 0 else 0.0
            if abs(a) >= abs(b):
                first, second = b - 7 * mean, -b - 5 * mean
            else:
                first, second = -a - 5 * mean, a - 7 * mean
            out[2 * i] = (3 * p + q) / 4 + first / 64
            out[2 * i + 1] = (p + 3 * q) / 4 + second / 64
        return out

    return level


def numba_loop(x, levels):
    f = np.pad(x, 3, "edge")
    for _ in range(levels):
        f = _numba_level()(f)
    return f[3:-3]


def scipy(module):
    return pytest.importorskip(f"scipy.{module}")


def upsamplers(x, levels):
    """Return each peer as a call on `x`. Coordinates are made here, outside the timing."""
    factor, known, wanted = 2**levels, np.arange(float(len(x))), ppha.positions(len(x), levels)
    return {
        "np.full": lambda: np.full(len(x) * factor, 1.0),
        "numpy reference": lambda: ppha.reference.refine(x, levels),
        "Numba loop": lambda: numba_loop(x, levels),
        "np.interp": lambda: np.interp(wanted, known, x),
        "PCHIP": lambda: scipy("interpolate").PchipInterpolator(known, x)(wanted),
        "resample_poly": lambda: scipy("signal").resample_poly(x, factor, 1),
        "ndimage.zoom": lambda: scipy("ndimage").zoom(x, factor, grid_mode=True, mode="nearest"),
        # Its quick setting, "QQ", is slower than this one.
        "soxr": lambda: pytest.importorskip("soxr").resample(x, 1, factor, "HQ"),
    }
