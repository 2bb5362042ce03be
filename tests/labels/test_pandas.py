"""The pandas accessor, and with it the rules about labels that both accessors share."""

import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal, assert_index_equal, assert_series_equal

import ppha
import ppha.pandas

from ..support import assert_same_bits, modes, rngs, rough, run_python, schemes
from .inputs import HOUR, START, at_hours, ramp


def test_importing_ppha_loads_neither_library():
    script = "import ppha, sys; print({'pandas', 'xarray'} & set(sys.modules))"
    script += "; import ppha.pandas; print('xarray' in sys.modules)"
    assert run_python("-c", script).stdout == "set()\nFalse\n"


@settings(max_examples=80)
@given(rngs, schemes, modes, st.integers(0, 3), st.sampled_from([-4, 3]), st.sampled_from("ifMm"))
def test_refine_gives_the_plain_values_at_their_positions(rng, scheme, mode, levels, step, kind):
    options = {"scheme": scheme, "mode": mode}
    x, old = rough(rng, 9), 5 + step * np.arange(9)
    new = ppha.positions(9, levels, start=5, step=step, **options)
    if kind in "Mm":
        origin = START if kind == "M" else 0 * HOUR
        old, new = (origin + pd.to_timedelta(each, "s") for each in (old, new))
        old = old.as_unit("s")
    fine = pd.Series(x, old * 1.0 if kind == "f" else old).ppha.refine(levels, **options)
    assert_same_bits(fine.to_numpy(), ppha.refine(x, levels, **options))
    assert fine.index.tolist() == new.tolist()


@pytest.mark.parametrize(
    "call",
    [
        lambda data: data.ppha.refine(2),
        lambda data: data.ppha.interp("20min"),
        lambda data: data.ppha.interp(list(data.index)),
        lambda data: data.ppha.interp(),
    ],
)
def test_names_zone_and_attributes_are_kept_and_nothing_is_shared(call):
    index = pd.date_range(START, periods=5, freq="h", tz="Asia/Kolkata", name="when")
    frame = pd.DataFrame(np.ones((5, 3)), index, pd.Index(["a", "b", "a"], name="site"))
    frame.attrs = {"source": ["gauge"]}
    for data in (frame, frame["b"], frame.astype({"b": "f4"})):
        before, result = data.copy(), call(data)
        assert type(result) is type(data)
        assert (result.index.name, result.index.tz) == ("when", index.tz)
        assert result.attrs == {"source": ["gauge"]}
        if data.ndim == 2:
            assert_index_equal(result.columns, data.columns)
            assert result.dtypes.tolist() == data.dtypes.tolist()
        else:
            assert result.name == "b"
        result.iloc[:] = 7
        result.index.name = "other"
        result.attrs["source"].clear()
        assert data.equals(before)
        assert (data.index.name, data.attrs) == ("when", {"source": ["gauge"]})


@pytest.mark.parametrize(("levels", "unit"), [(1, "ms"), (2, "ms"), (3, "us"), (8, "ns")])
def test_stamps_get_a_unit_that_holds_them(levels, unit):
    index = ramp(pd.date_range(START, periods=4, freq="s", unit="s")).ppha.refine(levels).index
    assert (index.unit, index.freq) == (unit, pd.Timedelta(10**9 >> levels))
    assert index[0] == START - pd.Timedelta(5 * 10**8 - (5 * 10**8 >> levels))
    assert index.is_unique


def test_stamps_that_no_unit_holds_are_rounded_or_refused():
    fine = ramp(pd.date_range(START, periods=4, freq="s")).ppha.refine(12)
    error = (fine.index - START).asi8 - 1e9 * ppha.positions(4, 12)
    assert np.abs(error).max() <= 0.5
    assert len(fine.ppha.refine()) == 2 * len(fine)
    with pytest.raises(ValueError, match=r"steps of 0\.5 ns"):
        ramp(pd.date_range(START, periods=4, freq="ns")).ppha.refine()


def test_stamps_beyond_the_reach_of_nanoseconds():
    index = pd.DatetimeIndex(np.datetime64("1500-01-01", "s") + np.arange(4))
    fine = ramp(index).ppha.refine(8).index
    assert fine.unit == "us"
    assert fine.values[0] == index.values[0] - np.timedelta64(498_047, "us")
    assert ramp(index).ppha.interp("500ms").tolist() == [0, 0.5, 1, 1.5, 2, 2.5, 3]


def test_missing_rows_are_for_interp():
    hours = np.array([0, 1, 2, 10, 11, 12])
    series = pd.Series(hours * 60.0, at_hours(hours))
    with pytest.raises(ValueError, match=r"evenly.*02:00:00 to 2024-01-01 10:00:00.*interp"):
        series.ppha.refine()
    fine = series.ppha.interp("15min")
    assert_index_equal(fine.index, series.resample("15min").asfreq().index)
    np.testing.assert_allclose(fine, 60 * fine.index.hour + fine.index.minute)
    assert series.ppha.interp("15min", max_gap="2h").isna().sum() == 31


@pytest.mark.parametrize("day", ["2024-03-31", "2024-10-27"])
def test_a_change_of_clocks(day):
    series = ramp(pd.date_range(day, periods=6, freq="h", tz="Europe/Paris"))
    for fine in (series.ppha.refine(2), series.ppha.interp("10min")):
        assert fine.index.tz == series.index.tz
        np.testing.assert_allclose(fine, (fine.index - series.index[0]) / HOUR)

    daily = ramp(pd.date_range(day, periods=4, freq="D", tz="Europe/Paris"))
    with pytest.raises(ValueError, match="evenly spaced"):
        daily.ppha.refine()
    assert_series_equal(daily.ppha.interp("D"), daily)


def test_float32_labels_are_even_within_their_rounding():
    exact = -179.995 + 0.01 * np.arange(36_000)
    fine = ramp(exact.astype("f4")).ppha.refine(2).index
    np.testing.assert_allclose(fine, -179.99875 + 0.0025 * np.arange(144_000), 0, 1e-12)
    with pytest.raises(ValueError, match="evenly spaced"):
        ramp(np.delete(exact, 20_000).astype("f4")).ppha.refine(2)


@pytest.mark.parametrize(
    "index",
    [
        np.arange(0, 1000, 0.1),
        np.linspace(1e9, 1e9 + 1, 1001),
        pd.RangeIndex(10, 0, -3),
        np.array([-100, 0, 100], "i1"),
        np.array([9, 6, 3], "u8"),
        1_700_000_000 * 10**9 + 10**9 * np.arange(5, dtype=np.int64),
        pd.Index([1, 2, 3], dtype="Int64"),
        pd.Index([0.5, 1, 1.5], dtype="float64[pyarrow]"),
    ],
)
def test_even_numbers(index):
    fine = pd.Series(np.asarray(index, float), index).ppha.refine(2)
    np.testing.assert_allclose(fine.index, fine, 1e-14, 1e-12)


@pytest.mark.parametrize("end", ["2024-01-01 00:00:01", "2054-01-01 00:00:01"])
def test_stamps_are_even_within_their_rounding(end):
    index = pd.date_range(START, end, periods=8)
    assert len(set(np.diff(index.asi8))) > 1
    error = ramp(index).ppha.refine(scheme="pph").index[::2] - index
    assert abs(error).max() <= pd.Timedelta("1us")


@pytest.mark.parametrize(
    "index",
    [
        [0, 100, 201, 301],
        [0, 1, 2.000001, 3],
        [5, 5, 5],
        [0.0, 2.0, 1.0],
        np.float32(1e7) + np.array([0, 1, 2, 4, 5, 6], "f4"),
        pd.date_range(START, periods=12, freq="MS"),
        pd.DatetimeIndex(np.array([0, 3, 7, 10], "M8[s]")),
        pd.DatetimeIndex(np.array([0, 100, 201, 300], "M8[s]")),
    ],
)
def test_uneven_labels(index):
    with pytest.raises(ValueError, match=r"the index must be evenly spaced.*interp"):
        ramp(index).ppha.refine()


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_a_float_label_may_be_off_by_four_roundings(dtype):
    rounding = 8 * np.finfo(dtype).eps * (np.arange(9) == 1)
    assert len(ramp((np.arange(9) + 4 * rounding).astype(dtype)).ppha.refine()) == 18
    with pytest.raises(ValueError, match="evenly spaced"):
        ramp((np.arange(9) + 5 * rounding).astype(dtype)).ppha.refine()


@pytest.mark.parametrize("unit", ["s", "ns"])
def test_a_stamp_may_be_off_by_one_tick_of_an_odd_step(unit):
    ticks = np.array([0, 10**6, 2 * 10**6, 3 * 10**6 + 1])
    assert len(ramp(ticks.astype(f"M8[{unit}]")).ppha.refine()) == 8
    with pytest.raises(ValueError, match="evenly spaced"):
        ramp((ticks - [0, 1, 0, 0]).astype(f"M8[{unit}]")).ppha.refine()


@pytest.mark.parametrize("mode", ["extrapolate", "wrap", "valid"])
def test_the_old_labels_select_the_samples_that_a_scheme_keeps(rng, mode):
    series = pd.Series(rng.random(30), np.arange(30) / 10 + 0.7)
    kept = series.iloc[2:-2] if mode == "valid" else series
    assert_series_equal(series.ppha.refine(2, scheme="pph", mode=mode).loc[kept.index], kept)


@pytest.mark.parametrize("method", ["refine", "interp"])
@pytest.mark.parametrize(
    ("index", "error", "message"),
    [
        (pd.period_range("2024", periods=3, freq="D"), TypeError, "PeriodIndex.*to_timestamp"),
        (pd.MultiIndex.from_arrays([[1, 2], [3, 4]]), TypeError, "MultiIndex.*Unstack"),
        (["2024-01-01", "2024-01-02"], TypeError, "to_datetime"),
        (pd.CategoricalIndex([1, 2]), TypeError, "category"),
        (pd.interval_range(0, 3), TypeError, "IntervalIndex"),
        ([False, True], TypeError, "dtype bool"),
        ([0, np.nan, 2], ValueError, "missing or infinite label; got nan at 1"),
        (pd.Index([0, None, 2], dtype="Int64"), ValueError, "missing or infinite label"),
        (pd.DatetimeIndex([START, None]), ValueError, "got NaT at 1"),
    ],
)
def test_labels_that_are_not_positions(method, index, error, message):
    with pytest.raises(error, match=f"the index must.*{message}"):
        getattr(ramp(index).ppha, method)()


def test_few_rows_and_no_columns():
    empty = ramp(at_hours([]))
    assert_series_equal(empty.ppha.refine(), empty)
    assert_series_equal(empty.ppha.interp(), empty)
    with pytest.raises(ValueError, match="at least one label"):
        empty.ppha.interp("h")
    with pytest.raises(ValueError, match="at least two labels"):
        ramp([3]).ppha.refine()
    assert ramp(at_hours([3])).ppha.interp("h").to_dict() == {START + 3 * HOUR: 0}
    assert ramp(at_hours([0.2, 0.4])).ppha.interp("h").empty
    assert_index_equal(ramp(at_hours([0, 1])).ppha.interp([]).index, at_hours([0])[:0])
    assert pd.DataFrame(index=range(3)).ppha.refine().shape == (6, 0)


def test_too_many_labels_are_refused_at_once():
    series = ramp(at_hours([0, 24, 48]))
    for call in (lambda: series.ppha.interp("ns"), lambda: series.ppha.refine(40)):
        with pytest.raises(MemoryError, match="has a size of"):
            call()
    with pytest.raises(ValueError, match="too far from zero"):
        ramp(2**60 + np.arange(4)).ppha.refine()


def test_a_frequency_for_durations_and_for_arrow_stamps():
    fine = ramp(pd.to_timedelta(["10s", "20s"]).as_unit("s")).ppha.interp("2500ms")
    assert fine.index.total_seconds().tolist() == [10, 12.5, 15, 17.5, 20]
    assert fine.tolist() == [0, 0.25, 0.5, 0.75, 1]

    zoned = ramp(at_hours(range(4), tz="Europe/Paris").as_unit("us"))
    arrow = zoned.set_axis(zoned.index.astype("timestamp[us, tz=Europe/Paris][pyarrow]"))
    assert arrow.ppha.interp("20min").to_dict() == zoned.ppha.interp("20min").to_dict()


@pytest.mark.parametrize(
    "labels",
    [
        ["2024-01-01 01:30", "2024-01-01 00:15"],
        ["2024-01-01 00:30Z", "2023-12-31 23:15Z"],
        at_hours([0.5, -0.75], tz="UTC"),
        pd.Series(at_hours([1.5, 0.25], tz="Europe/Paris")),
        list(at_hours([1.5, 0.25], tz="Europe/Paris").to_pydatetime()),
    ],
)
def test_new_labels_in_any_form(labels):
    fine = ramp(at_hours(range(4), tz="Europe/Paris")).ppha.interp(labels)
    assert fine.to_dict() == dict(
        zip(at_hours([1.5, 0.25], tz="Europe/Paris"), [1.5, 0.25], strict=True)
    )


def test_dates_and_durations_as_new_labels():
    assert ramp(at_hours([0, 48])).ppha.interp([datetime.date(2024, 1, 2)]).tolist() == [0.5]
    assert ramp(pd.to_timedelta(["0s", "4s"])).ppha.interp(["1s"]).tolist() == [0.25]


@pytest.mark.parametrize(
    ("index", "arguments", "error", "message"),
    [
        ([0, 1], {"index": "5min"}, ValueError, "takes numbers; got '5min'"),
        ([0, 1], {"index": at_hours([0])}, TypeError, "must be numbers"),
        ([0, 1], {"index": 0.5}, ValueError, "one-dimensional"),
        ([0, 1], {"index": np.ma.masked_all(2)}, ValueError, "no masked values"),
        ([0, 1], {"nan_policy": "drop"}, ValueError, "nan_policy must be one of"),
        ([0, 1, 2, 1], {}, ValueError, "must rise or fall if it repeats.*got 1 again at 3"),
        (at_hours([0, 1]), {"index": [0.5]}, TypeError, "must be datetimes"),
        (at_hours([0, 1]), {"index": at_hours([0], tz="UTC")}, TypeError, "with no time zone"),
        (at_hours([0, 1], tz="UTC"), {"index": at_hours([0])}, TypeError, "with a time zone"),
        (at_hours([0, 1]), {"index": "often"}, ValueError, "a frequency such as"),
        (at_hours([0, 1]), {"index": ["noon-ish"]}, ValueError, "must be valid times"),
        (at_hours([0, 1]), {"index": "-5min"}, ValueError, "must be positive"),
        (at_hours([0, 1]), {"index": "0s"}, ValueError, "must be positive"),
        (at_hours([0, 1]), {"max_gap": "MS"}, ValueError, "max_gap must have a fixed length"),
        (at_hours([0, 1]), {"max_gap": "3"}, ValueError, "max_gap must have a fixed length"),
        (at_hours([0, 1]), {"max_gap": 3}, TypeError, "max_gap must be a duration"),
        (pd.to_timedelta([0, 1]), {"index": "MS"}, ValueError, "must have a fixed length"),
    ],
)
def test_bad_arguments_to_interp(index, arguments, error, message):
    with pytest.raises(error, match=message):
        ramp(index).ppha.interp(**arguments)


def test_outside_the_labels():
    series, outside = pd.Series([1, 2, 4], [0, 90, 180]), [-90, 450]
    assert series.ppha.interp(outside).isna().all()
    assert series.ppha.interp(outside, left=None, right=0).tolist() == [1, 0]
    assert series.ppha.interp([-270, 540], period=360).tolist() == [2, 4]
    daily = ramp(at_hours([0, 8, 16])).ppha.interp(at_hours([32]), period="1D")
    assert daily.tolist() == [1]


def test_gaps_are_filled_at_the_own_labels_in_their_order(rng):
    series = pd.Series([np.nan, 1, 2, np.nan, 4, np.nan, np.nan, np.nan, 8], at_hours(range(9)))
    for order in (np.arange(9), np.arange(9)[::-1], rng.permutation(9)):
        given = series.iloc[order]
        assert_series_equal(given.ppha.interp(), ramp(series.index).replace(0, np.nan).iloc[order])
        assert given.ppha.interp(max_gap="2h").sort_index().isna().tolist() == [
            each in (0, 5, 6, 7) for each in range(9)
        ]


@pytest.mark.parametrize("backend", ["numpy_nullable", "pyarrow"])
def test_each_column_is_refined_as_it_would_be_alone(backend):
    plain = pd.DataFrame({"a": [1.0, 2, 3, 5], "b": [3, 2.5, 1, None], "c": [True, False] * 2})
    plain["d"] = plain["b"].astype("f4")
    frame = plain.convert_dtypes(dtype_backend=backend)
    expected = {key: ppha.refine(plain[key].to_numpy(), nan_policy="split") for key in plain}
    expected = pd.DataFrame(expected, ppha.positions(4))
    assert_frame_equal(frame.ppha.refine(nan_policy="split"), expected, check_exact=True)
    assert_frame_equal(frame.ppha.interp([0.5]), plain.ppha.interp([0.5]), check_exact=True)


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
def test_a_column_of_times_is_a_coordinate(zone):
    frame = pd.DataFrame({"at": at_hours([0, 1, 2], tz=zone).as_unit("s"), "y": [0, 1, 2]})
    fine = frame.ppha.refine(mode="edge")["at"]
    assert fine.tolist() == at_hours(ppha.positions(3), tz=zone).tolist()
    assert frame.ppha.interp([-1], left=0).iloc[0].tolist() == [pd.NaT, 0]
    assert_series_equal(frame.ppha.interp()["at"], frame["at"])


CODES = [
    pd.Series(["x", "y", "z"]),
    pd.Series(["x", "y", "z"], dtype=object),
    pd.Series(["x", "y", "z"], dtype="string[pyarrow]"),
    pd.Series([1, 2, 3], dtype="category"),
    pd.Series([1, 2, 3], dtype=object),
    pd.Series(pd.period_range("2024", periods=3, freq="D")),
]


@pytest.mark.parametrize("column", CODES, ids=lambda column: str(column.dtype))
@pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0]])
def test_text_takes_the_nearest_sample_and_the_earlier_on_a_tie(column, order):
    frame = pd.DataFrame({"a": [1, np.nan, 3], "site": column}).iloc[order]

    def check(result, rows):
        assert_series_equal(result["site"], frame["site"].reindex(rows).set_axis(result.index))

    check(frame.ppha.interp([-0.1, 0, 0.5, 0.51, 1.5, 2, 2.1, np.nan]), [9, 0, 0, 1, 1, 2, 9, 9])
    check(frame.iloc[[1, 0, 2]].ppha.interp([0.5, 1.6]), [0, 2])
    check(frame.ppha.refine(), np.repeat(order, 2))
    check(frame.ppha.refine(scheme="pph"), np.floor(frame.ppha.refine(scheme="pph").index))
    check(frame.ppha.interp(), order)


def test_text_follows_the_rules_for_ends_gaps_and_periods():
    def letters(labels, new, **options):
        return "".join(pd.Series(list("abc"), labels).ppha.interp(new, **options).fillna("-"))

    assert letters([0, 1, 9], [-1, 10], left=None, right=0) == "a-"
    assert letters([0, 1, 9], [0.7, 1, 2, 8, 9], max_gap=2) == "bb--c"
    assert letters([90, 0, 200], [-10, 279, 280, 281, 720 + 50], period=360) == "bccba"
    assert letters(at_hours([0, 8, 16]), at_hours([-1, 43]), period="1D") == "ac"
    assert letters(np.array([-100, 100, 101], "i1"), np.array([-90, 90], "i1")) == "ab"
    wrapped = pd.Series(list("abc")).ppha.refine(2, scheme="pph", mode="wrap")
    assert "".join(wrapped) == "aaabbbbcccca"


def test_filling_gaps_changes_nothing_else():
    ids = 2**53 + np.array([1, 3, 5, 7, 9, 11])
    frame = pd.DataFrame({"y": [1, np.inf, 3, 4, np.nan, 6], "id": ids, "small": range(6)})
    frame["some"] = pd.array([None, *-ids[1:]], "Int64")
    frame["sparse"] = pd.arrays.SparseArray(ids)
    frame["site"] = ["a", None, "b", "b", None, "c"]
    expected = frame.fillna({"y": 5}).astype({"small": float})
    for columns in (frame.columns, ["id", "small"], ["y"]):
        assert_frame_equal(frame[columns].ppha.interp(), expected[columns], check_exact=True)


@pytest.mark.parametrize(("start", "dtype"), [(0, "f8"), (1000, "f8"), (0, "f4"), (1000, "f4")])
def test_max_gap_allows_for_the_rounding_of_the_labels(start, dtype):
    labels = (start + 0.1 * np.arange(730)).astype(dtype)
    frame = pd.DataFrame({"y": 1.0, "site": "a"}, np.delete(labels, 400))
    fine = frame.ppha.interp(labels[:-1] + 0.05, max_gap=0.1)
    assert [np.flatnonzero(fine[name].isna()).tolist() for name in fine] == [[399, 400]] * 2


def test_humidity_stays_in_bounds_across_gaps_of_a_week(rng):
    hours = np.arange(24 * 365)
    weather = np.convolve(rng.normal(size=len(hours)), 0.9 ** np.arange(99), "same")
    humidity = np.clip(70 + 15 * np.sin(hours * np.pi / 12) + 4 * weather, 10, 100).round()
    series = pd.Series(humidity, START + pd.to_timedelta(hours, "h"))
    filled = series.mask((hours % 401 > 200) & (hours % 401 <= 368) & (hours < 8400)).ppha.interp()
    assert filled.between(series.min() - 2, 102).all()


def test_raise_names_the_column():
    frame = pd.DataFrame({"a": [1.0, 2, 3], "b": [1, 2, np.nan]})
    for call in (frame.ppha.refine, frame.ppha.interp):
        with pytest.raises(ValueError, match=r"column 'b' must be finite.*nan at index 2"):
            call(nan_policy="raise")


def test_extrapolate_continues_numbers_and_times_but_not_text():
    frame = pd.DataFrame({"y": [1, 2, 5], "at": at_hours([0, 1, 2]), "site": list("abc")})
    beyond = frame.ppha.interp([-2, 3], extrapolate=True)
    assert beyond["y"].tolist() == [-1, 8]
    assert beyond["at"].tolist() == at_hours([-2, 3]).tolist()
    assert beyond["site"].isna().all()
    assert pd.Series([None, 2, 3, None]).ppha.interp(extrapolate=True).tolist() == [1, 2, 3, 4]
    for other in ({"left": 0}, {"right": None}, {"period": 9}):
        with pytest.raises(ValueError, match="extrapolate"):
            frame.ppha.interp([3], extrapolate=True, **other)


@pytest.mark.parametrize("step", [1, -1])
def test_a_repeated_label_is_a_jump(step):
    frame = pd.DataFrame({"y": [0, 1, 5, 6], "site": list("abcd")}, [0, 1, 1, 2])[::step]
    assert frame.ppha.interp([0.75, 1.25]).values.tolist() == [[0.75, "b"], [5.25, "c"]]
    assert frame.ppha.interp([1]).values.tolist() in ([[1, "b"]], [[5, "c"]])
    assert_frame_equal(frame.ppha.interp(), frame.astype({"y": float}))
