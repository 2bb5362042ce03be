"""The accessors' `smooth`: the plain call's numbers, in the caller's rows and with their names."""

from decimal import Decimal

import dask
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from pandas.testing import assert_frame_equal, assert_series_equal

import ppha
import ppha.pandas
import ppha.xarray

from ..support import assert_same_bits
from .inputs import START

N = 40


def noisy(rng, *shape):
    return np.sin(np.arange(N) / 6) + 3 * (np.arange(N) > 24) + rng.normal(0, 0.1, (*shape, N))


@pytest.fixture
def log(rng):
    """Three tracks with their rows shuffled, one of them with a missing key."""
    seconds = np.cumsum(rng.integers(0, 4, 3 * N))
    columns = {
        "x": noisy(rng, 3).ravel(),
        "car": np.repeat(np.array(["b", None, "a"], object), N),
        "road": "dry",
        "time": START.tz_localize("Europe/Paris") + pd.to_timedelta(seconds, "s"),
        "y": noisy(rng, 3).ravel(),
    }
    table = pd.DataFrame(columns, rng.integers(0, 9, 3 * N)).sample(frac=1, random_state=0)
    table.iloc[5, 0] = np.nan
    table.attrs = {"source": ["gps"]}
    return table


def by_loop(log, columns, noise="auto", **options):
    result = np.empty((len(log), len(columns)))
    for rows in log.fillna({"car": "none"}).groupby("car").indices.values():
        track = log.iloc[rows]
        own = noise if np.ndim(noise) == 0 else np.asarray(noise)[rows, None]
        result[rows] = ppha.smooth(track[columns].to_numpy(), track["time"], noise=own, **options)
    return result


@pytest.mark.parametrize(
    "options",
    [{}, {"nu": 1}, {"nu": 2, "jumps": False}, {"vector": True, "robust": True}, {"noise": 0.3}],
    ids=str,
)
def test_each_track_has_the_bits_of_the_plain_call(log, options):
    before = log.copy()
    result = log.ppha.smooth(by="car", on="time", **options)
    assert_same_bits(result[["x", "y"]].to_numpy(), by_loop(log, ["x", "y"], **options))
    assert_frame_equal(result.assign(x=0, y=0), log.assign(x=0, y=0))
    assert result.attrs == log.attrs
    result.iloc[0] = result.iloc[1]
    assert_frame_equal(log, before)


def test_keys_and_labels_may_be_levels_or_arrays(log):
    expected = log.ppha.smooth(by="car", on="time")
    assert_series_equal(log["x"].ppha.smooth(by=log["car"], on=log["time"]), expected["x"])
    keys = ["time", "car"]
    assert_frame_equal(log.set_index(keys).ppha.smooth(by="car"), expected.set_index(keys))


def test_noise_by_row_and_by_column(log, rng):
    sigma = pd.Series(rng.uniform(0.1, 1, len(log)), log.index)
    for noise in sigma, sigma.tolist(), sigma.astype("Float64"):
        result = log.ppha.smooth(by="car", on="time", noise=noise)
        assert_same_bits(result[["x", "y"]].to_numpy(), by_loop(log, ["x", "y"], sigma))
    for noise, of_y in (
        ({"y": sigma}, sigma),
        (sigma.to_frame("y"), sigma),
        (pd.Series({"y": 2}), 2),
    ):
        result = log.ppha.smooth(by="car", on="time", noise=noise)
        assert_same_bits(result[["x"]].to_numpy(), by_loop(log, ["x"]))
        assert_same_bits(result[["y"]].to_numpy(), by_loop(log, ["y"], of_y))


def test_every_kind_of_number_is_smoothed_in_its_precision(rng):
    y = (100 * noisy(rng)).round()
    kinds = {"f4": "f4", "i2": "f8", "Int64": "f8", "double[pyarrow]": "f8", "c16": "c16"}
    table = pd.DataFrame({kind: pd.Series(y).astype(kind) for kind in kinds})
    table = table.assign(decimal=list(map(Decimal, y)), flag=y > 0)
    result = table.ppha.smooth()
    for kind, dtype in (kinds | {"decimal": "f8"}).items():
        assert_same_bits(result[kind].to_numpy(), ppha.smooth(y.astype(dtype)))
    assert_series_equal(result["flag"], table["flag"])


def test_the_full_record_of_a_long_table(log):
    fit = log.ppha.smooth(by="car", on="time", full=True)
    for nu in range(3):
        assert_frame_equal(fit[nu], log.ppha.smooth(by="car", on="time", nu=nu))
    rows = (log["car"] == "b").to_numpy()
    alone = ppha.smooth(log[rows][["x", "y"]], log[rows]["time"], full=True)
    assert alone.breaks.any()
    assert fit.noise.loc["b"].to_dict() == dict(zip("xy", alone.noise, strict=True))
    assert_same_bits(fit.breaks[rows].to_numpy(), alone.breaks)
    assert_same_bits(fit.outliers[rows].to_numpy(), alone.outliers)

    together = log.ppha.smooth(by="car", on="time", full=True, vector=True)
    assert (together.noise.shape, together.breaks.shape) == ((3,), (len(log),))
    assert log[rows].ppha.smooth(on="time", full=True).noise.tolist() == alone.noise.tolist()
    assert log[rows].set_index("time")["y"].ppha.smooth(full=True).noise == alone.noise[1]


def test_a_day_as_period_goes_by_the_clock(rng):
    hours = pd.date_range("2024-03-30", periods=N, freq="h", tz="Europe/Paris")
    series = pd.Series(noisy(rng), hours)
    plain = ppha.smooth(series.to_numpy(), hours.tz_localize(None), period=np.timedelta64(1, "D"))
    assert_same_bits(series.ppha.smooth(period="1D").to_numpy(), plain)


def test_cftime_dates_give_a_derivative_per_second():
    days = xr.date_range("2000-02-20", periods=N, calendar="noleap", use_cftime=True)
    series = pd.Series(86_400.0 * np.arange(N), days)
    for data in series, xr.DataArray(series):
        np.testing.assert_allclose(data.ppha.smooth(nu=1), 1)


def test_a_table_with_no_rows(log):
    assert_frame_equal(log[:0].ppha.smooth(by="car", on="time"), log[:0])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"noise": {"z": 1}}, ValueError, "or name its columns; got 'z'"),
        ({"noise": [1, 2]}, ValueError, "one for each of the 120 rows"),
        ({"noise": {"x": pd.Series(np.ones(3 * N))}}, ValueError, "the same index"),
        ({"noise": {"x": 1}, "vector": True}, ValueError, "the same for all columns"),
        ({"noise": -1}, ValueError, "noise must be finite and not negative"),
        ({"on": "road"}, TypeError, "column 'road' must hold real numbers"),
        ({"by": ["x", "y"]}, TypeError, "must have a column of numbers"),
    ],
)
def test_what_a_table_refuses(log, options, error, message):
    with pytest.raises(error, match=message):
        log.ppha.smooth(**{"by": "car", "on": "time"} | options)


@pytest.fixture
def buoys(rng):
    attrs = {"units": "K", "long_name": "heat", "standard_name": "sea_water_temperature"}
    time = pd.date_range(START, periods=N, freq="min")
    variables = {
        "heat": (("time", "site"), noisy(rng, 3).T, attrs | {"valid_min": 0, "comment": "raw"}),
        "speed": ("time", noisy(rng).astype("f4"), {"units": "m s-1"}),
        "quality": ("time", np.arange(N) % 2, {"flag_values": [0, 1]}),
        "edges": (("time", "side"), noisy(rng, 2).T),
        "depth": ("site", [3.0, 9, 4]),
    }
    coords = {"time": ("time", time, {"bounds": "edges"}), "site": list("abc")}
    return xr.Dataset(variables, coords | {"drift": ("time", noisy(rng))}, {"title": "buoys"})


@pytest.mark.parametrize("nu", [0, 1, 2])
def test_a_dataset_has_its_numbers_smoothed(buoys, nu):
    result = buoys.ppha.smooth("time", nu=nu)
    for name in "heat", "speed":
        assert_same_bits(result[name].values, ppha.smooth(buoys[name].values, buoys.time, nu=nu))
        xr.testing.assert_identical(result[name], buoys[name].ppha.smooth("time", nu=nu))
    xr.testing.assert_identical(*(each.drop_vars(["heat", "speed"]) for each in (result, buoys)))


def test_the_attributes_of_a_derivative(buoys):
    fit = buoys.ppha.smooth("time", full=True)
    assert fit.values.heat.attrs == buoys.heat.attrs
    expected = {"comment": "raw", "long_name": "derivative of heat", "units": "K/s"}
    assert fit.first.heat.attrs == expected
    assert fit.second.speed.attrs == {"units": "(m s-1)/s^2"}
    assert fit.noise.heat.attrs == {"units": "K"}


@pytest.mark.parametrize(("step", "unit"), [("km/h", "km/h"), ("days since 2000-01-01", "day")])
def test_units_are_divided_by_those_of_the_coordinate(rng, step, unit):
    array = xr.DataArray(
        noisy(rng), {"x": ("x", range(N), {"units": step})}, attrs={"units": "m/s"}
    )
    assert pint.Unit(array.ppha.smooth(nu=2).units) == pint.Unit("m/s") / pint.Unit(unit) ** 2
    assert "units" not in array.drop_vars("x").ppha.smooth(nu=1).attrs


def test_dask_stays_lazy_and_gives_the_same_record(buoys):
    def refuse(*_, **__):
        raise AssertionError("computed")

    noise = {"heat": buoys.depth / 30}
    with dask.config.set(scheduler=refuse):
        lazy = buoys.chunk(time=7, site=2).ppha.smooth("time", full=True, noise=noise)
    eager = buoys.ppha.smooth("time", full=True, noise=noise)
    for field, expected in zip(lazy, eager, strict=True):
        assert field.heat.chunks
        xr.testing.assert_identical(field.compute(), expected)
    plain = ppha.smooth(buoys.heat.values, buoys.time, noise=buoys.depth.values / 30)
    assert_same_bits(eager.values.heat.values, plain)
    assert eager.noise.heat.dims == ("site",)


def test_a_vector_is_the_last_other_dimension(buoys):
    plain = ppha.smooth(buoys.heat.values, buoys.time, vector=True, full=True)
    fit = buoys.heat.T.ppha.smooth("time", vector=True, full=True)
    assert_same_bits(fit.values.values, plain.values.T)
    assert (fit.noise.item(), fit.breaks.dims) == (plain.noise, ("time",))


def test_what_a_dataset_refuses(buoys):
    for options, error, message in [
        ({"dim": None}, ValueError, "dim must say which"),
        ({"dim": ["time", "site"]}, ValueError, "one dimension to smooth along"),
        ({"dim": "side"}, TypeError, "must hold numbers along 'side'"),
        ({"noise": np.ones(N)}, TypeError, "noise must be a DataArray"),
        ({"noise": {"depth": 1}}, ValueError, "variables that are smoothed; got 'depth'"),
        ({"noise": buoys.depth}, ValueError, "noise must lie along .* for variable 'speed'"),
        ({"noise": {"heat": buoys.depth[::-1]}}, ValueError, "the data's labels"),
        ({"vector": True}, ValueError, "variable 'speed' must have a dimension of coordinates"),
    ]:
        with pytest.raises(error, match=message):
            buoys.ppha.smooth(**{"dim": "time"} | options)
