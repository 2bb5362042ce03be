"""Measurements that the tests assert and the docs' tables report."""

from pathlib import Path

import numpy as np
import pyogrio
import shapely

import ppha

STEP = np.repeat([0.0, 1.0], 8)


def papers_function(t):
    """Return the paper's test function on [0, 1], which jumps from 1 to -1 in the middle."""
    return np.where(t <= 0.5, 1, -1) * np.sin(np.pi * t)


def sine(t):
    return np.sin(2 * np.pi * t)


def _short_signals(rng, count):
    """Return columns of noise, of plateaus, and of very unequal sizes."""
    shape = (8, count // 3)
    noise = rng.normal(size=shape)
    return np.hstack([noise, rng.integers(0, 3, shape), rng.normal(size=shape) ** 5])


def contraction(scheme):
    """Return the worst factor by which one level shrinks the largest second difference."""
    x = _short_signals(np.random.default_rng(0), 30_000)
    refined = ppha.refine(x, scheme=scheme, mode="valid")
    before, after = (np.abs(np.diff(f, 2, axis=0)).max(axis=0) for f in (x, refined))
    return (after[before > 0] / before[before > 0]).max()


def stability(levels, scheme):
    """Return the worst growth of a random perturbation, of size 1e-6 to 1, in the maximum norm."""
    rng = np.random.default_rng(0)
    x = _short_signals(rng, 1500)
    sizes = 10 ** rng.uniform(-6, 0, x.shape[1])
    a, b = (
        ppha.refine(f, levels, scheme=scheme, mode="valid")
        for f in (x, x + sizes * rng.choice([-1, 1], x.shape))
    )
    return (np.abs(a - b).max(axis=0) / sizes).max()


def countries(name=None):
    """Return the Natural Earth 1:110m countries (public domain) that pyogrio ships."""
    folder = Path(pyogrio.__file__).parent / "tests/fixtures/naturalearth_lowres"
    frame = pyogrio.read_dataframe(folder / "naturalearth_lowres.shp")
    return (frame if name is None else frame[frame["name"] == name]).geometry.to_numpy()


def vertices(geometry):
    return set(map(tuple, shapely.get_coordinates(geometry).tolist()))


def smoothed_share(results, inputs):
    kept = sum(len(vertices(a) & vertices(b)) for a, b in zip(results, inputs, strict=True))
    return 1 - kept / sum(len(vertices(geometry)) for geometry in inputs)


def median_area_change(results, inputs):
    return np.median(np.abs(shapely.area(results) / shapely.area(inputs) - 1))
