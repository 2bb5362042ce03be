"""Run every entry point of an installed ppha, from outside the checkout.

With `--extras`, also those that need Shapely, Dask, pandas and xarray.
"""

import platform
import sys
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import ppha

package = Path(ppha.__file__).resolve().parent
assert package.is_relative_to(Path(sys.prefix).resolve()), package
assert (package / "py.typed").exists()
assert (package / "_kernel/subdivision.pyi").exists()
assert not {"pandas", "xarray", "dask", "shapely"} & set(sys.modules)
info = ppha.build_info()
assert info["available"] == ppha._kernel.cpu.instruction_sets(), "a vector module was not built"

x = np.random.default_rng(0).normal(size=100_000).cumsum()
fine, known, wanted = ppha.refine(x, 4, workers=2), np.arange(len(x)), ppha.positions(len(x), 1)
assert_allclose(fine, ppha.reference.refine(x, 4), atol=1e-11)
assert_allclose(ppha.interp(wanted, known, x), ppha.reference.interp(wanted, known, x), atol=1e-11)
assert_allclose(ppha.resize(x, len(wanted)), ppha.interp(wanted, known, x), atol=1e-11)
stream = ppha.Stream(4)
assert_array_equal(np.concatenate([stream.push(x), stream.finish()]), fine)
points = x.reshape(-1, 2)
assert_array_equal(ppha.refine_curves(points, [0, len(points)])[0], ppha.refine_curve(points))
assert ppha.analysis.overshoot([0, 0, 0, 1, 1, 1]) == 0

if "--extras" in sys.argv:
    import dask.array as da
    import pandas as pd
    import shapely
    import xarray as xr

    import ppha.pandas
    import ppha.xarray

    assert_array_equal(ppha.refine(da.from_array(x, 30_000), 4).compute(), fine)
    assert_array_equal(pd.Series(x).ppha.refine(4), fine)
    assert_array_equal(xr.DataArray(x, {"t": known}).ppha.refine(4, dim="t"), fine)
    square = ppha.refine_geometry(shapely.box(0, 0, 9, 9), 3, spacing=2, keep_area=True)
    assert_allclose(square.area, 81)
    assert square.length < 36

print(f"Python {platform.python_version()}, numpy {np.__version__}: {info}")
