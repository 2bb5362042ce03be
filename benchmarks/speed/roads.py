"""Curves for the benchmarks of paths."""

import numpy as np


def roads(n_curves, n_points):
    """Return winding curves, whose steps are between 1 and 5 long at random."""
    rng = np.random.default_rng(0)
    steps = rng.uniform(1, 5, (n_curves, n_points))
    phases = rng.uniform(0, 2 * np.pi, (2, n_curves, 1))
    along = steps.cumsum(axis=1)
    headings = np.sin(along / 11 + phases[0]) + np.sin(along / 29 + phases[1])
    xy = (steps * np.exp(1j * headings)).cumsum(axis=1)
    return np.stack([xy.real, xy.imag], axis=-1)
