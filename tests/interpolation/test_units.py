"""Positions that carry a unit, from each library that makes them."""

import astropy.units
import dask.array as da
import numpy as np
import pint
import pytest
import xarray as xr
from astropy.table import MaskedColumn
from numpy.testing import assert_allclose

import ppha
import ppha.reference

PINT = pint.UnitRegistry().Quantity
FP = [0, 8, 16]


@pytest.fixture(params=[astropy.units.Quantity, PINT], ids=["astropy", "pint"])
def quantity(request):
    return request.param


@pytest.mark.filterwarnings("error::pint.UnitStrippedWarning")
def test_x_is_converted_to_the_unit_of_xp(quantity):
    xp = quantity([0, 1, 2], "h")
    mixed = [0, quantity(1, "h"), quantity(120, "min")]
    # An old xarray strips astropy's unit.
    wrap = xr.DataArray if hasattr(xr.DataArray(xp).data, "to") else lambda each: each
    for known in (xp, mixed, wrap(xp)):
        assert ppha.interp(quantity(30, "min"), known, FP) == pytest.approx(4)
    assert ppha.reference.interp(quantity(30, "min"), xp, FP) == pytest.approx(4)
    for x in ([[quantity(30, "min"), quantity(5400, "s")]], quantity([[30, 90]], "min")):
        assert_allclose(ppha.interp(x, xp, FP), [[4, 12]])
    assert_allclose(ppha.interp(wrap(quantity([30], "min")), xp, FP), [4])


@pytest.mark.filterwarnings("ignore:.*but x has no unit")
@pytest.mark.parametrize("container", [np.array, da.from_array])
def test_distances_are_converted_to_the_unit_of_xp(quantity, container):
    x, xp = container([0.5, 4.5]), quantity([0, 1, 3], "h")
    expected = ppha.interp([0.5, 4.5], [0, 1, 3], FP, period=4)
    assert_allclose(ppha.interp(x, xp, FP, period=quantity(240, "min")), expected)
    gaps = ppha.interp(container([0.5, 2]), xp, FP, max_gap=quantity(90, "min"))
    assert_allclose(gaps, [4, np.nan])


@pytest.mark.filterwarnings("ignore::pint.UnitStrippedWarning")  # the result has no unit
@pytest.mark.parametrize("container", [np.array, da.from_array])
def test_end_values_are_converted_to_the_unit_of_fp(quantity, container):
    ends = {"left": quantity(3, "km"), "right": quantity(50, "cm")}
    result = ppha.interp(container([-1, 3]), [0, 1, 2], quantity(FP, "m"), **ends)
    assert_allclose(result, [3000, 0.5])
    with pytest.raises(ValueError, match=r"left must convert to .* fp"):
        ppha.interp(container([-1]), [0, 1, 2], quantity(FP, "s"), **ends)


@pytest.mark.filterwarnings("ignore::pint.UnitStrippedWarning")
@pytest.mark.parametrize("plain", [list, np.array])
def test_a_unit_on_one_side_is_dropped_with_a_warning(quantity, plain):
    xp = plain([0, 1, 2])
    with pytest.warns(UserWarning, match="x is in min.*, but xp has no unit") as caught:
        assert ppha.interp(quantity(0.5, "min"), xp, FP) == 4
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="xp is in h.*, but x has no unit"):
        assert ppha.interp(plain([0.5]), quantity(xp, "h"), FP) == 4
    with pytest.warns(UserWarning, match="left is in k.*, but fp has no unit"):
        assert ppha.interp(-1, xp, FP, left=quantity(3, "km")) == 3


@pytest.mark.filterwarnings("error:.*has no unit", "ignore::pint.UnitStrippedWarning")
def test_a_plain_distance_or_a_pure_number_needs_no_warning(quantity):
    assert ppha.interp(quantity(30, "min"), quantity([0, 1, 2], "h"), FP, max_gap=1) == 4
    assert ppha.interp(quantity(0.5, ""), [0, 1, 2], FP) == 4


@pytest.mark.parametrize(
    ("quantity", "unit", "size", "size_unit"),
    [
        (astropy.units.Quantity, "dex(m)", 2, "dex(km)"),
        (astropy.units.Quantity, "dex(m)", 2, "dex"),
        (astropy.units.Quantity, "dex(m)", 5, "mag"),
        (astropy.units.Quantity, "mag(AB)", 2, "mag"),
        (PINT, "dBm", 2, "dBW"),
        (PINT, "dBm", 2, "dB"),
    ],
)
def test_a_distance_on_a_logarithmic_scale_is_a_ratio(quantity, unit, size, size_unit):
    def logarithmic(values, unit):
        return PINT(values, unit) if quantity is PINT else values * astropy.units.Unit(unit)

    x, xp = logarithmic([0.95, 3], unit), logarithmic([0, 1.9, 4], unit)
    assert_allclose(ppha.interp(x, xp, FP, max_gap=logarithmic(size, size_unit)), [4, np.nan])


def test_a_distance_that_would_change_along_the_scale_is_refused():
    dex, registry = astropy.units.Unit("dex(m)"), pint.UnitRegistry()
    registry.enable_contexts("spectroscopy")
    for xp, max_gap in [
        ([1, 2, 3] * dex, 2 * astropy.units.km),
        ([1, 2, 3] * dex, 2 * astropy.units.Unit("dex(s)")),
        (PINT([1, 2, 3], "dBm"), PINT(2, "mW")),
        (registry.Quantity([1, 2, 3], "nm"), registry.Quantity(2, "THz")),
    ]:
        with pytest.raises(ValueError, match="max_gap must convert"):
            ppha.interp(xp, xp, FP, max_gap=max_gap)


@pytest.mark.filterwarnings("ignore:.*but x has no unit")
@pytest.mark.parametrize("name", ["x", "period", "max_gap"])
@pytest.mark.parametrize("other", [astropy.units.Quantity, PINT])
def test_units_that_do_not_convert_are_refused(quantity, other, name):
    arguments = {"x": 0.5, name: other(5, "m" if other is quantity else "h")}
    with pytest.raises(ValueError, match=f"{name} must convert to .* xp"):
        ppha.interp(xp=quantity([0, 1, 2], "h"), fp=FP, **arguments)


@pytest.mark.parametrize("step", [PINT(15, "K"), PINT(27, "delta_degF"), PINT(27, "degF")])
def test_an_offset_moves_positions_but_not_distances(step):
    result = ppha.interp(PINT([41, 68], "degF"), PINT([0, 10, 30], "degC"), FP, max_gap=step)
    assert_allclose(result, [4, np.nan])


@pytest.mark.filterwarnings("ignore:.*but x has no unit")
def test_astropy_equivalencies_apply_to_positions_alone():
    units = astropy.units
    xp = [0, 1, 2] * units.deg_C
    with units.set_enabled_equivalencies(units.temperature()):
        assert ppha.interp(273.65 * units.K, xp, FP) == pytest.approx(4)
        with pytest.raises(ValueError, match="max_gap must convert"):
            ppha.interp(0.5, xp, FP, max_gap=0.5 * units.K)


def test_a_quantity_keeps_its_mask():
    x = np.ma.array([30, 60], mask=[False, True])
    column = MaskedColumn([0, 1, 2], unit="h")
    assert ppha.interp(MaskedColumn(x, unit="min"), column, FP).tolist() == [4, None]
    assert ppha.interp(PINT(x, "min"), PINT([0, 1, 2], "h"), FP).tolist() == [4, None]


@pytest.mark.filterwarnings("ignore:.*but x has no unit")
def test_a_quantity_may_wrap_a_dask_array():
    xp = PINT(da.arange(3), "h")
    assert_allclose(ppha.interp(PINT(da.from_array([30, 90]), "min"), xp, FP), [4, 12])
    assert_allclose(ppha.interp(da.from_array([0.5]), xp, FP, max_gap=PINT(90, "min")), [4])


def test_integers_in_the_same_unit_stay_exact():
    ticks = 2**60 + np.array([0, 2, 4])
    assert ppha.interp(PINT(ticks + 1, "ns"), PINT(ticks, "ns"), FP).tolist() == [4, 12, 16]
