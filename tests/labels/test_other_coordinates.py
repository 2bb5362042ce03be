"""The xarray accessor by another coordinate than the dimension's own: model levels to pressures."""

import dask
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from xarray.testing import assert_identical

import ppha
import ppha.xarray

from ..support import assert_same_bits

LEVELS = [990, 850, 500, 300]


@pytest.fixture
def model(rng):
    """The pressure has no time, and its dimensions are in another order than the data's."""
    sigma = np.linspace(0.2, 1, 9)
    pressure = rng.uniform(900, 1050, (5, 1)) * sigma
    coords = {
        "level": ("level", np.arange(9), {"bounds": "level_bounds"}),
        "sigma": ("level", sigma),
        "x": 10 * np.arange(5),
        "pressure": (("x", "level"), pressure, {"units": "hPa"}),
        "height": (("x", "level"), 1100 - pressure),
    }
    variables = {
        "heat": (("time", "level", "x"), rng.random((2, 9, 5), "f4"), {"units": "K"}),
        "profile": ("level", 2 * sigma),
        "level_bounds": (("level", "side"), np.arange(9)[:, None] + [-0.5, 0.5]),
        "land": ("x", list("aabba")),
    }
    return xr.Dataset(variables, coords)


def to_pressure(data, levels=LEVELS, **options):
    return data.ppha.interp(pressure=levels, dim="level", **options)


@pytest.mark.parametrize("options", [{}, {"extrapolate": True}, {"right": None, "monotone": True}])
def test_each_line_has_the_bits_of_its_own_call(model, options):
    heat = to_pressure(model["heat"], **options)
    assert heat.dims == ("time", "pressure", "x")
    ends = {} if "extrapolate" in options else {"left": np.nan, "right": np.nan}
    for i in range(5):
        xp, fp = model["pressure"].values[i], model["heat"].values[..., i]
        assert_same_bits(heat.values[..., i], ppha.interp(LEVELS, xp, fp, axis=1, **ends | options))


def test_what_becomes_of_the_other_variables(model):
    before, result = model.copy(deep=True), to_pressure(model)
    assert set(result.coords) == {"pressure", "x", "height"}
    assert list(result.data_vars) == ["heat", "profile", "land"]
    assert result.indexes["pressure"].tolist() == LEVELS
    assert (result["pressure"].attrs, result["heat"].attrs) == ({"units": "hPa"}, {"units": "K"})
    surface = model["pressure"].values[:, -1:]
    above_ground = np.where(surface >= LEVELS, LEVELS, np.nan)
    np.testing.assert_allclose(result["height"], 1100 - above_ground)
    np.testing.assert_allclose(result["profile"], 2 * above_ground / surface)
    assert_identical(result["land"], model["land"])
    assert_identical(result["heat"], to_pressure(model["heat"]))
    assert_identical(result, to_pressure(model.reset_coords("pressure")))
    assert_identical(result.sel(pressure=500), to_pressure(model, 500))
    assert_identical(model, before)


@pytest.mark.parametrize("lazy", [["heat"], ["pressure"], ["heat", "pressure"]])
@pytest.mark.parametrize("chunks", [{"x": 2}, {"x": 3, "level": 4}])
def test_dask_stays_lazy(model, lazy, chunks):
    data = model.assign({name: model[name].variable.chunk(chunks) for name in lazy})
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("a task ran")):
        result = to_pressure(data)
    assert result["heat"].chunks is not None
    assert_identical(result.compute(), to_pressure(model))


def test_the_sea_floor_shortens_a_line():
    depth = ("x", "level"), [[0, 10, 30], [0, 5, np.nan], [np.nan] * 3]
    salt = xr.DataArray([[0, 1, 3], [0, 1, np.nan], [np.nan] * 3], {"depth": depth}, depth[0])
    expected = [[0.4, 2], [0.8, np.nan], [np.nan, np.nan]]
    for data in (salt, salt.chunk(x=2)):
        np.testing.assert_allclose(data.ppha.interp(depth=[4, 20], dim="level"), expected)
        strict = data.ppha.interp(depth=[4, 20], dim="level", nan_policy="raise")
        np.testing.assert_allclose(strict, expected)
    with pytest.raises(ValueError, match=r"the array must be finite.*\(0, 2\)"):
        salt.where(salt < 3).ppha.interp(depth=[4], dim="level", nan_policy="raise")


def test_pressures_with_a_unit_are_not_taken_for_plain_numbers(model):
    pascals = pint.Quantity(100 * model["pressure"].values, "Pa")
    with pytest.raises(TypeError, match=r"coordinate 'pressure' must hold a numpy.*Quantity"):
        to_pressure(model.assign_coords(pressure=(("x", "level"), pascals)))


def test_a_coordinate_of_one_dimension_takes_the_place_of_the_index(model):
    stamps = pd.date_range("2024-01-01", periods=5, freq="2h")
    result = model.assign_coords(at=("x", stamps)).ppha.interp(at="1h", dim="x")
    assert result["heat"].dims == ("time", "level", "at")
    assert result["x"].values.tolist() == list(range(0, 41, 5))
    assert "".join(result["land"].values) == "aaaabbbba"


def test_times_of_several_dimensions():
    valid = np.datetime64("2024-01-01", "ns") + np.array([[0, 2, 4], [1, 3, 5]], "m8[h]")
    runs = xr.DataArray(
        [[0, 2, 4], [1, 3, 5]], {"valid": (("run", "lead"), valid)}, ("run", "lead")
    )
    assert runs.ppha.interp(valid="2024-01-01 02:30", dim="lead").values.tolist() == [2.5, 2.5]
    with pytest.raises(ValueError, match="no frequency"):
        runs.ppha.interp(valid="h", dim="lead")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d: d.ppha.interp(pressure=[500]), "'pressure' is not among the dimensions"),
        (lambda d: d.ppha.interp(pressure=[500], dim="z"), "'z' is not among the dimensions"),
        (lambda d: d.ppha.interp(pressure=[500], dim="time"), "lies along 'time'"),
        (lambda d: d.ppha.interp(p=[500], dim="level"), "lies along 'level'"),
        (lambda d: d.ppha.interp(pressure=[500], x=[5], dim="level"), "only one coordinate"),
        (lambda d: to_pressure(d, None), "give labels"),
        (lambda d: to_pressure(d.assign(soil=("level", list("abcdefghi")))), "'soil' must hold"),
        (lambda d: to_pressure(d.assign(u=(("level", "edge"), np.ones((9, 6))))), "'u'.*grid"),
        (lambda d: to_pressure(d.assign_coords(pressure=d["heat"].variable)), "rise or fall"),
    ],
)
def test_bad_arguments(model, call, message):
    with pytest.raises(ValueError, match=message):
        call(model)
