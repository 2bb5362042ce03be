"""Noisy traces of known paths, for the tests and the benchmarks of `noise` and `beziers`."""

from typing import NamedTuple

import numpy as np

FINE = 0.25  # metres between the points of a true line


class Line(NamedTuple):
    """A true line, with a point every `FINE` metres."""

    points: np.ndarray
    curvatures: np.ndarray

    @classmethod
    def turning(cls, curvatures):
        xy = (FINE * np.exp(1j * FINE * curvatures.cumsum())).cumsum()
        return cls(np.c_[xy.real, xy.imag], curvatures)

    @property
    def length(self):
        return FINE * (len(self.points) - 1)

    def at(self, s):
        own = FINE * np.arange(len(self.points))
        return np.column_stack([np.interp(s, own, column) for column in self.points.T])


def circuit(rng, n_bends=12):
    """Return straights, and bends that ease in and out with least radii of 15 to 150 metres."""
    parts = []
    for _ in range(n_bends):
        radius, angle = 15 * 10 ** rng.random(), rng.uniform(0.4, 2.6)
        n_points = int(np.pi / 2 * radius * angle / FINE)
        bend = np.sin(np.linspace(0, np.pi, n_points)) * rng.choice([-1, 1]) / radius
        parts += [np.zeros(int(rng.uniform(10, 250) / FINE)), bend]
    return Line.turning(np.concatenate([*parts, np.zeros(int(30 / FINE))]))


def evenly(rng, length):
    return np.arange(0, length, 4.0)


def at_random(rng, length):
    return np.sort(rng.uniform(0, length, int(length / 4)))


def with_stops(rng, length):
    """Return how far a car has come, five times a second. It stops three times for 10 to 40 s."""
    stops = length * (np.arange(3) + rng.uniform(0.2, 0.8, 3)) / 3
    s = np.linspace(0, length, 4000)
    speeds = np.sqrt(2 * 2.0 * np.abs(s - stops[:, None]).min(axis=0)).clip(0.5, 20)
    times = (s[1] / speeds).cumsum() + rng.uniform(10, 40, 3) @ (s > stops[:, None])
    return np.interp(np.arange(times[0], times[-1], 0.2), times, s)


def with_drop_outs(rng, length):
    """Return the same drive, with four runs of 5 to 15 readings lost."""
    s = with_stops(rng, length)
    starts = rng.integers(20, len(s) - 40, 4)
    return np.delete(
        s, np.concatenate([start + np.arange(rng.integers(5, 16)) for start in starts])
    )


class Trace(NamedTuple):
    line: Line
    s: np.ndarray  # where on the line each point was taken
    points: np.ndarray


def trace(seed, readings, noise=0.5, outliers=0.0):
    """Return readings along a random circuit. A share of them is 10 to 60 noises off."""
    rng = np.random.default_rng(seed)
    line = circuit(rng)
    s = readings(rng, line.length)
    points = line.at(s) + rng.normal(0, noise, (len(s), 2))
    wild = np.flatnonzero(rng.random(len(s)) < outliers)
    errors = noise * rng.uniform(10, 60, len(wild)) * np.exp(2j * np.pi * rng.random(len(wild)))
    points[wild] += np.c_[errors.real, errors.imag]
    return Trace(line, s, points)


def misses(line, points):
    """Return how far each point is to the side of the true line. It needs SciPy."""
    from scipy.spatial import KDTree

    nearest = KDTree(line.points).query(points)[1]
    along, away = np.gradient(line.points, axis=0)[nearest] / FINE, points - line.points[nearest]
    return along[:, 0] * away[:, 1] - along[:, 1] * away[:, 0]


def traced_outline(mask):
    """Return the longest outline of a mask, as a ring. It needs scikit-image."""
    from skimage.measure import find_contours

    return max(find_contours(np.pad(mask, 1), 0.5), key=len) - 1
