"""Inputs made by exact arithmetic, so that they do not depend on numpy's random numbers."""

import numpy as np

ACCESSORS = [
    f"{kind}.ppha.{method}"
    for kind in ("pandas.Series", "pandas.DataFrame", "xarray.DataArray", "xarray.Dataset")
    for method in ("refine", "interp")
]
NEIGHBOURS = [
    "POLYGON ((0 0, 10 0, 12 7, 9 13, 11 20, 0 20, 0 0))",
    "POLYGON ((10 0, 25 -1, 24 12, 9 13, 12 7, 10 0))",
    "POLYGON ((9 13, 24 12, 23 22, 11 20, 9 13))",
]


def tame(*shape):
    """Return numbers from 0 to 1, with flat stretches, jumps and peaks."""
    i = np.arange(np.prod(shape), dtype=np.int64).reshape(shape)
    return np.where(i % 23 < 4, 0.5, i * i * 7919 % 1009 / 1009)


def with_holes(x):
    """Return NaN in lone samples: leaving one out makes no interval four times its neighbour."""
    return np.where(np.indices(x.shape).sum(0) % 13 == 6, np.nan, x)
