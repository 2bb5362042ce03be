"""Calls of what commit 3ac1b0a released. They avoid the results that were corrected since."""

from importlib import import_module

import numpy as np
import pytest

import ppha

from .inputs import ACCESSORS, NEIGHBOURS, tame, with_holes

POINT_SCHEMES = ["vector", "through"]
OFFSETS = [0, 2, 5, 9, 40, 90]
RINGS = [False, True, False, True, False]


def tracks(width, dtype="f8"):
    """Return wandering points, which OFFSETS divides into curves."""
    return np.cumsum(tame(90, width) - 0.3, axis=0).astype(dtype)


def both(points_and_offsets):
    points, offsets = points_and_offsets
    return [points, str(offsets.tolist())]


def point_rules():
    for scheme in POINT_SCHEMES:
        for dtype in ("f4", "f8"):
            results = []
            for width in (1, 2, 3, 12):
                points = tracks(width, dtype)
                results += both(ppha.refine_curves(points, OFFSETS, 3, closed=RINGS, scheme=scheme))
                results.append(ppha.refine_curve(points[:16], 2, scheme=scheme))
                results.append(ppha.refine_curve(points, 6, corners=[7, 8, 50], scheme=scheme))
            yield f"{scheme}, {dtype}", results


def shaped_curves():
    for options in (
        {"spacing": 0.7},
        {"max_angle": 70},
        {"spacing": 1.3, "max_angle": 100, "corners": [20, 60]},
    ):
        results = []
        for scheme in ("monotone", "pph", *POINT_SCHEMES):
            for points in (tracks(2), tracks(3), tracks(2, "f4")):
                chosen = {"closed": RINGS, "scheme": scheme, **options}
                results += both(ppha.refine_curves(points, OFFSETS, 2, **chosen))
        yield str(options), results


def resampled_curves():
    for options in (
        {"size": 20},
        {"size": 7, "closed": RINGS},
        {"size": 12, "spacing": 0.9},
        {"step": 0.37},
        {"step": 0.37, "closed": RINGS, "corners": [20, 60]},
        {"step": 0.53, "spacing": 0.9, "max_angle": 100},
    ):
        results = []
        for levels, scheme in ((0, "monotone"), (3, "monotone"), (3, "vector"), (4, "through")):
            for points in (tracks(2), tracks(3, "f4")):
                chosen = {"scheme": scheme, **options}
                results += both(ppha.refine_curves(points, OFFSETS, levels, **chosen))
        yield str(options), results
    yield "one curve", [ppha.refine_curve(tracks(2)[:16], levels, size=20) for levels in (0, 2)]


def chosen_dtypes():
    pixels = (255 * tame(30, 40)).astype("u1")
    for dtype in ("u1", "i2", "f4", "f8"):
        yield (
            dtype,
            [ppha.refine(each, 2, axis=(0, 1), dtype=dtype) for each in (pixels, pixels / 3)],
        )


def geometry():
    """None of these shapes needs a repair, which may back off at another vertex than it did."""
    shapely = pytest.importorskip("shapely")
    neighbours = shapely.from_wkt(NEIGHBOURS)
    track = shapely.LineString(np.c_[np.arange(30) * 3, 4 * tame(30, 2)])
    frame = shapely.from_wkt("MULTILINESTRING ((0 20, 0 0, 10 0), (24 12, 23 22))")
    for name, options in {
        "vector": {"scheme": "vector"},
        "through": {"scheme": "through"},
        "vector, spacing": {"scheme": "vector", "spacing": 2.5},
        "fixed": {"fixed": frame},
        "fixed, spacing": {"fixed": frame, "spacing": 2.5},
    }.items():
        results = [
            *ppha.refine_geometry([track, *neighbours], 2, **options),
            *ppha.refine_geometry(neighbours, 2, shared_borders=True, **options),
        ]
        yield name, [shapely.to_wkb(each, hex=True, byte_order=1) for each in results]


def interpolation():
    steps = np.arange(400) ** 2 % 7 + 1
    x, fp = np.arange(3000) ** 2 % 1013 * 1.21 - 9, tame(400, 2)
    xp, with_jumps = np.cumsum(steps), np.cumsum(steps * (np.arange(400) % 31 != 9))
    with_long_gaps = np.cumsum(steps * np.where(np.arange(400) % 29 == 3, 40, 1)) / 2
    yield "long gaps", [ppha.interp(x, with_long_gaps, fp)]
    yield "jumps", [ppha.interp(each, with_jumps, fp) for each in (x, with_jumps)]
    yield "falling jumps", [ppha.interp(x, with_jumps[::-1], fp)]
    yield "extrapolate", [ppha.interp(x, xp[:n], fp[:n], extrapolate=True) for n in (1, 2, 300)]
    lines = np.stack([xp, xp[::-1] * 0.75], axis=1)
    yield "own positions", [ppha.interp(x, lines, each) for each in (fp, with_holes(fp))]
    for policy in ("split", "omit"):
        yield f"resize, {policy}", [ppha.resize(with_holes(fp), 999, nan_policy=policy)]
    yield "resize, dtype", [ppha.resize(tame(30, 40), (77, 51), dtype="f4")]


def pandas_accessor():
    pd = pytest.importorskip("pandas")
    import_module("ppha.pandas")
    days = pd.date_range("2024-03-20", periods=24, freq="D", tz="Europe/Paris")
    frame = pd.DataFrame({"flow": tame(24), "site": list("abc") * 8}, days)
    for name, result in {
        "text columns": frame.ppha.interp("7h"),
        "text labels": frame.ppha.interp(["2024-03-30 05:00", "2024-04-02 17:30"]),
        "local days": frame.ppha.interp("9h", max_gap="1D"),
        "extrapolate": frame.ppha.interp(days + pd.Timedelta("40h"), extrapolate=True),
    }.items():
        labels = repr([*map(str, result.index), *result["site"].fillna("missing")])
        yield name, [labels, result["flow"].to_numpy()]


def xarray_accessor():
    xr = pytest.importorskip("xarray")
    import_module("ppha.xarray")
    heat = xr.DataArray(tame(5, 12), dims=("lon", "level"))
    heat["pressure"] = heat.dims, 1000 - np.cumsum(40 + 30 * tame(5, 12), axis=1)
    for extrapolate in (False, True):
        result = heat.ppha.interp(pressure=[990, 850, 500], dim="level", extrapolate=extrapolate)
        yield f"model levels, {extrapolate=}", [repr(result.dims), result.values]


EXACT = [point_rules, shaped_curves, resampled_curves, chosen_dtypes, geometry]
ROUNDED = [interpolation, pandas_accessor, xarray_accessor]
FUNCTIONS = [
    *("ppha.refine", "ppha.interp", "ppha.resize", "ppha.refine_geometry"),
    *("ppha.refine_curve", "ppha.refine_curves", "ppha.reference.refine_curve"),
    *ACCESSORS,
]
