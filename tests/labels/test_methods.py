"""The accessors' methods and ends, for each kind of column."""

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pandas.testing import assert_frame_equal, assert_series_equal
from xarray.testing import assert_identical

import ppha
import ppha.pandas
import ppha.xarray

from ..support import assert_same_bits, rough
from .inputs import at_hours, ramp

nan = np.nan
METHODS = ["cubic", "linear", "nearest", "previous", "next"]
AS_REINDEX = {"nearest": "nearest", "previous": "ffill", "next": "bfill"}
FLAGS = {"flag_values": [1, 2, 3], "_FillValue": -9}


@pytest.fixture
def log():
    """A table with a column of every kind, and gaps in those that can have them."""
    stamps = at_hours([0, 5, 9, 90_000, 90_001]).as_unit("ns") + pd.Timedelta(1)
    has_value = np.array([True, False, True, False, True])
    columns = {
        "level": np.where(has_value, [1, 2, 4, 8, 16], nan),
        "count": np.arange(5, dtype="i2"),
        "id": 2**60 + np.arange(5, dtype="i8"),
        "open": [True, False, False, True, True],
        "some": pd.array([2**60 + 1, None, 3, None, 5], "Int64"),
        "state": pd.Series(list("abcde"), dtype="string").where(has_value),
        "kind": pd.Categorical(["x", None, "y", None, "z"]),
        "seen": stamps.where(has_value),
        "local": stamps.tz_localize("UTC").tz_convert("Asia/Tokyo").where(has_value),
        "waited": (stamps - stamps[0]).where(has_value),
    }
    return pd.DataFrame(columns).set_axis([0.0, 1, 3, 7, 12])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("options", [{}, {"left": None}, {"period": 20}, {"max_gap": 3}])
def test_floats_get_the_bits_of_the_plain_call(rng, method, options):
    labels, values = np.array([0, 1, 3, 7, 8, 12]), rough(rng, (6, 2))
    new, options = np.arange(-2, 14, 0.25), {"method": method, **options}
    expected = ppha.interp(new, labels, values, **{"left": nan, "right": nan, **options})
    order = rng.permutation(6)
    frame = pd.DataFrame(values, labels).iloc[order]
    assert_same_bits(frame.ppha.interp(new, **options).to_numpy(), expected)
    array = xr.DataArray(frame, dims=("x", "column"))
    assert_same_bits(array.ppha.interp(x=new, **options).values, expected)


@pytest.mark.parametrize("method", AS_REINDEX)
@pytest.mark.parametrize("way", [1, -1])
def test_a_stepwise_method_copies_whole_rows_in_their_dtypes(log, method, way):
    new = [0, 0.2, 1, 2.5, 3, 6, 11, 12]
    expected = log.reindex(new, method=AS_REINDEX[method])
    assert_frame_equal(log[::way].ppha.interp(new, method=method), expected, check_exact=True)


@pytest.mark.parametrize("method", AS_REINDEX)
def test_a_stepwise_method_leaves_out_each_column_s_own_gaps(log, method):
    new = [0.2, 1.0, 2.5, 6, 11]
    fine = log.ppha.interp(new, method=method, nan_policy="omit")
    filled = log.ppha.interp(method=method)
    for name, column in log.items():
        present = column.dropna()
        expected = present.reindex(new, method=AS_REINDEX[method])
        assert_series_equal(fine[name], expected, check_exact=True)
        expected = present.reindex(log.index, method=AS_REINDEX[method])
        assert_series_equal(filled[name], expected, check_exact=True)


def test_text_is_filled_by_the_rules_for_ends_and_gaps():
    def filled(**options):
        states = pd.Series([None, "a", None, "b", None, None, "c", None])
        return "".join(states.ppha.interp(**options).fillna("-"))

    assert filled(method="previous") == "-aabbbc-"
    assert filled(method="previous", right=None) == "-aabbbcc"
    assert filled(method="next", left=None, max_gap=2) == "aabb--c-"
    assert filled(method="previous", period=8) == "caabbbcc"
    assert filled(method="linear") == "-a-b--c-"


def test_integers_beyond_the_ends(log):
    outside = log[["count", "id", "open"]].ppha.interp([-1, 1], method="previous")
    assert outside.iloc[0].isna().all()
    assert outside.iloc[1].tolist() == [1, 2**60 + 1, 0]
    assert outside["id"].iloc[1] - 2**60 == 1
    assert log["count"].ppha.interp([-1, 1], method="previous", left=-5).tolist() == [-5, 1]
    with pytest.raises(ValueError, match="'id' holds integers beyond"):
        log["id"].ppha.interp([-1, 1], method="previous", left=-5)


def test_a_mistyped_method_is_refused_though_there_is_only_text(log):
    with pytest.raises(ValueError, match="method must be one of"):
        log["state"].ppha.interp(method="ffill")


def test_raise_finds_a_missing_integer(log):
    with pytest.raises(ValueError, match="'some' must be finite"):
        log["some"].ppha.interp([1], method="next", nan_policy="raise")


def test_straight_lines_for_numbers_and_times_and_the_nearest_text():
    frame = pd.DataFrame({"y": [0, 1, 9], "at": at_hours([0, 2, 10]), "site": list("abc")})
    fine = frame.ppha.interp([1.75], method="linear")
    assert fine.values.tolist() == [[7, at_hours([8])[0], "c"]]
    series = pd.Series([1, nan, nan, 9, 2, nan, 4], at_hours([0, 1, 3, 4, 5, 7, 9]))
    assert_series_equal(series.ppha.interp(method="linear"), series.interpolate("time"))


@pytest.mark.parametrize("lazy", [False, True])
def test_flags_are_filled_line_by_line(lazy):
    codes = np.array([[1, -9, -9, 2], [-9, 3, -9, -9]], "i1")
    flags = xr.DataArray(codes, dims=("site", "t"), attrs=FLAGS)
    flags = flags.chunk({"site": 1, "t": 2}) if lazy else flags
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        filled = flags.ppha.interp(dim="t", method="previous", right=None)
        moved = flags.T.ppha.interp(t=[0.5, 9], method="next", nan_policy="omit")
    assert filled.values.tolist() == [[1, 1, 1, 2], [-9, 3, 3, 3]]
    assert moved.values.tolist() == [[2, -9], [-9, -9]]
    assert filled.dtype == moved.dtype == "i1"


@pytest.mark.parametrize(("method", "height"), [("linear", 5), ("previous", 1), ("next", 9)])
def test_an_auxiliary_coordinate_follows_the_method(method, height):
    array = xr.DataArray([0, 1, 9], {"x": [0, 1, 2], "height": ("x", [0, 1, 9])}, "x")
    fine = array.ppha.interp(x=1.5, method=method)
    assert fine.item() == fine.height.item() == height


def test_a_stepwise_method_along_each_line_s_own_positions():
    array = xr.DataArray([[1, 2], [3, 4]], dims=("site", "level"))
    array["depth"] = array.dims, [[0, 10], [0, 4]]
    fine = array.ppha.interp(depth=[3], dim="level", method="nearest")
    assert fine.values.tolist() == [[1], [4]]


@pytest.mark.parametrize("columns", [["level"], ["state"], ["seen"], []])
@pytest.mark.parametrize("method", ["cubic", "previous"])
def test_bounds_error_names_the_first_label_outside(log, columns, method):
    with pytest.raises(ValueError, match=r"the index runs from 0.0 to 12.0.* got 13 at 1"):
        log[columns].ppha.interp([1, 13, -1], method=method, bounds_error=True)
    inside = log[columns].ppha.interp([0, nan, 12], method=method, bounds_error=True)
    assert_frame_equal(inside, log[columns].ppha.interp([0, nan, 12], method=method))


def test_bounds_error_shows_the_label_in_its_zone():
    array = xr.DataArray(ramp(at_hours([0, 1], tz="Asia/Tokyo")), dims="t")
    with pytest.raises(ValueError, match=r"coordinate 't' .* got 2024-01-01 02:00:00\+09:00"):
        array.ppha.interp(t=["2024-01-01 02:00"], bounds_error=True)


def test_the_tangent_continues_numbers_and_times():
    frame = pd.DataFrame({"y": [0, 1, 4, 9], "at": at_hours([0, 1, 4, 9]), "site": list("abcd")})
    beyond = frame.ppha.interp([4], extrapolate="tangent")
    assert beyond[["y", "at"]].values.tolist() == [[15, at_hours([15])[0]]]
    assert beyond["site"].isna().all()


@pytest.mark.parametrize(
    "left", [[5, nan], np.array([5, nan]), {"a": 5}, pd.Series({"b": nan, "a": 5})], ids=type
)
def test_each_column_may_have_its_own_end(left):
    frame = pd.DataFrame({"a": [1.0, 2], "b": [3.0, 4]})
    beyond = frame.ppha.interp([-1, 2], left=left, right=[0, None])
    np.testing.assert_array_equal(beyond, [[5, nan], [0, 4]])


def test_a_row_gives_the_ends_of_columns_that_share_a_name():
    frame = pd.DataFrame([[1, 2], [3, 4]], columns=["a", "a"])
    assert frame.ppha.interp([9], right=frame.iloc[0]).values.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("left", "error", "message"),
    [
        ([1, 2, 3], ValueError, "one for each of the 2 columns"),
        ({"c": 1}, ValueError, "must name columns; got 'c'"),
        ({"b": "x"}, TypeError, "must be a number or None; got 'x' for column 'b'"),
    ],
)
def test_ends_that_do_not_fit_the_columns(left, error, message):
    with pytest.raises(error, match=f"left .*{message}"):
        pd.DataFrame({"a": [1, 2], "b": ["p", "q"]}).ppha.interp([-1], left=left)


@pytest.fixture
def field(rng):
    coords = {"y": [5, 6], "t": [0, 1, 2], "x": [7, 8]}
    heat = xr.DataArray(rough(rng, (2, 3, 2)), coords)
    return xr.Dataset({"heat": heat, "mean": heat.mean("x")})


@pytest.mark.parametrize("lazy", [False, True])
def test_each_line_may_have_its_own_end(field, lazy):
    field = field.chunk({"x": 1, "y": 1}) if lazy else field
    last = field.isel(t=-1, drop=True)
    for right in (last, {name: each.T for name, each in last.items()}):
        assert_identical(field.ppha.interp(t=9, right=right).drop_vars("t"), last)
    beyond = field.ppha.interp(t=9, right=field.y)
    assert beyond["heat"].values.tolist() == [[5, 5], [6, 6]]
    assert beyond["mean"].values.tolist() == [5, 6]
    assert field["heat"].ppha.interp(t=9, right=[7, 8]).values.tolist() == [[7, 8], [7, 8]]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (lambda field: {"left": [1, 2]}, TypeError, "must be a DataArray"),
        (lambda field: {"left": {"cold": 1}}, ValueError, "must name a Dataset's variables"),
        (lambda field: {"left": field.t}, ValueError, "other dimensions"),
        (lambda field: {"left": field.y[::-1]}, ValueError, "the data's labels"),
        (lambda field: {"left": field.y, "x": [7]}, ValueError, "applies to one dimension"),
    ],
)
def test_ends_that_do_not_fit_the_variables(field, arguments, error, message):
    with pytest.raises(error, match=message):
        field.ppha.interp(t=[-1], **arguments(field))


@pytest.mark.parametrize("name", ["method", "bounds_error"])
def test_a_dimension_named_as_an_option_still_takes_its_labels_by_keyword(name, rng):
    data = xr.DataArray(rng.normal(size=(6, 7)), dims=[name, "x"])
    forwards = {name: [0.5, 2.5], "x": [1.5, 3.5]}
    backwards = dict(reversed(forwards.items()))
    assert not data.ppha.interp(forwards).equals(data.ppha.interp(backwards))
    for labels in (forwards, backwards, {name: 1}):
        assert_identical(
            data.ppha.interp(**labels, monotone=True), data.ppha.interp(labels, monotone=True)
        )

    option = {name: "linear" if name == "method" else True}
    renamed = data.rename({name: "y"}).ppha.interp(x=[1.5], **option)
    assert_identical(data.ppha.interp(x=[1.5], **option), renamed.rename(y=name))
