"""Calls of what commit da56869 released. They avoid the results that were corrected since."""

from importlib import import_module

import numpy as np
import pytest

import ppha

from .. import samples
from .inputs import ACCESSORS, NEIGHBOURS, tame, with_holes

SCHEMES = ["ppha", "monotone", "linear", "chaikin", "pph", "four-point"]


def subdivision():
    for scheme in SCHEMES[4:]:  # released-f9d4a00.json has the others
        for dtype in ("f4", "f8"):
            calls = samples.calls(scheme, dtype)
            yield f"{scheme}, {dtype}", [result for _, result in calls]
    x, points = tame(40, 3), tame(30, 2) + np.arange(30)[:, None]
    for scheme in SCHEMES:
        kinds = (x[:, 0] + 1j * x[:, 1], (255 * x).astype("u1"), x.astype("f2"), x[:1], x[:2])
        yield f"{scheme}, other samples", [ppha.refine(each, 2, scheme=scheme) for each in kinds]
        yield f"{scheme}, positions", [ppha.positions(9, 2, start=1, step=0.1, scheme=scheme)]
        stream = ppha.Stream(2, scheme=scheme)
        yield f"{scheme}, stream", [stream.push(x[:5]), stream.push(x[5:]), stream.finish()]
        curves = [
            ppha.refine_curve(points, 3, scheme=scheme),
            ppha.refine_curve(points[[*range(30), 0]], 2, scheme=scheme),
            ppha.refine_curve(x, 2, closed=True, corners=[4, -9], scheme=scheme),
            ppha.refine_curve(points[[0, 1, 1, 2]].astype("f4"), 2, scheme=scheme),
        ]
        yield f"{scheme}, curves", curves


def interpolation():
    xp = np.cumsum(2 + np.arange(400) ** 2 % 7 % 2)
    scattered = np.arange(3000) ** 2 % 1013 * 1.01 - 9
    orders = {"scattered": scattered, "dense": np.sort(scattered), "sparse": xp[::19] + 0.7}
    for dtype in ("f4", "f8"):
        fp = tame(400, 20).astype(dtype)
        for name, x in orders.items():
            lines = (fp[:, 0], fp[:, :3], fp)
            yield f"{name}, {dtype}", [ppha.interp(x, xp, each) for each in lines]
        sizes = [((999, 47), {}), ((90, 33), {"align": "corners"}), (701, {"monotone": True})]
        yield f"resize, {dtype}", [ppha.resize(fp, size, **options) for size, options in sizes]

    x, fp = scattered, tame(400, 2)
    for options in (
        {"monotone": True},
        {"left": -1, "right": np.nan},
        {"period": int(xp[-1])},
        {"max_gap": 2.5},
        *({"nan_policy": policy} for policy in ("split", "omit")),
        {"nan_policy": "omit", "max_gap": 4.5},
    ):
        yield str(options), [ppha.interp(x, xp, each, **options) for each in (fp, with_holes(fp))]
    masked = np.ma.masked_invalid(with_holes(fp))
    yield "masks", [ppha.interp(x, xp, masked), ppha.resize(masked, 999, align="corners")]
    yield "falling", [ppha.interp(x.reshape(50, 60), xp[::-1], fp.T, axis=1)]
    yield "complex", [ppha.interp(x, xp, fp[:, 0] + 1j * fp[:, 1]).view("f8")]
    yield "few", [ppha.interp(np.arange(50) / 3, xp[:n], fp[:n]) for n in range(1, 6)]
    yield "scalar", [ppha.interp(77.7, xp, fp[:, 0])]
    yield "times", [ppha.interp((1000 * x).astype("i8").view("M8[ms]"), xp.astype("M8[s]"), fp)]
    yield "pixels", [ppha.resize((255 * tame(30, 40, 3)).astype("u1"), (77, 51))]
    yield "axes", [ppha.resize(tame(3, 30, 40), (51, 20), axis=(2, 1))]


def geometry():
    """None of these shapes needs a repair, which may back off at another vertex than it did."""
    shapely = pytest.importorskip("shapely")
    steps = np.repeat(np.arange(12), 2)
    shapes = [
        shapely.LineString(np.c_[np.arange(30) * 3, 4 * tame(30, 2)]),
        shapely.Polygon([(0, 0), *np.c_[steps[1:] * 2, steps[:-1]].tolist(), (0, 10)]),
        shapely.Polygon([(0, 0), (31, 2), (29, 30), (-3, 26)], [[(9, 9), (17, 11), (12, 19)]]),
        shapely.from_wkt("MULTIPOLYGON (((0 0, 9 0, 9 8, 0 9, 0 0)), ((20 0, 30 1, 25 9, 20 0)))"),
        shapely.from_wkt("GEOMETRYCOLLECTION (POINT (1 2), LINEARRING (0 0, 9 1, 4 8, 0 0))"),
    ]
    for options in (
        *({"scheme": scheme} for scheme in SCHEMES),
        {"max_angle": 70},
        {"spacing": 2.5},
        {"keep_area": True},
        {"spacing": 2.5, "keep_area": True, "max_angle": 100},
    ):
        results = list(ppha.refine_geometry(shapes, 2, **options))
        if "keep_area" not in options:
            neighbours = shapely.from_wkt(NEIGHBOURS)
            results.extend(ppha.refine_geometry(neighbours, 2, shared_borders=True, **options))
        yield str(options), [shapely.to_wkb(each, hex=True, byte_order=1) for each in results]


def shared_areas():
    """Neighbours' areas are solved for together, and the last bits vary with numpy's build."""
    shapely = pytest.importorskip("shapely")
    for spacing in (None, 2.5):
        options = {"spacing": spacing, "keep_area": True, "shared_borders": True}
        results = ppha.refine_geometry(shapely.from_wkt(NEIGHBOURS), 2, **options)
        yield f"spacing {spacing}", [shapely.get_coordinates(each) for each in results]


def pandas_accessor():
    pd = pytest.importorskip("pandas")
    import_module("ppha.pandas")
    hours = pd.date_range("2024-03-30 18:00", periods=24, freq="60min", tz="Europe/Paris", name="t")
    frame = pd.DataFrame(with_holes(tame(24, 2)), hours, ["a", "b"])
    series = pd.Series(tame(24).astype("f4"), np.arange(24) / 4, name="y")
    for name, result in {
        "refine": frame.ppha.refine(2, nan_policy="split"),
        "refine through": series.ppha.refine(2, scheme="pph"),
        "frequency": frame.ppha.interp("25min"),
        "gaps": frame.ppha.interp(),
        "long gaps": frame.ppha.interp(max_gap="90min"),
        "labels": series.ppha.interp([-1, 0.3, 4.1, 2.2, 9], left=None, monotone=True),
    }.items():
        names = list(result) if result.ndim == 2 else result.name
        labels = repr([type(result).__name__, names, result.index.name, *map(str, result.index)])
        yield name, [labels, result.to_numpy()]


def xarray_accessor():
    xr = pytest.importorskip("xarray")
    import_module("ppha.xarray")
    coords = {"time": (np.arange(16) * 2).astype("M8[D]").astype("M8[ns]"), "z": [9.0, 6, 3, 0]}
    data = xr.DataArray(tame(16, 4), coords, attrs={"units": "K"}, name="heat")
    for name, result in {
        "refine": data.ppha.refine(1, ["time", "z"]),
        "labels": data.ppha.interp(time="18h", z=[1, 4.5, 10]),
        "one label": data.ppha.interp({"z": 2.5}),
        "gaps": data.copy(data=with_holes(data.values)).ppha.interp(dim="time"),
        "dataset": data.to_dataset().ppha.refine(2, "z", scheme="monotone")["heat"],
    }.items():
        labels = [result[each].values.tolist() for each in sorted(result.coords)]
        yield name, [repr([result.name, result.dims, result.attrs, labels]), result.values]


EXACT = [subdivision, geometry]
ROUNDED = [interpolation, shared_areas, pandas_accessor, xarray_accessor]
FUNCTIONS = [
    *("ppha.positions", "ppha.interp", "ppha.resize", "ppha.refine_geometry", "ppha.build_info"),
    "ppha.reference.interp",
    *ACCESSORS,
]
