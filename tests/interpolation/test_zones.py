"""Times from each library that makes them, with a time zone or none."""

import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import ppha

FP = [0, 8, 16]
PARIS, TOKYO = ZoneInfo("Europe/Paris"), ZoneInfo("Asia/Tokyo")
HOUR = datetime.timedelta(hours=1)
NOON = datetime.datetime(2024, 1, 1, 12)
HOURS = [NOON, NOON + HOUR, NOON + 2 * HOUR]
ZONED = [each.replace(tzinfo=PARIS) for each in HOURS]
HALF_PAST = (ZONED[0] + HOUR / 2).astimezone(TOKYO)


def polars(items):
    return pytest.importorskip("polars").Series(items)


COLUMNS = {
    "polars": polars,
    "arrow": pa.array,
    "chunked arrow": lambda items: pa.chunked_array([items]),
    "pandas": pd.Series,
}
TIMES = {
    "dates": ([datetime.date(2024, 1, day) for day in (1, 3, 5)], datetime.date(2024, 1, 2)),
    "naive": (HOURS, NOON + HOUR / 2),
    "zoned": (ZONED, HALF_PAST),
    "durations": ([0 * HOUR, HOUR, 2 * HOUR], HOUR / 2),
}


@pytest.mark.parametrize("library", ["polars", "arrow", "chunked arrow"])
@pytest.mark.parametrize("kind", TIMES)
def test_columns_of_times_are_read_with_their_nulls(library, kind):
    column, (xp, x) = COLUMNS[library], TIMES[kind]
    for known in (xp, column(xp), pd.Series(xp)):
        assert_allclose(ppha.interp(column([x, None]), known, FP), [4, np.nan])
    assert ppha.interp(x, column(xp), FP) == 4
    with pytest.raises(ValueError, match=r"xp must have no missing .* index 1"):
        ppha.interp(x, column([xp[0], None, xp[2]]), FP)


ENCODED = [
    lambda items: pa.array(items).dictionary_encode(),
    lambda items: pa.chunked_array([pa.array(items).dictionary_encode()]),
    lambda items: pd.arrays.ArrowExtensionArray(pa.array(items).dictionary_encode()),
    lambda items: pa.table({"at": items}),
    lambda items: polars(items).reshape((3, 1)),
    pd.Categorical,
]


@pytest.mark.parametrize("column", ENCODED)
def test_an_encoded_column_has_its_zone(column):
    assert ppha.interp(column(ZONED), ZONED, FP).ravel().tolist() == FP


def test_an_encoded_column_has_its_nulls():
    column = pa.chunked_array([pa.array([0.5, None, 1]).dictionary_encode()])
    assert_allclose(ppha.interp(column, [0, 1, 2], FP), [4, np.nan, 8])


@pytest.mark.parametrize(
    "column", [*COLUMNS.values(), lambda items: polars(items).to_frame(), *ENCODED]
)
def test_a_zone_on_one_side_is_refused(column):
    for x, xp in ((ZONED, HOURS), (HOURS, ZONED)):
        with pytest.raises(TypeError, match="time zone"):
            ppha.interp(column(x), xp, FP)


@pytest.mark.parametrize("container", [list, np.array, lambda items: pd.Index(items, object)])
@pytest.mark.parametrize("times", [ZONED, HOURS])
def test_zoned_and_naive_times_do_not_mix(container, times):
    mixed = container([times[0], ZONED[1], HOURS[2]])
    for x, xp in ((mixed, times), (times, mixed)):
        with pytest.raises(TypeError, match="time zone"):
            ppha.interp(x, xp, FP)


@pytest.mark.parametrize("nat", [pd.NaT, np.datetime64("NaT", "s")])
def test_nat_goes_with_zoned_times(nat):
    assert_allclose(ppha.interp([nat, HALF_PAST], ZONED, FP), [np.nan, 4])
    assert np.isnan(ppha.interp(nat, ZONED, FP))
