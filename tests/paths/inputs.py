"""Points and checks for the tests of paths."""

import numpy as np

from ..support import assert_same_bits


def on_circle(degrees, radius=1.0):
    angles = np.radians(degrees)
    return radius * np.c_[np.cos(angles), np.sin(angles)]


def wander(rng, n, dims=2, raggedness=1.0):
    """Return a walk whose steps differ widely in length, and turn both gently and sharply."""
    turns = rng.normal(size=(n, dims)) * rng.choice([0, 0.05, 0.5, 2], (n, 1))
    directions = np.cumsum(turns, axis=0) + rng.normal(size=dims)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    return np.cumsum(directions * np.exp(raggedness * rng.normal(size=(n, 1))), axis=0)


def scribble(rng, n, dims=2):
    """Return points on a small grid, which often repeat, double back and lie in line."""
    return rng.integers(0, 3, (n, dims)).astype(float)


def mixed_batch(rng, width):
    """Return 16 curves of many sizes, and which of them are rings."""
    sizes = (1, 2, 3, 4, 9, 30, 5, 70)
    lines = [make(rng, n, width) for n in sizes for make in (wander, scribble)]
    return lines, rng.random(len(lines)) < 0.4


def along_beziers(beziers, n):
    """Return n points on each cubic, and the last point."""
    t = np.arange(n)[:, None] / n
    weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    return np.vstack([*(weights @ beziers), beziers[-1, -1]])


def distances_to_polyline(points, polyline):
    starts, edges = polyline[:-1], np.diff(polyline, axis=0)
    away = points[:, None] - starts
    shares = (away * edges).sum(axis=2) / np.maximum((edges**2).sum(axis=1), 1e-300)
    return np.linalg.norm(away - shares.clip(0, 1)[..., None] * edges, axis=2).min(axis=1)


def assert_alike(results, expected):
    for ours, theirs in zip(results, expected, strict=True):
        assert_same_bits(ours, theirs)
