"""The xarray accessor. The rules about labels are tested on pandas."""

import dask
import dask.array as da
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from xarray.testing import assert_allclose, assert_identical

import ppha
import ppha.xarray

from .support import MODES, assert_same_bits, rough

CALLS = {
    "refine": lambda data: data.ppha.refine(2, dim=("time", "lat")),
    "interp": lambda data: data.ppha.interp(time="25min", lat=[55, 41.5, 99]),
    "fill": lambda data: data.ppha.interp(dim="time"),
}
calls = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@pytest.fixture
def ocean(rng):
    lat = np.arange(60.0, 0, -10)
    time = pd.date_range("2024-01-01", periods=7, freq="h")
    coords = {
        "time": time,
        "lat": ("lat", lat, {"units": "degrees_north"}),
        "site": ["a", "b"],
        "km": ("lat", 111 * lat, {"units": "km"}),
        "issued": ("time", time + pd.Timedelta("30min")),
        "height": 2.0,
    }
    variables = {
        "heat": (("time", "lat", "site"), rough(rng, (7, 6, 2), "f4"), {"units": "K"}),
        "owner": ("site", ["x", "y"]),
        "count": ("lat", np.arange(6)),
    }
    return xr.Dataset(variables, coords, {"title": "sea"})


def test_refine_a_falling_latitude_a_time_and_their_auxiliary_coordinates(ocean):
    fine = CALLS["refine"](ocean)
    assert_same_bits(fine["heat"].values, ppha.refine(ocean["heat"].values, 2, axis=(0, 1)))
    assert_same_bits(fine["count"].values, ppha.positions(6, 2))
    assert_same_bits(fine["lat"].values, ppha.positions(6, 2, start=60, step=-10))
    stamps = pd.date_range("2023-12-31 23:37:30", periods=28, freq="15min")
    assert fine.indexes["time"].tolist() == stamps.tolist()
    assert ((fine["issued"] - fine["time"]) == np.timedelta64(30, "m")).all()
    np.testing.assert_allclose(fine["km"], 111 * fine["lat"])


def test_interp_agrees_with_xarray_on_a_plane(ocean):
    plane = ocean["time"].dt.hour * 3.0 + ocean["lat"]
    for labels in (
        {"lat": [15, 70, 42.5], "time": pd.date_range("2024-01-01", periods=9, freq="50min")},
        {"lat": 15},
        {"lat": xr.DataArray(15.0)},
        {"lat": ocean["lat"][1:3]},
        {"time": np.datetime64("2024-01-01T02:30"), "lat": [20]},
    ):
        expected = plane.drop_vars("issued").interp(labels)
        assert_allclose(plane.ppha.interp(labels).drop_vars("issued"), expected)
        assert_identical(plane.ppha.interp(**labels), plane.ppha.interp(labels))
    assert plane.ppha.interp(time="2024-01-01T02:30", lat=15).item() == 22.5


@calls
def test_names_attributes_and_other_variables_are_kept(ocean, call):
    before, fine = ocean.copy(deep=True), call(ocean)
    assert list(fine.data_vars) == list(ocean.data_vars)
    assert set(fine.coords) == set(ocean.coords)
    assert set(fine.xindexes) == set(ocean.xindexes)
    assert fine.attrs == ocean.attrs
    assert all(fine[name].attrs == ocean[name].attrs for name in ocean.variables)
    assert_identical(fine["owner"], ocean["owner"])
    assert_identical(call(ocean["heat"]), fine["heat"])
    fine["heat"][:] = 0
    for each in (fine, *fine.variables.values()):
        each.attrs["note"] = "changed"
    assert_identical(ocean, before)


@calls
def test_dask_stays_lazy(ocean, call):
    ocean["heat"][3, 2, 0] = np.nan
    lazy = ocean.chunk(time=3, lat=4)
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("a task ran")):
        fine, heat = call(lazy), call(lazy["heat"])
    assert all(isinstance(fine[name].data, da.Array) for name in ("heat", "km", "issued"))
    assert_identical(fine.compute(), call(ocean))
    assert_identical(heat.compute(), call(ocean["heat"]))


@pytest.mark.parametrize("scheme", ["monotone", "pph"])
@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("lazy", [False, True])
def test_the_mode_does_not_bend_a_coordinate(ocean, mode, scheme, lazy):
    data = ocean.chunk(lat=2) if lazy else ocean
    fine = data.ppha.refine(2, "lat", mode=mode, scheme=scheme)
    np.testing.assert_allclose(fine["km"], 111 * fine["lat"], atol=1e-9)


def test_the_end_values_and_the_period_do_not_invent_a_coordinate(ocean):
    for options in ({"left": 0}, {"left": None}, {"period": 60}):
        fine = ocean.ppha.interp(lat=[5, 15], **options)
        assert fine["count"].notnull().all()
        np.testing.assert_allclose(fine["km"], [np.nan, 111 * 15])


def test_a_dimension_with_no_coordinate():
    data = xr.DataArray([0, np.nan, 4, 6], dims="x")
    assert_identical(data.ppha.interp(), xr.DataArray([0.0, 2, 4, 6], dims="x"))
    assert_identical(data[2:].ppha.refine(), xr.DataArray([3.5, 4.5, 5.5, 6.5], dims="x"))
    assert_identical(data[2:].ppha.interp(x=[0.5]), xr.DataArray([5.0], {"x": [0.5]}))


def test_float32_longitudes():
    lon = (-179.995 + 0.01 * np.arange(36_000)).astype("f4")
    fine = xr.DataArray(np.ones(36_000), {"lon": lon}).ppha.refine(2, mode="wrap")
    assert fine["lon"].values[-1] == pytest.approx(179.99875, abs=1e-12)


def test_a_time_zone_and_an_unsorted_coordinate():
    time = pd.date_range("2024-03-31", periods=4, freq="h", tz="Europe/Paris")
    data = xr.DataArray(np.arange(4.0), {"time": time})
    for fine in (data.ppha.refine(), data[[2, 0, 3, 1]].ppha.interp(time="30min")):
        index = fine.indexes["time"]
        assert index.tz == time.tz
        np.testing.assert_allclose(fine, (index - time[0]) / pd.Timedelta("1h"))
    assert data.ppha.interp(time=data["time"][1:3]).values.tolist() == [1, 2]
    assert data.ppha.interp(time=time[1]).item() == 1


def test_a_stacked_dimension_passes_through_but_is_not_refined(ocean):
    stacked = ocean["heat"].stack(cell=["lat", "site"])
    expected = ocean["heat"].ppha.refine(dim="time").stack(cell=["lat", "site"])
    assert_identical(stacked.ppha.refine(dim="time"), expected)
    with pytest.raises(TypeError, match=r"coordinate 'cell'.*MultiIndex"):
        stacked.ppha.refine(dim="cell")


@calls
def test_a_saved_result_is_not_packed_or_stamped_as_its_source_was(ocean, call, tmp_path):
    ocean["heat"].attrs |= {"valid_range": [0, 1], "actual_range": [0, 9]}
    packing = {"dtype": "i1", "scale_factor": 0.5, "_FillValue": -99, "chunksizes": (7, 6, 2)}
    encoding = {"heat": packing, "time": {"units": "hours since 2024-01-01", "dtype": "i4"}}
    ocean.to_netcdf(tmp_path / "a.nc", engine="netcdf4", encoding=encoding, unlimited_dims=["time"])
    with xr.open_dataset(tmp_path / "a.nc") as source:
        fine, heat = call(source), call(source["heat"])
        fine.to_netcdf(tmp_path / "b.nc", engine="netcdf4")
    assert heat.encoding == {}
    with xr.open_dataset(tmp_path / "b.nc") as saved:
        assert_identical(saved.load(), fine)
        assert saved.encoding["unlimited_dims"] == {"time"}
    with netCDF4.Dataset(tmp_path / "b.nc") as raw:
        np.testing.assert_array_equal(raw["heat"][:].filled(np.nan), fine["heat"])


def test_the_bounds_of_the_old_cells_are_dropped(ocean):
    ocean["lat_bounds"] = ocean["lat"].variable + xr.Variable("side", [5, -5])
    ocean["lat"].attrs["bounds"] = "lat_bounds"
    ocean["heat"].encoding["grid_mapping"] = "crs"
    for data in (ocean, ocean.set_coords("lat_bounds")):
        fine = data.ppha.refine(dim="lat")
        assert "lat_bounds" not in fine.variables
        assert fine["lat"].attrs == {"units": "degrees_north"}
        assert data["heat"].ppha.refine(dim="lat").encoding == {"grid_mapping": "crs"}
        for kept in (data.ppha.refine(dim="time"), data.ppha.interp(dim="lat")):
            assert_identical(kept["lat_bounds"], data["lat_bounds"])


@pytest.mark.parametrize("lazy", [False, True])
def test_raise_names_the_variable_and_spares_the_nan_outside(ocean, lazy):
    def interp(data):
        data = data.chunk(lat=2) if lazy else data
        return data.ppha.interp(lat=[0, 15], time="30min", nan_policy="raise").compute()

    assert interp(ocean)["heat"].isnull().all(["time", "site"]).values.tolist() == [True, False]
    ocean["heat"][1, 4, 0] = np.inf
    with pytest.raises(ValueError, match=r"variable 'heat' must be finite.*\(1, 4, 0\)"):
        interp(ocean)


@pytest.mark.parametrize(
    ("attrs", "error", "message"),
    [
        ({"_FillValue": -999}, ValueError, "_FillValue=-999.*decode_cf"),
        ({"missing_value": [-9, -8]}, ValueError, "missing_value"),
        ({"flag_meanings": "land sea"}, TypeError, "holds flags"),
    ],
)
def test_codes_are_not_taken_for_numbers(ocean, attrs, error, message):
    ocean["heat"].attrs["_FillValue"] = np.nan
    ocean["count"].attrs |= attrs
    with pytest.raises(error, match=f"variable 'count'.*{message}"):
        ocean.ppha.refine(dim="lat")


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda d: d.ppha.refine(), ValueError, "dim must say which"),
        (lambda d: d.ppha.interp(), ValueError, "dim must say which"),
        (lambda d: d.ppha.refine(dim="km"), ValueError, "'km' is not among the dimensions"),
        (lambda d: d.ppha.refine(dim=["lat", "lat"]), ValueError, "none twice"),
        (lambda d: d.ppha.refine(dim="site"), TypeError, "coordinate 'site' must hold"),
        (lambda d: d.ppha.refine(-1, "lat"), ValueError, "levels must be at least 0"),
        (lambda d: d.isel(lat=[0, 1, 3]).ppha.refine(dim="lat"), ValueError, "'lat'.*interp"),
        (lambda d: d.drop_vars("site").ppha.refine(dim="site"), TypeError, "variable 'owner'"),
        (
            lambda d: d.assign_coords(sea=("lat", list("abcdef"))).ppha.interp(lat=[15]),
            TypeError,
            "coordinate 'sea' must hold numbers",
        ),
        (
            lambda d: d.convert_calendar("noleap").ppha.interp(time="5min"),
            TypeError,
            "CFTimeIndex.*convert_calendar",
        ),
        (lambda d: d.ppha.interp(method="cubic"), ValueError, "'method' is not among"),
        (lambda d: d.ppha.interp("5min"), TypeError, "coords must map"),
        (lambda d: d.ppha.interp(time="5min", dim="lat"), ValueError, "only one of"),
        (lambda d: d.ppha.interp(time="h", lat=[9], max_gap=2), ValueError, "one dimension"),
        (lambda d: d.ppha.interp(lat=xr.DataArray([9], dims="z")), ValueError, "pointwise"),
        (lambda d: d.ppha.interp(lat=np.ma.masked), ValueError, "no masked values"),
        (lambda d: d.rename(lat="period").ppha.interp(period=3), ValueError, "in coords"),
    ],
)
def test_bad_arguments(ocean, call, error, message):
    with pytest.raises(error, match=message):
        call(ocean)


def test_a_file_may_prefer_chunks_of_several_sizes(rng, tmp_path):
    x = rng.random(10)
    xr.DataArray(x, dims="x").to_netcdf(tmp_path / "a.nc", engine="netcdf4")
    with xr.open_dataarray(tmp_path / "a.nc") as stored:
        stored.encoding["preferred_chunks"] = {"x": (6, 4)}
        assert_same_bits(ppha.refine(stored), ppha.refine(x))
