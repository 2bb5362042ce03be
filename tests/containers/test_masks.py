"""A mask is honoured or refused, whatever carries it and wherever it is passed."""

import collections
import itertools

import dask.array as da
import netCDF4
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr
from astropy import units
from astropy.nddata import CCDData
from astropy.table import MaskedColumn
from astropy.utils.masked import Masked

import ppha
from ppha import analysis, reference

from ..support import assert_same_bits

GAPPY = np.ma.masked_equal([[10.0, 1], [11, 2], [-999, 3], [13, 4], [14, 5]], -999)
WHOLE = np.ma.array(np.arange(16.0).reshape(8, 2) ** 2, mask=False)
CALLS = {
    "refine": lambda x, **options: ppha.refine(x, 2, **options),
    "interp": lambda x, **options: ppha.interp([0.5, 1.5, 2, 3.5, 4], range(5), x, **options),
    "resize": lambda x, **options: ppha.resize(x, 13, **options),
}
calls = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


class Rows:
    """A sequence to numpy, but not to isinstance."""

    def __init__(self, x):
        self._x = x

    def __len__(self):
        return len(self._x)

    def __getitem__(self, i):
        return self._x[i]


@pytest.fixture
def in_netcdf(tmp_path):
    names, files = (tmp_path / f"{i}.nc" for i in itertools.count()), []

    def store(x, opener=netCDF4.Dataset, always_mask=True):
        dtype, dims = {"b": "i1", "i": "i4", "f": "f8"}[x.dtype.kind], "xy"[: x.ndim]
        with netCDF4.Dataset(name := next(names), "w", format="NETCDF4_CLASSIC") as file:
            for dim, n in zip(dims, (None, *x.shape[1:]), strict=True):
                file.createDimension(dim, n)
            file.createVariable("v", dtype, tuple(dims), fill_value=-99)[:] = x
        files.append(opener([name] if opener is netCDF4.MFDataset else name))
        files[-1]["v"].set_always_mask(always_mask)
        return files[-1]["v"]

    yield store
    for file in files:
        file.close()


CARRIERS = {
    "astropy": lambda x, _: Masked(x.data, x.mask),
    "astropy quantity": lambda x, _: Masked(x.data * units.one, x.mask),
    "astropy column": lambda x, _: MaskedColumn(x.data, mask=x.mask),
    "astropy image": lambda x, _: CCDData(x.data, mask=x.mask, unit="adu"),
    "netCDF": lambda x, store: store(x),
    "netCDF, masked only if need be": lambda x, store: store(x, always_mask=False),
    "netCDF in several files": lambda x, store: store(x, netCDF4.MFDataset),
    "list": lambda x, _: list(x),
    "two lists deep": lambda x, _: [tuple(row) if np.ndim(row) else row for row in x],
    "list of astropy": lambda x, _: list(Masked(x.data, x.mask)),
    "deque": lambda x, _: collections.deque(x),
    "dask": lambda x, _: da.from_array(x, 2),
    "dask of astropy": lambda x, _: da.from_array(Masked(x.data, x.mask), 2, name=False),
    "dask of netCDF": lambda x, store: da.from_array(store(x), 2, lock=True, name=False),
    "xarray of dask": lambda x, _: xr.DataArray(
        da.from_array(x.data, 2).map_blocks(
            lambda chunk, mask: np.ma.array(chunk, mask=mask), da.from_array(x.mask, 2), meta=x.data
        )
    ),
}


@pytest.fixture(params=CARRIERS)
def carry(request, in_netcdf):
    return lambda x: CARRIERS[request.param](x, in_netcdf)


def computed(x):
    return x.compute(scheduler="sync") if isinstance(x, da.Array) else x


@calls
@pytest.mark.parametrize("x", [GAPPY, GAPPY[:, 0]], ids=["2-d", "1-d"])
def test_samples_are_split_at_the_mask(carry, call, x):
    result = computed(call(carry(x)))
    assert_same_bits(result, call(x))
    assert result.mask.any()
    assert result.min() > 0


def test_the_value_under_the_mask_leaves_no_trace():
    expected = [9.75, 10.25, 10.75, 11.25, None, None, 12.75, 13.25, 13.75, 14.25]
    assert ppha.refine(Masked(GAPPY.data, GAPPY.mask)[:, 0]).tolist() == expected
    assert ppha.refine([[GAPPY[:, 0]]], axis=2).tolist() == [[expected]]
    assert ppha.refine(Rows(GAPPY))[:, 0].tolist() == expected


@pytest.mark.parametrize("mode", ["wrap", "valid"])
def test_a_mask_that_hides_nothing_changes_nothing(carry, mode):
    result = computed(ppha.refine(carry(WHOLE), mode=mode))
    assert not np.ma.is_masked(result)
    assert_same_bits(np.asarray(result), ppha.refine(WHOLE.data, mode=mode))
    assert_same_bits(ppha.refine_curve(carry(WHOLE)), ppha.refine_curve(WHOLE.data))
    assert ppha.interp(2, carry(WHOLE[:, 0]), range(8)) == ppha.interp(
        2, WHOLE.data[:, 0], range(8)
    )


def test_a_masked_position_gives_a_masked_value(carry):
    result = computed(ppha.interp(carry(GAPPY[:, 0]), [0, 20], [0, 40]))
    assert result.tolist() == [20, 22, None, 26, 28]


SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
LINE, COUNTS = GAPPY[:, 0], np.ma.array([0, 2, 4], mask=[0, 1, 0])
REFUSALS = {
    "chunk": (GAPPY, lambda x: ppha.Stream().push(x)),
    "points": (GAPPY, ppha.refine_curve),
    "points of many": (GAPPY, lambda x: ppha.refine_curves(x, [0, 5])),
    "offsets": (COUNTS, lambda x: ppha.refine_curves(SQUARE, x)),
    "corners": (COUNTS[:2], lambda x: ppha.refine_curve(SQUARE, corners=x)),
    "closed": (COUNTS[:2] > 0, lambda x: ppha.refine_curves(SQUARE, [0, 2, 4], closed=x)),
    "xp": (LINE, lambda x: ppha.interp(1, x, range(5))),
    "x of reference.refine": (GAPPY, reference.refine),
    "x of reference.interp": (LINE, lambda x: reference.interp(x, [0, 1], [0, 1])),
    "xp of reference.interp": (LINE, lambda x: reference.interp(1, x, range(5))),
    "fp": (GAPPY, lambda x: reference.interp(1, range(5), x)),
    "x of overshoot": (LINE, analysis.overshoot),
    "x of regularity": (LINE, analysis.regularity),
    "function's result": (LINE, lambda x: analysis.approximation_order(lambda _: x)),
    "sizes": (COUNTS + 8, lambda x: analysis.approximation_order(np.exp, sizes=x)),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_a_mask_is_refused_where_it_has_no_meaning(carry, case):
    x, call = REFUSALS[case]
    with pytest.raises(ValueError, match=f"^{case.split(' of ')[0]} must have no .*masked value"):
        call(carry(x))


def test_valid_refuses_a_mask_before_it_writes(carry):
    x, out = carry(np.ma.masked_equal(WHOLE, 196)), np.zeros((10, 2))
    with pytest.raises(ValueError, match="masked array"):
        computed(ppha.refine(x, mode="valid", out=None if isinstance(x, da.Array) else out))
    assert not out.any()


@pytest.mark.parametrize("hidden", [np.ma.masked, np.ma.array(1, mask=True), Masked(1, True)])
@pytest.mark.parametrize(
    "call",
    [
        lambda n: ppha.refine([1, 2], n),
        lambda n: ppha.refine([[1, 2]], axis=n),
        lambda n: ppha.resize([1, 2], n),
        lambda n: ppha.positions(3, step=n),
        lambda n: ppha.interp(0, [0, 0.5], [1, 2], period=n),
        lambda n: ppha.interp(0, [0, 0.5], [1, 2], max_gap=n),
        lambda n: ppha.refine_curve(SQUARE, closed=n > 0),
    ],
)
def test_a_masked_option_is_refused(call, hidden):
    with pytest.raises(TypeError, match="must be"):
        call(hidden)


@calls
@pytest.mark.parametrize("kind", [np.ma.array, Masked])
def test_out_takes_the_mask(call, kind):
    expected = call(GAPPY)
    out = kind(np.zeros(expected.shape), mask=np.ones(expected.shape, bool))
    assert call(GAPPY, out=out) is out
    assert_same_bits(np.ma.array(np.asarray(out), mask=out.mask), expected)
    assert not call(GAPPY.data, out=out).mask.any()

    plain = np.zeros(expected.shape)
    assert_same_bits(call(GAPPY, out=plain), expected)
    assert_same_bits(plain, expected.filled(np.nan))


def test_out_must_not_share_the_mask_of_the_samples():
    x = GAPPY.copy()
    with pytest.raises(ValueError, match="out must not overlap fp"):
        CALLS["interp"](x, out=np.ma.array(np.zeros(x.shape), mask=x.mask))


@calls
@pytest.mark.parametrize("dtype", ["f4", "i2"])
@pytest.mark.parametrize("lazy", [False, True])
def test_the_fill_value_is_kept(call, dtype, lazy):
    x = np.ma.array(GAPPY, dtype=dtype, fill_value=-9)
    assert computed(call(da.from_array(x, ((1, 3, 1), 2)) if lazy else x)).fill_value == -9


@calls
def test_the_fill_value_of_a_netcdf_variable_is_kept(call, in_netcdf):
    assert call(in_netcdf(GAPPY)).fill_value == -99


@calls
@pytest.mark.parametrize("backend", ["numpy_nullable", "pyarrow"])
def test_a_missing_number_in_pandas_or_arrow_is_nan(call, backend):
    plain = GAPPY.filled(np.nan)
    frame = pd.DataFrame(plain).convert_dtypes(dtype_backend=backend)
    assert_same_bits(call(frame), call(plain))
    for column in (frame[0], frame[0].array, pd.Index(frame[0]), pa.array(frame[0])):
        assert_same_bits(call(column), call(plain[:, 0]))
    flags = (frame[0] > 10).to_frame()
    assert_same_bits(call(flags), call(np.array([[0], [1], [np.nan], [1], [1]])))
    assert_same_bits(call(frame.astype("Float32")), call(plain.astype("f4")))
    with pytest.raises(TypeError, match="its column 'site' has dtype"):
        call(frame.assign(site="a"))


def test_a_label_called_mask_is_not_one():
    for x in (xr.DataArray([1, 2], {"mask": [1, 1]}), pd.Series([1, 2], ["mask", "other"])):
        assert_same_bits(ppha.refine(x), ppha.refine([1, 2]))


def test_a_list_of_time_stamps_as_positions():
    hours = pd.date_range("2024-01-01", periods=5, freq="h", tz="Europe/Paris")
    assert ppha.interp(list(hours[1::2]), list(hours[::2]), [0, 2, 4]).tolist() == [1, 3]
