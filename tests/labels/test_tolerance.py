"""`tolerance` in the accessors."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pandas.testing import assert_frame_equal

import ppha.pandas
import ppha.xarray  # noqa: F401

from .inputs import at_hours


@pytest.mark.parametrize(("method", "theirs"), [("previous", "ffill"), ("next", "bfill")])
@pytest.mark.parametrize("tolerance", ["2h", "PT2H", pd.offsets.Hour(2), pd.Timedelta("2h")])
def test_every_kind_of_column_is_as_in_reindex(method, theirs, tolerance):
    columns = {
        "x": [1.0, 2, 3],
        "gear": [1, 2, 4],
        "road": list("abc"),
        "seen": at_hours([0, 1, 2]),
    }
    table, new = pd.DataFrame(columns, at_hours([0, 6, 7])), at_hours(range(-4, 12))
    held = {"right" if method == "previous" else "left": None}
    result = table.ppha.interp(new, method=method, tolerance=tolerance, **held)
    assert_frame_equal(result, table.reindex(new, method=theirs, tolerance="2h"))


def test_a_gap_is_filled_only_so_far():
    series = pd.Series([1, None, None, None, 5, None], [0, 1, 2, 3, 4, 9])
    filled = series.ppha.interp(method="previous", tolerance=2, right=None)
    np.testing.assert_array_equal(filled, [1, 1, 1, np.nan, 5, np.nan])


def test_it_is_for_steps_along_one_dimension():
    array = xr.DataArray(np.eye(2), {"x": [0, 9], "y": [0, 9]})
    result = array.chunk().ppha.interp(x=[1, 4], method="nearest", tolerance=2)
    np.testing.assert_array_equal(result, [[1, 0], [np.nan, np.nan]])
    with pytest.raises(ValueError, match="tolerance"):
        array.ppha.interp(x=[1], tolerance=2)
    with pytest.raises(ValueError, match="tolerance applies to one dimension"):
        array.ppha.interp(x=[1], y=[1], method="nearest", tolerance=2)


def test_a_dimension_or_coordinate_of_that_name_keeps_its_meaning():
    array = xr.DataArray([0.0, 8], {"tolerance": [0, 8]})
    assert array.ppha.interp(tolerance=2).item() == 2
    assert array.ppha.interp(tolerance=3, method="nearest").item() == 0
    assert np.isnan(array.ppha.interp({"tolerance": 3}, method="nearest", tolerance=2))
    along = xr.DataArray([0.0, 8], {"run": [0, 9], "tolerance": ("run", [0, 8])}, "run")
    assert along.ppha.interp(tolerance=[2], dim="run").values.tolist() == [2]
    assert np.isnan(along.ppha.interp(run=3, method="nearest", tolerance=2))
