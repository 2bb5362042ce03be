"""The xarray accessor. The rules about labels are tested on pandas."""

import cftime
import dask
import dask.array as da
import netCDF4
import numpy as np
import pandas as pd
import pytest
import rasterio
import rioxarray
import xarray as xr
from xarray.testing import assert_allclose, assert_identical

import ppha
import ppha.xarray
from specimens.options import MODES

from ..support import assert_same_bits, rough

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
        {"lat": ("lat", [15, 42.5])},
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
        ({"_Unsigned": "true"}, ValueError, "_Unsigned=true.*decode_cf"),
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
        (lambda d: d.ppha.interp(kind="cubic"), ValueError, "'kind' is not among"),
        (lambda d: d.ppha.interp("5min"), TypeError, "coords must map"),
        (lambda d: d.ppha.interp(time="5min", dim="lat"), ValueError, "lies along 'lat'"),
        (lambda d: d.ppha.interp({"lat": [9]}, time="h"), ValueError, "only one of"),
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


@pytest.mark.parametrize("lazy", [False, True])
def test_text_and_flags_take_the_nearest_sample(ocean, lazy):
    codes = np.arange(12, dtype="i1").reshape(2, 6) ** 2
    ocean["kind"] = ("site", "lat"), codes, {"flag_values": codes.ravel()}
    ocean["raw"] = "lat", codes[0], {"flag_masks": [1, 2], "_FillValue": -1}
    ocean.coords["sea"] = "lat", list("abcdef")
    data = ocean.chunk(lat=4) if lazy else ocean
    names = ["kind", "raw", "sea"]

    inside = data.ppha.interp(lat=[55, 12])
    assert all(inside[name].dtype == ocean[name].dtype for name in names)
    assert all(isinstance(inside[name].data, da.Array) == lazy for name in names)
    assert inside["kind"].values.tolist() == [[1, 25], [49, 121]]
    assert inside["sea"].values.tolist() == ["b", "f"]

    outside = data.ppha.interp(lat=[55, 99])
    np.testing.assert_array_equal(outside["kind"], [[1, np.nan], [49, np.nan]])
    assert_same_bits(outside["raw"].values, np.array([1, -1], "i1"))
    assert outside["sea"].isnull().values.tolist() == [False, True]

    assert_same_bits(data.ppha.refine(dim="lat")["kind"].values, codes.repeat(2, 1))
    assert_identical(data.ppha.interp(dim="lat")[names], ocean[names])


def test_saved_flags_keep_their_codes(tmp_path):
    flags = xr.DataArray([1, np.nan, 4], {"x": [0, 1, 2]}, name="q", attrs={"flag_values": [1, 4]})
    flags.encoding = {"dtype": "i1", "_FillValue": -9}
    flags.ppha.interp(x=[0.2, 1.2, 1.7, 3]).to_netcdf(tmp_path / "a.nc", engine="netcdf4")
    with netCDF4.Dataset(tmp_path / "a.nc") as raw:
        assert (raw["q"].dtype, raw["q"][:].tolist()) == ("i1", [1, None, 4, None])


def test_missing_flags_spoil_neither_the_input_nor_long_masks():
    flags = xr.DataArray([1.0, 2, 4], dims="x", attrs={"flag_masks": [1, 2, 4]}).chunk()
    assert flags.ppha.interp(x=[0, 1, 9]).count() == 2
    assert flags.count() == 3
    long = flags.copy(data=2**60 + np.arange(3))
    assert long.ppha.interp(x=[1, 9]).values.tolist()[0] == 2**60 + 1


def test_lazy_ids_are_not_rounded():
    ids = xr.DataArray(2**53 + np.array([1, 3, 5]), dims="x")
    assert_same_bits(ids.chunk().ppha.interp().values, ids.values)


def test_limits_of_the_old_packing_and_grid_mask_nothing(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as raw:
        raw.createDimension("x", 3)
        for name, values in {"x": [0, 2, 4], "v": [100, -106, -56]}.items():
            raw.createVariable(name, "i1", "x")[:] = values
        raw["v"].setncatts({"_Unsigned": "true", "valid_range": np.array([0, -6], "i1")})
        raw["x"].setncatts({"valid_min": np.int8(0), "valid_max": np.int8(4), "step": 2})
    with xr.open_dataset(tmp_path / "a.nc") as source:
        source.ppha.refine().to_netcdf(tmp_path / "b.nc", engine="netcdf4")
    with netCDF4.Dataset(tmp_path / "b.nc") as saved:
        assert saved["v"][:].tolist() == [87.5, 112.5, 137.5, 162.5, 187.5, 212.5]
        assert saved["x"][:].tolist() == [-0.5, 0.5, 1.5, 2.5, 3.5, 4.5]
        assert "step" not in saved["x"].ncattrs()


@pytest.mark.parametrize(
    ("call", "transform"),
    [
        (lambda d: d.ppha.refine(dim=("y", "x"), nan_policy="split"), (15, 0, 600, 0, -15, 900)),
        (lambda d: d.ppha.refine(dim="x", scheme="pph"), (15, 0, 607.5, 0, -30, 900)),
        (lambda d: d.ppha.interp(x=[625, 635, 645]), (10, 0, 620, 0, -30, 900)),
        (lambda d: d.ppha.interp(band=[1]), (30, 0, 600, 0, -30, 900)),
    ],
)
def test_a_saved_raster_lies_where_it_should(call, transform, tmp_path):
    old = rasterio.Affine(30, 0, 600, 0, -30, 900)
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 5, 4, 1, 32631, old, "int16", -1) as file:
        file.write(np.arange(-1, 19, dtype="i2").reshape(1, 4, 5))
        file.update_tags(1, STATISTICS_MAXIMUM=18)
    with rioxarray.open_rasterio(tmp_path / "a.tif", masked=True) as source:
        for data in (source, source.to_dataset(name="z")):
            fine = call(data).squeeze("band")
            fine.rio.to_raster(tmp_path / "b.tif", recalc_transform=False)
            with rasterio.open(tmp_path / "b.tif") as saved:
                assert (saved.transform[:6], saved.crs) == (transform, source.rio.crs)
                assert saved.read_masks(1)[0, 0] == 0
                assert "STATISTICS_MAXIMUM" not in saved.tags() | saved.tags(1)
        call(source).squeeze("band").rename("z").to_netcdf(tmp_path / "b.nc", engine="netcdf4")
        with rasterio.open(f"netcdf:{tmp_path / 'b.nc'}:z") as saved:
            assert saved.transform[:6] == transform
        assert (source.rio.transform(), source["x"].attrs) == (old, {})


def test_only_a_transform_of_pixels_is_dropped():
    data = xr.DataArray([1, 2], dims="x", attrs={"transform": "log10", "res": (30, 30)})
    assert data.ppha.refine().attrs == {"transform": "log10"}


def on_calendar(calendar, frequency, periods, start="2000-01-01"):
    time = xr.date_range(start, periods=periods, freq=frequency, calendar=calendar, use_cftime=True)
    return xr.DataArray(days(time), {"time": time}, name="days")


def days(time):
    return cftime.date2num(np.asarray(time), "days since 2000-01-01").astype(float)


@pytest.mark.parametrize("calendar", ["360_day", "noleap", "julian", "standard"])
@pytest.mark.parametrize("frequency", ["D", "7h", "5D", "2MS", "QS-FEB"])
def test_cftime_at_a_frequency(calendar, frequency):
    data = on_calendar(calendar, "MS", 9, "0850-01-01 12:00:00")
    time, labels = data.indexes["time"], data.resample(time=frequency).first().indexes["time"]
    fine = data.ppha.interp(time=frequency)
    assert list(fine.indexes["time"]) == [each for each in labels if time[0] <= each <= time[-1]]
    assert fine["time"].dt.calendar == calendar
    np.testing.assert_allclose(fine, days(fine["time"]), 1e-14)


def test_cftime_refined_filled_and_at_labels(tmp_path):
    data = on_calendar("360_day", "MS", 4)
    fine = data.ppha.refine()
    assert fine["time"].values[3] == cftime.Datetime360Day(2000, 2, 8, 12)
    np.testing.assert_array_equal(fine, days(fine["time"]))
    fine.to_netcdf(tmp_path / "a.nc", engine="netcdf4")
    assert_identical(xr.load_dataarray(tmp_path / "a.nc"), fine)

    date = cftime.Datetime360Day(2000, 2, 30)
    for labels in ("2000-02-30", ["2000-02-30"], date, [date], xr.DataArray([date], dims="time")):
        assert data.ppha.interp(time=labels).item() == 59
    assert data.ppha.interp(time=[]).size == 0
    assert data.to_series().ppha.interp("D")[date] == 59
    assert_identical(data.where(data != 30).ppha.interp(max_gap="60D"), data)
    assert data.where(data != 30).ppha.interp(max_gap="59D").count() == 3

    with pytest.raises(ValueError, match=r"evenly.*2000-02-01 00:00:00 to 2000-03-01"):
        on_calendar("noleap", "MS", 4).ppha.refine()
    for other in (cftime.DatetimeNoLeap(2000, 2, 1), np.datetime64("2000-02-01"), 3):
        with pytest.raises(TypeError, match="must be cftime dates of the 360_day calendar"):
            data.ppha.interp(time=[other])
