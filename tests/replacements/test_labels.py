"""The rows for pandas, xarray and MetPy, and each difference that the page states."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_series_equal

import ppha.pandas
import ppha.xarray  # noqa: F401

from .rows import Row

INTERPOLATE = '`s.interpolate("index")`, `s.interpolate("time")`'
NEAREST = '`s.reindex(new, method="nearest", tolerance=limit)`'
RESAMPLE = '`s.resample("5min").interpolate("time")`'
GROUPED = '`table.groupby("id")["x"].ffill()`'


def minutes(numbers):
    return pd.Timestamp("2024-03-31 01:30", tz="Europe/Paris") + pd.to_timedelta(numbers, "min")


def awkward(rng):
    """Yield uneven samples over a change of clocks, with gaps inside and at the ends."""
    yield pd.Series([0, 7, 20, np.nan], minutes([0, 7, 20, 31]))
    for share in 0, 0.3, 0.3, 0.7, 1:
        values = np.where(rng.random(20) < share, np.nan, rng.random(20))
        yield pd.Series(values, minutes(rng.integers(1, 9, 20).cumsum()), name="flow")


def assert_same(ours, theirs):
    assert_series_equal(ours, theirs, check_freq=False, check_index_type=False, rtol=1e-9)


@pytest.mark.parametrize(
    ("first_cell", "number"),
    [(INTERPOLATE, 0), (INTERPOLATE, 1), ("`s.ffill()`", 0), ("`s.bfill()`", 0)],
)
def test_filling_gaps(rng, first_cell, number):
    for s in awkward(rng):
        row = Row(first_cell, s=s)
        assert_same(row.ours(), row.theirs(number))


def test_filling_with_a_monotone_cubic(rng):
    for s in list(awkward(rng))[:4]:
        smooth = np.sin((s.index - s.index[0]) / pd.Timedelta("50min")) + 0 * s
        row = Row('`s.interpolate("pchip", limit_area="inside")`', s=smooth)
        assert_series_equal(row.ours(), row.theirs(), atol=0.01)


@pytest.mark.parametrize(
    "first_cell", ['`s.reindex(new, method="ffill", tolerance=limit)`', NEAREST]
)
@pytest.mark.parametrize("limit", [None, pd.Timedelta(0), "75s", "3min"])
def test_reindexing(rng, first_cell, limit):
    new = minutes(rng.permutation(np.r_[np.arange(-9, 120) + 0.25, 1]))  # none is a tie
    for s in awkward(rng):
        row = Row(first_cell, s=s, new=new.append(s.index), limit=limit)
        assert_same(row.ours(), row.theirs())


def test_resampling(rng):
    for s in awkward(rng):
        row = Row(RESAMPLE, s=s)
        ours = row.ours()
        if pd.__version__ < "3":  # which would ignore the samples between its labels
            row = Row(RESAMPLE, s=s.reindex(ours.index))
            ours = row.ours()
        assert_same(ours, row.theirs()[s.index[0] :])


def test_long_tables(rng):
    tracks = [
        pd.DataFrame({"id": i, "t": s.index, "x": s.values}) for i, s in enumerate(awkward(rng))
    ]
    table = pd.concat(tracks, ignore_index=True).sort_values("t", kind="stable")
    row = Row(GROUPED, table=table)
    assert_same(row.ours(), row.theirs())

    row = Row('`table.set_index("t").groupby("id")["x"].resample("5min").ffill()`', table=table)
    theirs = row.theirs().reset_index()
    theirs = theirs[theirs["t"] >= theirs["id"].map(table.groupby("id")["t"].min())]
    assert_same(*(each.set_index(["id", "t"])["x"] for each in (row.ours(), theirs)))


def test_beyond_the_last_value_only_pandas_holds_it():
    s = pd.Series([1, 2, np.nan])
    assert s.interpolate("index").iloc[-1] == s.reindex([9], method="ffill").fillna(2).item() == 2
    assert np.isnan(s.ppha.interp(method="linear").iloc[-1])
    assert np.isnan(s[:2].ppha.interp([9], method="previous").item())


def test_a_tie_goes_the_other_way():
    row = Row(NEAREST, s=pd.Series([10, 20], [0, 2]), new=[1], limit=None)
    assert (row.ours().item(), row.theirs().item()) == (10, 20)


def test_falling_labels_swap_the_methods_and_the_ends(rng):
    for s in awkward(rng):
        s = s[::-1]
        assert_same(s.ppha.interp(method="next", left=None), s.ffill())
        assert_same(s.ppha.interp(method="previous", right=None), s.bfill())
        assert_same(s.ppha.interp(method="linear", left=None), s.interpolate("time"))
        new = minutes(np.arange(-9, 120))
        ours = s.ppha.interp(new, method="next", left=None, tolerance="3min")
        assert_same(ours, s.reindex(new, method="ffill", tolerance="3min"))


@pytest.mark.parametrize(
    ("s", "ours", "theirs"),
    [
        (pd.Series([1, np.nan, 5], [0, 1, 1]), [1, 5, 5], [1, 1, 5]),
        (pd.Series([1, np.inf, np.nan]), [1, np.inf, 1], [1, np.inf, np.inf]),
    ],
    ids=["a repeated label", "an infinity"],
)
def test_filling_differs(s, ours, theirs):
    row = Row("`s.ffill()`", s=s)
    assert (row.ours().tolist(), row.theirs().tolist()) == (ours, theirs)


def test_a_limit_of_rows_is_a_tolerance_on_even_labels():
    s = pd.Series([1, None, None, None, 5, None])
    assert_same(s.ppha.interp(method="previous", right=None, tolerance=2), s.ffill(limit=2))


def test_a_missing_key_is_a_track():
    row = Row(GROUPED, table=pd.DataFrame({"id": np.nan, "t": [0, 1], "x": [3, np.nan]}))
    assert row.ours().tolist() == [3, 3]
    assert row.theirs().isna().all()


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [2, 0, 4, 1, 3]])
def test_xarray_at_new_labels(rng, order):
    a = xr.DataArray(rng.random((2, 5)), {"depth": [0, 1, 3, 4, 9]}, ("site", "depth"))
    a[0, 2] = np.nan
    row = Row("xarray's `a.interp(depth=z)`", a=a.isel(depth=order))
    for z in [8, -1, 0, 0.5, 2, 9, 12], 0.5:
        xr.testing.assert_allclose(row.ours(z=z), row.theirs(z=z))


def test_xarray_filling_gaps(rng):
    for s in awkward(rng):
        a = xr.DataArray([s, s[::-1]], {"time": s.index.tz_convert(None)}, ("site", "time"))
        row = Row('xarray\'s `a.interpolate_na("time")`', a=a)
        xr.testing.assert_allclose(row.ours(), row.theirs())


@pytest.mark.filterwarnings("ignore:Interpolation point out of data bounds")
@pytest.mark.parametrize("step", [1, -1])
def test_metpy(rng, step):
    theirs = pytest.importorskip("metpy.interpolate").interpolate_1d
    xp = rng.uniform(1, 2, (6, 4)).cumsum(0)[::step]
    names = {"x": np.arange(0, 12, 0.7)[::step], "xp": xp, "fp": rng.random((6, 4))}
    row = Row("MetPy's `interpolate_1d(x, xp, fp)`", interpolate_1d=theirs, **names)
    assert_allclose(row.ours(), row.theirs())
    assert_array_equal(np.isnan(row.ours()).all(1)[::step][[0, 7, -1]], [True, False, True])
