"""The accessors on a million rows, beside the plain calls and the libraries' own methods."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ppha
import ppha.pandas
import ppha.xarray

from ..peers import random_walk

ROWS = 10**6
X = random_walk(ROWS)
MINUTES = pd.date_range("2024-01-01", periods=ROWS, freq="min", unit="us", name="time")
# As if read from a file, the index states no frequency.
SERIES = pd.Series(X, pd.DatetimeIndex(MINUTES, freq=None))
HOLDERS = {"Series": SERIES, "DataArray": xr.DataArray(SERIES)}
PLAIN = "the plain call and a new index"
holders = pytest.mark.parametrize("kind", HOLDERS)


def quarters():
    return pd.date_range(MINUTES[0], MINUTES[-1], freq="15s", unit="us")


def accessor_interp(kind):
    labels = "15s" if kind == "Series" else {"time": "15s"}
    return lambda: HOLDERS[kind].ppha.interp(labels)


@holders
def test_refine(compare_own, kind):
    def plain():
        index = pd.date_range("2023-12-31 23:59:37.5", periods=4 * ROWS, freq="15s", unit="us")
        return len(ppha.refine(X, 2)) and len(index)

    case = f"{kind}.ppha.refine, 10^6 times, 2 levels"
    compare_own(case, lambda: HOLDERS[kind].ppha.refine(2), PLAIN, plain, within=1.5)


def test_refine_a_frame_with_float_labels(compare_own):
    table = random_walk((2, ROWS), axis=1)
    frame = pd.DataFrame(table.T, np.arange(ROWS) / 10)

    def plain():
        index = pd.Index(ppha.positions(ROWS, 2, step=0.1), copy=False)
        return len(index) and ppha.refine(table, 2, axis=1)

    case = "DataFrame.ppha.refine, 10^6 floats, 2 columns, 2 levels"
    compare_own(case, lambda: frame.ppha.refine(2), PLAIN, plain, within=1.5)


@holders
def test_interp(compare_own, kind):
    def plain():
        return ppha.interp(quarters().to_numpy(), MINUTES.to_numpy(), X)

    compare_own(
        f"{kind}.ppha.interp, 10^6 times to 4x", accessor_interp(kind), PLAIN, plain, within=1.5
    )


@pytest.mark.parametrize(
    ("kind", "against", "other"),
    [
        (
            "Series",
            'resample().interpolate("pchip")',
            lambda: SERIES.resample("15s").interpolate("pchip"),
        ),
        (
            "DataArray",
            "DataArray.interp, linear",
            lambda: HOLDERS["DataArray"].interp(time=quarters()),
        ),
    ],
    ids=["pandas", "xarray"],
)
def test_against_the_library(compare, kind, against, other):
    compare(f"{kind}.ppha.interp, 10^6 times to 4x", accessor_interp(kind), against, other)


def with_gaps(share):
    return SERIES.mask(np.random.default_rng(0).random(ROWS) < share)


def test_filling_with_straight_lines(compare):
    gappy = with_gaps(0.1)
    compare(
        'Series.ppha.interp(method="linear"), 10^6 times, a tenth missing',
        lambda: gappy.ppha.interp(method="linear", right=None),
        'interpolate("time")',
        lambda: gappy.interpolate("time"),
    )


@pytest.mark.parametrize("percent", [1, 10, 90])
def test_filling_forwards(compare, percent):
    """Each call gets a new index, of which pandas remembers nothing."""
    values, times = with_gaps(percent / 100).to_numpy(), SERIES.index.to_numpy()

    def gappy():
        return pd.Series(values, pd.DatetimeIndex(times, copy=False), copy=False)

    compare(
        f'Series.ppha.interp(method="previous"), 10^6 times, {percent} % missing',
        lambda: gappy().ppha.interp(method="previous", right=None),
        "ffill",
        lambda: gappy().ffill(),
        faster=0.7,
    )
