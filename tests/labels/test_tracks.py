"""`by` and `on`: each track of a long table comes out as it would alone."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal, assert_index_equal, assert_series_equal

import ppha.pandas  # noqa: F401

from ..support import rngs, rough
from .inputs import START

OPTIONS = [
    {},
    {"method": "linear", "left": None, "right": 7},
    {"monotone": True, "extrapolate": True, "nan_policy": "split"},
    {"method": "previous", "right": None, "tolerance": 2},
    {"method": "next", "max_gap": 3},
    {"method": "nearest", "nan_policy": "omit"},
    {"left": {"x": 1}, "max_gap": 3},
]


def by_loop(table, new, **options):
    parts = []
    for key, rows in table.groupby("id"):
        part = rows.drop(columns="id").set_index("t").ppha.interp(new, **options).reset_index()
        parts.append(
            part.assign(id=key).set_axis(rows.index) if new is None else part.assign(id=key)
        )
    result = pd.concat(parts, ignore_index=new is not None)[table.columns]
    return result.loc[table.index] if new is None else result


def long_table(rng):
    """Tracks that rise or fall, with jumps, or are in no order. Their rows may be interleaved."""
    tracks = []
    for n in rng.integers(1, 9, 5):
        t = rng.integers(0, 12, n) / rng.choice([1, 10])
        tracks.append(
            [np.sort(t), np.sort(t)[::-1], rng.permutation(np.unique(t))][rng.integers(3)]
        )
    ids = np.repeat(np.arange(5, dtype="i8"), list(map(len, tracks)))
    ids = rng.permutation(ids) if rng.random() < 0.6 else ids
    t = np.empty(len(ids))
    t[ids.argsort(kind="stable")] = np.concatenate(tracks)
    x = np.where(rng.random(len(t)) < 0.2, np.nan, rough(rng, len(t)))
    road = pd.Categorical(rng.choice(np.array(["dry", "wet", "ice", None]), len(t)))
    return pd.DataFrame({"x": x, "id": ids, "road": road, "t": t, "y": rough(rng, len(t), "f4")})


@settings(max_examples=60)
@given(rngs, st.sampled_from(OPTIONS), st.booleans(), st.booleans())
def test_each_track_is_as_it_would_be_alone(rng, options, fills_gaps, is_one_array):
    table = long_table(rng)
    table = table.drop(columns="road").astype({"y": "f8"}) if is_one_array else table
    new = None if fills_gaps else np.r_[np.arange(24) * 0.05, rng.integers(-2, 26, 9) / 2, np.nan]
    result = table.ppha.interp(new, by="id", on="t", **options)
    assert_frame_equal(result, by_loop(table, new, **options), check_exact=True)


def test_text_at_a_jump_is_from_the_row_of_the_numbers_also_with_a_period():
    table = pd.DataFrame({"id": [7] * 4 + [8], "t": [0, 4, 4, 6, 1], "v": range(5)})
    result = table.assign(text=list("abcde")).ppha.interp([4, 13], by="id", on="t", period=9)
    assert result.v.tolist() == [2, 2, 4, 4]
    assert "".join(result.text) == "ccee"


def test_a_period_closes_each_track():
    table = pd.DataFrame({"id": [0, 1] * 3, "t": [0, 1, 3, 5, 7, 6], "x": [1.0, 4, 2, 0, 5, 3]})
    table["road"] = list("abcdef")
    new = np.arange(-3, 20) + 0.25
    result = table.ppha.interp(new, by="id", on="t", period=9)
    assert_frame_equal(result, by_loop(table, new, period=9))


def drives(rng, zone, days, unit="s"):
    """Tracks of about so many days, which start around a change of clocks."""
    starts = rng.uniform(-2 * days, 2 * days, (8, 1))
    spans = np.sort(rng.uniform(0, days, (8, 4))) * rng.choice([1, 1, 0.01], (8, 1))
    seconds = ((starts + spans) * 86_400).astype(int) + np.arange(4)
    seconds[0] = 86_400 * np.arange(4) * max(days // 3, 1) - 7_200  # from a local midnight
    t = (pd.Timestamp("2024-10-27") + pd.to_timedelta(seconds.ravel(), "s")).as_unit(unit)
    t = t if zone is None else t.tz_localize("UTC").tz_convert(zone)
    return pd.DataFrame({"id": np.arange(8, dtype="i8").repeat(4), "t": t, "x": rough(rng, 32)})


MONTH_END, QUARTER = pd.offsets.MonthEnd(2), pd.DateOffset(months=3)
FREQUENCIES = {"7min": 1, "5h": 3, "D": 5, "3D": 9, "B": 9, "2B": 9, "2W": 40, "MS": 90, "3MS": 300}


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
@pytest.mark.parametrize(
    ("frequency", "days"), [*FREQUENCIES.items(), (MONTH_END, 200), (QUARTER, 300)], ids=str
)
def test_a_frequency_gives_each_track_its_own_labels(rng, zone, frequency, days):
    table = drives(rng, zone, days)
    result = table.ppha.interp(frequency, by="id", on="t")
    assert_frame_equal(result, by_loop(table, frequency), check_exact=True)


def test_a_frequency_may_need_a_finer_unit_and_may_count_durations():
    t = pd.to_timedelta([1, 4, 2, 3], "s").as_unit("s")
    table = pd.DataFrame({"id": [0, 0, 1, 1], "t": t, "x": [0.0, 6, 1, 2]})
    for each in table, table.assign(t=START.as_unit("s") + t):
        assert_frame_equal(each.ppha.interp("700ms", by="id", on="t"), by_loop(each, "700ms"))
    with pytest.raises(MemoryError):
        table.assign(t=t * 10**6).ppha.interp("ns", by="id", on="t")


@pytest.mark.parametrize("limit", ["max_gap", "tolerance"])
def test_a_day_as_a_limit_goes_by_the_clock(limit):
    t = pd.date_range("2024-10-26", periods=4, freq="D", tz="Europe/Paris")[[3, 0, 1, 2, 1, 2]]
    table = pd.DataFrame({"id": [0, 0, 0, 0, 1, 1], "t": t, "x": np.arange(6.0)})
    in_days = table.ppha.interp("30min", by="id", on="t", method="previous", **{limit: "1D"})
    assert_frame_equal(in_days, table.ppha.interp("30min", by="id", on="t", method="previous"))
    in_hours = table.ppha.interp("30min", by="id", on="t", method="previous", **{limit: "24h"})
    assert in_hours["x"].isna().groupby(in_hours["id"]).any().all()


@pytest.fixture
def cars():
    columns = {"car": list("baba"), "t": [0, 0, 4, 2], "km": [0.0, 0, 4, 6]}
    return pd.DataFrame(columns, list("wxyz"))


def test_keys_and_labels_stay_where_they_were(cars):
    new = np.int64([1, 2])  # a list gives int32 on Windows with numpy 1
    expected = pd.DataFrame({"car": list("aabb"), "t": [1, 2, 1, 2], "km": [3.0, 6, 1, 2]})
    assert_frame_equal(cars.ppha.interp(new, by="car", on="t"), expected)
    for levels, on in ("t", None), ("car", "t"), (["t", "car"], None), (["car", "t"], "t"):
        result = cars.set_index(levels).ppha.interp(new, by="car", on=on)
        assert_frame_equal(result, expected.set_index(levels))
    result = cars["km"].ppha.interp(new, by=cars["car"], on=cars["t"])
    assert_series_equal(result, expected.set_index(["car", "t"])["km"])
    assert_frame_equal(cars[1::2].ppha.interp(new, on="t"), expected[:2])


@pytest.mark.parametrize("dtype", [object, "category", "string", "string[pyarrow]"])
def test_several_keys_of_which_some_are_missing(dtype):
    first = pd.Series(["b", None, "a", "a"] * 2, dtype=dtype)
    second = pd.Series([1, 1, None, 2] * 2, dtype="Int8")
    table = pd.DataFrame({"p": first, "q": second, "t": np.repeat([0, 2], 4), "x": range(8)})
    expected = table.iloc[[3, 2, 0, 1]].assign(t=1, x=[5.0, 4, 2, 3]).reset_index(drop=True)
    assert_frame_equal(table.ppha.interp(np.int64([1]), by=["p", "q"], on="t"), expected)


def test_the_result_shares_nothing_with_the_table(cars):
    before = cars.copy()
    cars.attrs = {"source": ["gps"]}
    result = cars.ppha.interp(by="car", on="t")
    assert result.attrs == cars.attrs
    result.iloc[0] = result.iloc[3]
    result.index.name = result.columns.name = "changed"
    assert_frame_equal(cars, before)


@pytest.mark.parametrize("new", [None, "h", ["2024-01-01"]], ids=str)
def test_a_table_with_no_rows(cars, new):
    empty = cars.assign(t=START, road="dry")[:0]
    result = empty.ppha.interp(new, by="car", on="t")
    assert len(result) == 0
    assert_index_equal(result.columns, empty.columns)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"by": "bus"}, ValueError, "by must name one column or .* 'bus', which names none"),
        ({"by": []}, ValueError, "at least one key"),
        ({"by": "t"}, ValueError, "the same column or level twice"),
        ({"by": np.arange(3)}, ValueError, "each of the 4 rows"),
        ({"by": pd.Series(range(4))}, ValueError, "the same index"),
        ({"on": ["t"]}, TypeError, "on must be a name, or an array"),
        ({"on": None}, TypeError, "the index must hold real numbers"),
        ({"on": np.array([0, 1, np.nan, 2])}, ValueError, "on must have no missing"),
        ({"by": np.zeros(4), "on": np.array([0, 4, 0, 2])}, ValueError, "track 0.0 .* again at 2"),
        ({"bounds_error": True}, ValueError, "'t' of track 'a' runs from 0 to 2, .* got 3 at 1"),
    ],
)
def test_refusals(cars, options, error, message):
    with pytest.raises(error, match=message):
        cars.ppha.interp([1, 3], **{"by": "car", "on": "t"} | options)


@pytest.mark.filterwarnings("error")
def test_a_wide_table_with_half_precision_labels(cars):
    wide = pd.concat([cars.astype({"t": "f2"}), pd.DataFrame(1, cars.index, range(120))], axis=1)
    result = wide.ppha.interp([1], by="car", on="t")
    assert_index_equal(result.columns, wide.columns)
    assert result["km"].tolist() == [3, 1]
