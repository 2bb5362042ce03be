"""Signals whose truth is known, and kinds of noise to add to them."""

import numpy as np

N = 1024
WAVELAB = ["Blocks", "HeaviSine", "Piece-Regular", "Bumps", "Doppler"]


def signal(name, height):
    """Return N samples whose standard deviation is `height`."""
    t = np.arange(N) / N
    own = {
        "a sine": np.sin(4 * np.pi * t),
        "a triangle wave": abs(3 * t % 1 - 0.5),
        "a bouncing ball": abs(np.sin(9 * t + 9 * t**2)) * np.exp(-2 * t),
        "a struck bell": (t > 0.3) * np.exp(-6 * t) * np.sin(150 * (t - 0.3)),
    }
    if name in own:
        values = own[name]
    else:
        import pywt

        values = pywt.data.demo_signal(name, N)
    return values * height / values.std()


def white(shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def with_outliers(noise, seed=1):
    """Add errors of about 20 noises to 2 % of the samples."""
    rng = np.random.default_rng(seed)
    return noise + (rng.random(noise.shape) < 0.02) * rng.normal(0, 20, noise.shape)


def filtered(noise, weights):
    """Return noise of size 1 whose neighbouring errors are alike along the first axis."""
    result = sum(weight * np.roll(noise, lag, axis=0) for lag, weight in enumerate(weights))
    return result / np.linalg.norm(weights)


def drifting(noise, kept):
    """Each error keeps this share of the one before."""
    return filtered(noise, kept ** np.arange(100))


def rms(errors, axis=0):
    return np.sqrt(np.mean(np.square(errors), axis))
