"""Labels, columns and distances in every form that other libraries give them."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr
from pandas.testing import assert_series_equal

import ppha
import ppha.pandas
import ppha.xarray

from .inputs import HOUR, at_hours, ramp

ZONED = at_hours(range(4), tz="Europe/Paris").as_unit("us")
NAIVE = ZONED.tz_localize(None)
DAYS = ramp(pd.date_range("2024-01-01", "2024-12-31"))


def polars(values):
    return pytest.importorskip("polars").Series(values)


def zoned_array(index):
    array = xr.DataArray(index, dims="t")
    if array.dtype != index.dtype:
        pytest.skip("this xarray has no dtype with a zone")
    return array


@pytest.mark.parametrize(
    ("texts", "dates"),
    [
        (["30/03/2024", "01/04/2024"], ["03-30", "04-01"]),
        (["1.4.24", None, "30.3.24 12:00"], ["04-01", None, "03-30 12:00"]),
        (["06:00 01-04-2024", "06:00 30-03-2024"], ["04-01 06:00", "03-30 06:00"]),
        (["01/04/2024", "03/30/2024"], ["01-04", "03-30"]),
        (["30/03/2024", "2024-04-01", "May 2 2024"], ["03-30", "04-01", "05-02"]),
        (["2024/03/30", "2024/04/01 13:01:02"], ["03-30", "04-01 13:01:02"]),
    ],
)
def test_dates_as_text_are_read_in_one_order(texts, dates):
    expected = pd.DatetimeIndex([date and f"2024-{date}" for date in dates])
    assert DAYS.ppha.interp(texts).index.tolist() == expected.tolist()


@pytest.mark.parametrize("texts", [["30/03/2024", "03/31/2024"], ["99/03/01", "01/04/02"]])
def test_dates_as_text_in_two_orders_are_refused(texts):
    with pytest.raises(ValueError, match="not in one order"):
        DAYS.ppha.interp(texts)


@pytest.mark.parametrize(
    "column",
    [
        polars,
        pa.array,
        lambda times: pa.chunked_array([pa.array(times)]),
        lambda times: pa.array(times).dictionary_encode(),
        lambda times: pd.arrays.ArrowExtensionArray(pa.array(times)),
        zoned_array,
    ],
)
def test_any_library_keeps_its_zone_as_pandas_does(column):
    new = (ZONED[:3] + HOUR / 2).tz_convert("Asia/Tokyo").as_unit("us")
    fine = ramp(ZONED).ppha.interp(column(new))
    assert fine.index.astype(str).tolist() == new.astype(str).tolist()
    assert fine.tolist() == ppha.interp(column(new), ZONED, range(4)).tolist() == [0.5, 1.5, 2.5]
    array = xr.DataArray(range(4), {"t": ZONED})
    assert array.ppha.interp(t=column(new)).values.tolist() == [0.5, 1.5, 2.5]
    with pytest.raises(TypeError, match="time zone"):
        ramp(NAIVE).ppha.interp(column(new))
    with pytest.raises(TypeError, match="time zone"):
        ppha.interp(column(new), NAIVE, range(4))


def test_a_day_as_period_goes_by_the_clock_of_the_old_labels():
    day = ramp(at_hours(range(24), tz="Europe/Paris"))
    morning = pd.DatetimeIndex(["2024-07-01 08:00"], tz="Europe/Paris")
    assert day.ppha.interp(morning.tz_convert("Asia/Tokyo"), period="1D").item() == 8


@pytest.mark.parametrize(
    "call",
    [
        lambda data: data.ppha.refine(),
        lambda data: data.ppha.interp(),
        lambda data: data.ppha.interp(t=[0.5]),
        lambda data: data.ppha.interp(t=[0.5], method="next"),
    ],
)
def test_a_zoned_variable_keeps_its_dtype(call):
    times = zoned_array(ZONED).variable
    result = call(xr.Dataset({"at": times, "y": ("t", [1, np.nan, 3, 4])}, {"also": times}))
    assert result["at"].dtype == result["also"].dtype == ZONED.dtype
    naive = call(xr.Dataset({"at": ("t", NAIVE.values)}))["at"].variable.to_index()
    assert result["at"].variable.to_index().tz_localize(None).tolist() == naive.tolist()


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("own", "new"),
    [
        ([0, 0.1, 0.2, 0.3], np.arange(7) * 0.05),
        (np.float32([0.1, 0.3, 0.5, 0.7]), [0.1, 0.7]),
        ([0.7, 0.9, 1, 1.1], np.float32([0.7, 1.1])),
        ([0, 1, 2, 3], [0.3 - 0.1 * 3, 0.1 * 3 * 10]),
        ([1 + 2**-52, 2, 2.5, 3 - 2**-51], [1, 3]),
    ],
)
def test_a_label_that_rounding_put_outside_is_at_the_end(own, new, way):
    frame = pd.DataFrame({"y": [5, 6, 7, 8], "site": list("abcd")}, own)[::way]
    fine = frame.ppha.interp(new, bounds_error=True)
    assert fine.iloc[[0, -1]].values.tolist() == [[5, "a"], [8, "d"]]
    assert fine.index.tolist() == list(new)


@pytest.mark.parametrize(
    ("own", "new"),
    [
        ([0, 0.1, 0.3], [-1e-14, 0.3 + 1e-14]),
        ([1e-20, 1e-19, 1], [0]),
        (np.float32([2**24, 2**24 + 2]), [2**24 - 1, 2**24 + 3]),
    ],
)
def test_a_label_further_out_is_outside(own, new):
    assert ramp(own).ppha.interp(new).isna().all()


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("start", [0, -180.0, 2**60 + 1])
def test_text_knows_the_sample_that_closes_a_period(start, way):
    letters = pd.Series(list("abcde"), start + 90 * np.arange(5, dtype=np.int64))[::way]
    new = start + np.array([0, 10, 45, 46, 350, 360, 370, -10], np.int64)
    assert "".join(letters.ppha.interp(new, period=360)) == "aaabeeae"


@pytest.mark.parametrize("dtype", [pd.ArrowDtype(pa.decimal128(5, 2)), object])
def test_decimals_are_numbers(dtype):
    prices = pd.Series([None, Decimal("1.25"), None, Decimal("2.25")], dtype=dtype)
    np.testing.assert_array_equal(prices.ppha.interp(), [np.nan, 1.25, 1.75, 2.25])
    assert prices.dropna().ppha.interp([1.5]).tolist() == [1.5]
    by_price = ramp(pd.Index(prices.dropna()))
    assert by_price.ppha.interp([Decimal("1.5")]).to_dict() == {1.5: 0.25}


@pytest.mark.parametrize("dtype", [">f8", ">f4", ">i4", "f2"])
@pytest.mark.filterwarnings("ignore:.*float16.*:FutureWarning")  # xarray's, as it makes the index
def test_numbers_that_pandas_cannot_work_with(dtype):
    own, new = np.array([4, 0, 2], dtype), np.array([1, 3], dtype)
    array = xr.DataArray([4, 0, 2], {"x": own})
    assert array.ppha.interp(x=new).values.tolist() == [1, 3]
    assert array.ppha.interp(x=xr.DataArray(new, dims="x")).values.tolist() == [1, 3]
    assert array.to_series().ppha.interp(new).to_dict() == {1: 1, 3: 3}
    assert array[1:].ppha.refine().x.values.tolist() == [-0.5, 0.5, 1.5, 2.5]


@pytest.mark.parametrize("index", [NAIVE, NAIVE - NAIVE[0]], ids=["datetimes", "durations"])
def test_times_that_are_sparse_or_big_endian(index):
    index = index.as_unit("ns")
    sparse = pd.arrays.SparseArray(index)
    assert ramp(pd.Index(sparse)).ppha.interp("30min").tolist() == [0, 0.5, 1, 1.5, 2, 2.5, 3]
    assert pd.Series(sparse).ppha.interp([0.5]).tolist() == [index[0] + HOUR / 2]
    for new in (sparse, index.values.astype(index.dtype.newbyteorder())):
        assert ramp(index).ppha.interp(new).to_dict() == ramp(index).to_dict()


@pytest.mark.parametrize(("calendar", "days"), [("noleap", 1), ("360_day", 3), ("standard", 2)])
def test_cftime_dates_of_the_general_class(calendar, days):
    cftime = pytest.importorskip("cftime")
    ends = [cftime.datetime(2000, *day, calendar=calendar) for day in [(2, 28), (3, 1)]]
    array = xr.DataArray([0, days], {"t": ends})
    assert array.ppha.interp(t="D").values.tolist() == list(range(days + 1))
    assert array.ppha.interp(t=[ends[0] + datetime.timedelta(hours=6)]).item() == 0.25
    assert array.ppha.refine(scheme="pph").t.values[1] == ends[0] + (ends[1] - ends[0]) / 2


@pytest.mark.parametrize("dtype", ["Null", "Float64", "Int64", "String", "Date", "Datetime"])
@pytest.mark.parametrize("index", [ZONED, NAIVE, pd.Index([0.0, 1])])
def test_no_new_labels_from_polars(dtype, index):
    pl = pytest.importorskip("polars")
    none = pl.Series([], dtype=getattr(pl, dtype))
    assert_series_equal(ramp(index).ppha.interp(none), ramp(index).iloc[:0])
    assert xr.DataArray(ramp(index), dims="t").ppha.interp(t=none).shape == (0,)


def test_no_times_have_no_say_in_the_zone():
    for none in (polars(ZONED)[:0], pa.array(ZONED)[:0], ZONED[:0]):
        assert ppha.interp(none, NAIVE, range(4)).shape == (0,)


@pytest.mark.parametrize(
    "two_hours",
    [
        *("PT2H", "PT120M", "PT1.5H30M", "P0DT7200S"),
        *(pd.DateOffset(hours=2), 2 * pd.DateOffset(minutes=60), pd.offsets.Hour(2)),
    ],
    ids=str,
)
def test_two_hours_in_every_spelling(two_hours):
    own = NAIVE[0] + pd.to_timedelta([0, 7200, 14401], "s")
    new = at_hours([1, 3])
    np.testing.assert_array_equal(ramp(own).ppha.interp(new, max_gap=two_hours), [0.5, np.nan])
    np.testing.assert_array_equal(ppha.interp(new, own, range(3), max_gap=two_hours), [0.5, np.nan])
    assert ramp(at_hours([0, 1])).ppha.interp(new, period=two_hours).tolist() == [1, 1]
    assert ramp(NAIVE).ppha.interp(two_hours).tolist() == [0, 2]


@pytest.mark.parametrize("day", ["P1D", pd.DateOffset(days=1), pd.DateOffset()], ids=str)
def test_a_day_in_every_spelling_follows_the_clock(day):
    daily = ramp(pd.date_range("2023-10-28", periods=4, freq="D", tz="Europe/London"))
    assert daily.ppha.interp("h", max_gap=day).notna().all()
    assert daily.ppha.interp(day).tolist() == [0, 1, 2, 3]
    with pytest.raises(TypeError, match="max_gap must be a duration of fixed length"):
        ppha.interp(daily.index, daily.index, daily, max_gap=day)  # which knows no local clock


@pytest.mark.parametrize(
    "length", ["P1M", "P1Y", "P", pd.DateOffset(months=1), pd.DateOffset(hour=2), pd.offsets.BDay()]
)
def test_a_length_that_is_not_fixed_is_refused(length):
    with pytest.raises(ValueError, match="max_gap must have a fixed length"):
        ramp(NAIVE).ppha.interp(max_gap=length)


def test_new_labels_with_a_unit_are_warned_of():
    units = pytest.importorskip("astropy.units")
    with pytest.warns(UserWarning, match="new labels is in ms, but the index has no unit"):
        ramp([0, 1]).ppha.interp([500] * units.ms)
