"""Arithmetic on the accessors' times: frequencies, changes of clocks, and the ends of a unit."""

import datetime

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_series_equal

import ppha.pandas  # noqa: F401

from .inputs import HOUR, ramp

offsets = pd.offsets
OFFSETS = [
    *(offsets.Hour, offsets.Day, offsets.Week, offsets.BDay, offsets.CDay),
    *(offsets.MonthBegin, offsets.MonthEnd, offsets.BMonthBegin, offsets.BMonthEnd),
    *(offsets.CBMonthBegin, offsets.CBMonthEnd, offsets.SemiMonthBegin, offsets.SemiMonthEnd),
    *(offsets.QuarterBegin, offsets.QuarterEnd, offsets.BQuarterBegin, offsets.BQuarterEnd),
    *(offsets.YearBegin, offsets.YearEnd, offsets.BYearBegin, offsets.BYearEnd),
    *(offsets.WeekOfMonth, offsets.LastWeekOfMonth, offsets.FY5253, offsets.FY5253Quarter),
    *(offsets.BusinessHour, offsets.CustomBusinessHour),
]
FREQUENCIES = [*(kind(n) for kind in OFFSETS for n in (1, 3)), "250min", "2W", "2QS", "2YS", "2SMS"]
# No midnight on a day in spring; two on one in autumn; a change of half an hour.
ZONES = [None, "America/Santiago", "America/Havana", "Australia/Lord_Howe"]


def labels_of_resample(series, frequency):
    """Where resample trips over a midnight, it is asked again by the local clock."""
    try:
        return series.resample(frequency).size().index
    except Exception:
        labels = series.tz_localize(None).resample(frequency).size().index
        return labels.tz_localize(series.index.tz, [True] * len(labels), "shift_forward")


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize("frequency", FREQUENCIES, ids=str)
def test_a_frequency_gives_the_labels_of_resample_within_the_range(zone, frequency):
    hourly = "Business" in str(frequency) and "Hour" in str(frequency)  # which is slow
    stamps = ["2021-03-15 10:13:05", "2021-03-22 09:30" if hourly else "2024-12-20 09:30"]
    series = ramp(pd.DatetimeIndex(stamps, tz=zone))
    first, last = series.index
    labels = labels_of_resample(series, frequency)
    fine = series.ppha.interp(frequency)
    assert fine.index.equals(labels[(first <= labels) & (labels <= last)])
    np.testing.assert_allclose(fine, (fine.index - first) / (last - first))


@pytest.mark.parametrize(
    ("stamps", "frequency", "labels"),
    [
        (["2021-03-15", "2021-11-20"], "3MS", ["2021-06-01", "2021-09-01"]),
        (["2023-09-02", "2023-09-04"], "D", ["2023-09-02", "2023-09-03 01:00", "2023-09-04"]),
        # resample itself fails on these.
        (["2023-01-01", "2024-01-01"], offsets.Easter(), ["2023-04-09"]),
        (["2023-01-09 05:00", "2023-04-01"], pd.DateOffset(months=2), ["2023-03-09"]),
        (["2023-09-03 05:00", "2023-09-05"], "D", ["2023-09-04", "2023-09-05"]),
        (["2023-09-03 05:00", "2023-09-03 12:00"], "5h", ["2023-09-03 06:00", "2023-09-03 11:00"]),
        (["2023-09-04 14:30", "2023-09-04 18:00"], offsets.BusinessHour(2), ["2023-09-04 15:00"]),
    ],
)
def test_a_frequency_in_santiago(stamps, frequency, labels):
    zone = "America/Santiago"
    fine = ramp(pd.DatetimeIndex(stamps, tz=zone)).ppha.interp(frequency)
    assert fine.index.tolist() == [pd.Timestamp(each, tz=zone) for each in labels]


def test_whole_days_of_hours_are_absolute():
    utc = pd.date_range("2024-03-27", periods=4, freq="48h", tz="UTC")
    series = ramp(utc.tz_convert("Europe/Paris"))
    for fine in (series.ppha.refine(), *map(series.ppha.interp, ["24h", 24 * HOUR])):
        assert set(fine.index[1:] - fine.index[:-1]) == {24 * HOUR}
        np.testing.assert_allclose(fine, (fine.index - utc[0]) / (48 * HOUR))


@pytest.mark.parametrize(
    ("max_gap", "n_blank"),
    [
        *((days, 0) for days in ("1D", "1 day", "1W", offsets.Day())),
        *((hours, 24) for hours in ("24h", "24:00:00", 24 * HOUR)),
        ("00:30:00", 70),
    ],
)
def test_a_day_as_max_gap_may_have_25_hours(max_gap, n_blank):
    daily = ramp(pd.date_range("2023-10-28", periods=4, freq="D", tz="Europe/London")) ** 2
    fine = daily.ppha.interp("h", max_gap=max_gap)
    assert fine.isna().sum() == n_blank
    if not n_blank:
        assert_series_equal(fine, daily.ppha.interp("h"))


@pytest.mark.parametrize("step", ["15min", "h"])
@pytest.mark.parametrize(
    ("after", "hours", "filled"),
    [
        ("2023-10-28 12:00", 25, True),
        ("2023-10-28 12:00", 26, False),
        ("2023-10-26 12:00", 25, False),
        ("2023-10-29 03:00", 25, False),
        ("2023-10-29 03:00", 24, True),
        ("2024-03-30 12:00", 24, True),
    ],
)
def test_only_a_gap_over_the_change_of_clocks_gains_an_hour(step, after, hours, filled):
    series = ramp(pd.date_range("2023-10-20", "2024-04-05", freq=step, tz="Europe/London"))
    start = pd.Timestamp(after, tz="Europe/London")
    gappy = series.mask((series.index > start) & (series.index < start + hours * HOUR))
    for order in (slice(None), slice(None, None, -1)):
        expected = series if filled else gappy
        assert_series_equal(gappy[order].ppha.interp(max_gap="1D"), expected[order])


def test_a_day_as_period_follows_the_clock():
    winter = ramp(pd.date_range("2024-01-01", periods=24, freq="h", tz="Europe/Paris"))
    assert winter.ppha.interp(["2024-07-01 08:00"], period="1D").item() == 8
    assert winter.ppha.interp(["2024-07-01 08:00"], period="24h").item() == 7


def test_labels_whose_offsets_differ():
    series = ramp(pd.date_range("2024-03-31", periods=5, freq="h", tz="Europe/Paris"))
    text = series.index.astype(str)
    for labels in (text, [datetime.datetime.fromisoformat(each) for each in text]):
        assert series.ppha.interp(labels).to_dict() == series.to_dict()
    for labels in ([text[0], "2024-03-31 00:30"], ["2024-03-31 00:30", text[0]]):
        with pytest.raises(ValueError, match="must be valid times"):
            series.ppha.interp(labels)


def years(*numbers, unit="ns"):
    return np.array([str(each) for each in numbers], "M8[Y]").astype(f"M8[{unit}]")


@pytest.mark.parametrize("unit", ["s", "ns"])
def test_centuries_do_not_overflow(unit):
    column = pd.Series(years(1700, 1850, 2000, unit=unit))
    middles = column.ppha.interp([0.5, 1.5]) + pd.Timedelta(days=2)
    assert middles.dt.year.tolist() == [1775, 1925]

    wide = ramp(years(1700, 2200, unit=unit))
    np.testing.assert_allclose(wide.ppha.interp("100YS"), np.arange(6) / 5, atol=1e-5)
    np.testing.assert_allclose(wide.ppha.interp("2400h").diff()[1:], 100 / 182621)
    assert wide.ppha.refine(scheme="pph").index[1] == pd.Timestamp("1950-01-01 12:00")


def test_a_frequency_beyond_the_reach_of_nanoseconds():
    assert ramp(years(1500, 1502, unit="s")).ppha.interp("12MS").tolist() == [0, 0.5, 1]


def test_a_frequency_whose_next_step_is_beyond_the_reach_of_nanoseconds():
    labels = ramp(years(1680, 2260)).ppha.interp("100YS").index
    assert (labels.unit, labels.year.tolist()) == ("ns", list(range(1680, 2260, 100)))


def test_a_time_that_its_unit_cannot_reach_is_missing():
    fine = pd.Series(years(1700, 1975, 2250)).ppha.refine()
    assert fine.dt.year.fillna(0).tolist() == [0, 1768, 1906, 2043, 2181, 0]
