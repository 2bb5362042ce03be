"""Calls of what commit 0da6fd3 released. They avoid the results that were corrected since.

With `levels=None` no result is kept: its promise is an accuracy, which tests/curves checks.
"""

from importlib import import_module

import numpy as np
import pytest

import ppha

from .calls_3ac1b0a import OFFSETS, RINGS, both, tracks
from .inputs import ACCESSORS, tame, with_holes

XP = np.cumsum(np.arange(60) ** 2 % 7 + 1)
X = np.arange(300) ** 2 % 211 * 0.93 - 9
DAYS = XP.astype("M8[D]")


def thinned_curves():
    for options in ({}, {"closed": RINGS, "corners": [20, 60]}, {"spacing": 0.9, "max_angle": 100}):
        results = []
        for levels, scheme in ((0, "monotone"), (3, "monotone"), (3, "vector"), (4, "through")):
            for points in (tracks(2), tracks(3, "f4")):
                chosen = {"scheme": scheme, "tolerance": 0.02, **options}
                results += both(ppha.refine_curves(points, OFFSETS, levels, **chosen))
        yield str(options), results


def carried_columns():
    for options in ({}, {"size": 9}, {"step": 0.37}, {"tolerance": 0.02}, {"spacing": 0.9}):
        results = []
        for scheme in ("monotone", "pph", "vector", "through"):
            for points in (tracks(3), tracks(4, "f4")):
                chosen = {"closed": RINGS, "scheme": scheme, "dims": 2, **options}
                results += both(ppha.refine_curves(points, OFFSETS, 2, **chosen))
        yield str(options), results


def other_batches():
    curves = np.split(tracks(2), OFFSETS[1:-1])
    for options in ({}, {"size": 9}, {"step": 0.37}):
        for name, batch in {"list": curves, "block": tracks(2).reshape(9, 10, 2)}.items():
            result = ppha.refine_curves(batch, levels=2, **options)
            yield f"{name}, {options}", [type(result).__name__, *result]


def methods():
    for method in ("linear", "nearest", "previous", "next"):
        for options in (
            {},
            {"left": -1, "right": np.nan},
            {"period": 200},
            {"extrapolate": True},
            {"nan_policy": "omit", "max_gap": 4.5},
        ):
            samples = (tame(60), with_holes(tame(60, 2)))
            results = [ppha.interp(X, XP, fp, method=method, **options) for fp in samples]
            yield f"{method}, {options}", results


def interpolators():
    for options in (
        {},
        {"monotone": True},
        {"method": "linear"},
        {"method": "previous"},
        {"period": 200},
        {"extrapolate": True},
        {"left": 0, "right": 1},
    ):
        f = ppha.Interpolator(XP, tame(60, 2), **options)
        yield f"values, {options}", [f(X), f(33.3), f(X, nu=1), f.derivative(2)(X)]
        yield f"integrals, {options}", [f.antiderivative()(X), f.integrate(-3, 170.5)]
    for policy in ("split", "omit"):
        f = ppha.Interpolator(XP, with_holes(tame(60, 2)), nan_policy=policy)
        yield policy, [f(X), f(X, nu=1)]
    f, hours = ppha.Interpolator(DAYS, tame(60)), (24 * X).astype("i8").astype("M8[h]")
    yield "times", [f(hours)]
    yield "rates", [f(hours, nu=1)]
    yield "integral over time", [f.integrate(DAYS[3], DAYS[50])]


def waypoints(width):
    """Return uneven points that go forwards, so that no spot is nearly as near to two stretches."""
    return np.c_[XP[:30], 4 * tame(30, width - 1)]


def ring():
    t = (XP[:17] - 30) / 12
    return np.c_[9 * (1 - t * t), 12 * t] / (1 + t * t)[:, None]


def answers(curve):
    """Return what a curve says of itself, all in about the same unit."""
    s = curve.length * tame(40)
    results = [str(curve.closed), curve.length, curve.stations, curve(s), curve.beziers()]
    return [*results, curve.tangent(s), curve.curvature(s)]


def paths():
    for name, curve in {
        "open": ppha.Curve(waypoints(2)),
        "in space": ppha.Curve(waypoints(3)),
        "ring": ppha.Curve(ring(), closed=True),
        "corners": ppha.Curve(waypoints(2), corners=[4, 5, 20], max_angle=80),
        "tangents": ppha.Curve(waypoints(2), tangents=[(1, 1), (1, -2)]),
        "spacing": ppha.Curve(waypoints(2), spacing=9),
        "carried": ppha.Curve(waypoints(3), dims=2),
    }.items():
        yield name, answers(curve)
        for options in ({"size": 50}, {"step": 1.7}, {"tolerance": 0.01}):
            if name != "corners" or "size" not in options:
                yield f"{name}, {options}", list(curve.sample(**options))
    spots = waypoints(2) + 0.6 * tame(30, 2) - 0.2
    yield "project", list(ppha.Curve(waypoints(2)).project(spots))
    yield "project on a ring", list(ppha.Curve(ring(), closed=True).project(0.8 * ring() + 0.1))


def batch():
    points = np.r_[waypoints(2), ring(), waypoints(2)[:2]]
    return ppha.Curves(points, [0, 30, 47, 49], closed=[False, True, False])


def batches_of_paths():
    curves = batch()
    yield "each", [str([len(curves), curves.closed.tolist()]), curves.length, *answers(curves[1])]
    for options in ({"size": 50}, {"step": 1.7}, {"tolerance": 0.01}):
        *samples, offsets = curves.sample(**options)
        yield str(options), [*samples, str(offsets.tolist())]


def accessors():
    pd, xr = pytest.importorskip("pandas"), pytest.importorskip("xarray")
    import_module("ppha.pandas"), import_module("ppha.xarray")
    series = pd.Series(with_holes(tame(60)), XP)
    array = xr.DataArray(series.to_numpy(), {"t": XP})
    for method in ("linear", "nearest", "previous", "next"):
        results = [series.ppha.interp(X, method=method), series.ppha.interp(method=method)]
        results.append(array.ppha.interp(t=X, method=method))
        yield method, [each.to_numpy() for each in results]


def pickled():
    """Return what tests/data/objects-0da6fd3.pickle holds."""
    stream = ppha.Stream(2, scheme="pph", mode="symmetric")
    stream.push(tame(10, 2))
    curve = ppha.Curve(waypoints(3), dims=2, corners=[9], tangents=[(1, 1), (1, -2)])
    f = ppha.Interpolator(XP, with_holes(tame(60, 2)), nan_policy="omit", monotone=True, left=-1)
    periodic = ppha.Interpolator(XP, tame(60), period=200, method="linear")
    return {
        "Stream": stream,
        "Interpolator": f,
        "derivative": f.derivative(),
        "antiderivative": periodic.antiderivative(),
        "Interpolator of times": ppha.Interpolator(DAYS, tame(60), max_gap=np.timedelta64(4, "D")),
        "Curve": curve,
        "Curve with spacing": ppha.Curve(waypoints(2), spacing=9, max_angle=80),
        "Curves": batch(),
        "Curve of a batch": batch()[1],
        "Samples": curve.sample(step=17),
        "Samples of a batch": batch().sample(size=5),
        "Projection": curve.project(waypoints(2)[:5] + 0.1),
    }


EXACT = [thinned_curves, carried_columns, other_batches]
ROUNDED = [methods, interpolators, paths, batches_of_paths, accessors]
FUNCTIONS = [
    *("ppha.refine_curve", "ppha.refine_curves", "ppha.interp", "ppha.reference.Curve"),
    *("ppha.Interpolator", "ppha.Curve", "ppha.Curves", "ppha.Curves.sample"),
    *(f"ppha.Interpolator.{name}" for name in ("__call__", "derivative", "antiderivative")),
    *(f"ppha.Interpolator.{name}" for name in ("integrate", "to_ppoly")),
    *(f"ppha.Curve.{name}" for name in ("__call__", "tangent", "curvature", "sample")),
    *(f"ppha.Curve.{name}" for name in ("project", "beziers")),
    *ACCESSORS,
]
