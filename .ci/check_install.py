"""Run every entry point of an installed ppha, which must not be the checkout's.

With `--extras`, also those that need Shapely, Dask, pandas and xarray.
"""

import platform
import sys
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import ppha

SIGNAL = np.random.default_rng(0).normal(size=100_000).cumsum()
KNOWN = np.arange(len(SIGNAL))


def check_files() -> None:
    package = Path(ppha.__file__).resolve().parent
    assert package.is_relative_to(Path(sys.prefix).resolve()), package
    assert (package / "py.typed").exists()
    assert (package / "_kernel/subdivision.pyi").exists()
    assert not {"pandas", "xarray", "dask", "shapely", "scipy"} & set(sys.modules)
    available = ppha.build_info()["available"]
    assert available == ppha._kernel.cpu.instruction_sets(), "a vector module was not built"


def check_subdivision() -> None:
    fine = ppha.refine(SIGNAL, 4, workers=2)
    assert_allclose(fine, ppha.reference.refine(SIGNAL, 4), atol=1e-11)
    stream = ppha.Stream(4)
    assert_array_equal(np.concatenate([stream.push(SIGNAL), stream.finish()]), fine)
    assert ppha.analysis.overshoot([0, 0, 0, 1, 1, 1]) == 0


def check_interpolation() -> None:
    wanted = ppha.positions(len(SIGNAL), 1)
    expected = ppha.reference.interp(wanted, KNOWN, SIGNAL)
    assert_allclose(ppha.interp(wanted, KNOWN, SIGNAL), expected, atol=1e-11)
    assert_allclose(ppha.resize(SIGNAL, len(wanted)), expected, atol=1e-11)
    assert_allclose(ppha.Interpolator(KNOWN, SIGNAL)(wanted), expected, atol=1e-11)
    parabola = ppha.Interpolator([0, 1, 2, 3], [0, 1, 4, 9])
    assert_allclose(parabola(1.5, nu=1), 3)
    assert_allclose(parabola.integrate(0, 3), 9)


def check_curves() -> None:
    points = SIGNAL.reshape(-1, 2)
    assert_array_equal(ppha.refine_curves(points, [0, len(points)])[0], ppha.refine_curve(points))
    assert_allclose(ppha.refine_curve([(0, 0), (6, 8)], 0, size=3), [(0, 0), (3, 4), (6, 8)])

    angles = np.radians(np.arange(0, 360, 10))
    ring = 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    circle = ppha.Curve(ring, closed=True)
    assert_allclose(circle.length, 4 * np.pi, rtol=1e-4)
    assert_allclose(circle.sample(size=50).curvature, 0.5, rtol=0.02)
    assert_allclose(circle.project([0, 3]).s, np.pi, rtol=1e-4)
    circles = ppha.Curves(np.concatenate([ring, 2 * ring]), [0, 36, 72], closed=True)
    assert_allclose(circles.length, [4 * np.pi, 8 * np.pi], rtol=1e-4)


def check_noise() -> None:
    angles = np.linspace(0, 2 * np.pi, 500, endpoint=False)
    circle = 20 * np.column_stack([np.cos(angles), np.sin(angles)])
    noisy = circle + np.random.default_rng(0).normal(0, 0.1, circle.shape)
    assert np.std(ppha.smooth(noisy) - circle) < 0.05
    curve = ppha.Curve(noisy, closed=True, noise=0.1)
    assert_allclose(curve.length, 40 * np.pi, rtol=0.01)
    assert len(curve.beziers(tolerance=0.1)) < 20


def check_extras() -> None:
    import dask.array as da
    import pandas as pd
    import shapely
    import xarray as xr

    import ppha.pandas
    import ppha.xarray

    fine = ppha.refine(SIGNAL, 4)
    assert_array_equal(ppha.refine(da.from_array(SIGNAL, 30_000), 4).compute(), fine)
    assert_array_equal(pd.Series(SIGNAL).ppha.refine(4), fine)
    assert_array_equal(xr.DataArray(SIGNAL, {"t": KNOWN}).ppha.refine(4, dim="t"), fine)
    square = ppha.refine_geometry(shapely.box(0, 0, 9, 9), 3, spacing=2, keep_area=True)
    assert_allclose(square.area, 81)
    assert square.length < 36


check_files()
check_subdivision()
check_interpolation()
check_curves()
check_noise()
if "--extras" in sys.argv:
    check_extras()
print(f"Python {platform.python_version()}, numpy {np.__version__}: {ppha.build_info()}")
