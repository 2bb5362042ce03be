"""Beside another checkout, which `--before=DIR` names. No row should be slower.

Each case takes a package, and returns the call to time.
"""

import pickle
from importlib import import_module
from unittest import mock

import numpy as np
import pytest

import ppha

from ..peers import LEVELS, SHAPES, N, on_build, random_walk, repeated, uneven

AS_FAST = 0.95  # two runs of the same code differ by up to this much
X = random_walk(N)
POINTS = random_walk((N // 8, 2))
SHORT = POINTS[:16].copy()
PATH = np.c_[uneven(N // 16), X[: N // 16] / 3]
OFFSETS = np.r_[0, np.random.default_rng(0).integers(5, 61, 10_000).cumsum()]
TRACKS = random_walk((OFFSETS[-1], 2))


def sibling(name):
    """Import another file of benchmarks only when needed, since it may need other libraries."""
    return import_module(f".test_{name}", __package__)


def large(name, *arguments, **options):
    """Return a case that calls one function of the package."""
    return lambda package: once(getattr(package, name), *arguments, **options)


def small(name, *arguments, **options):
    return lambda package: repeated(getattr(package, name), *arguments, **options)


def once(function, *arguments, **options):
    def call():
        function(*arguments, **options)
        return 1

    return call


def table(n, n_wanted, channels=()):
    """Return the x, xp and fp of `interp`."""
    xp = uneven(n)
    return np.linspace(xp[0], xp[-1], n_wanted), xp, random_walk((n, *channels))


def shuffled(x, *rest):
    return np.random.default_rng(0).permutation(x), *rest


def as_times(x, xp, fp):
    return *((1e9 * each).astype("i8").view("M8[ns]") for each in (x, xp)), fp


def with_holes(x):
    return np.where(np.random.default_rng(0).random(x.shape) < 0.01, np.nan, x)


LONG, FEW = table(N // 8, N), table(16, 128)
IMAGE = random_walk((1024, 1024), "f4")

SIGNALS = {
    "2^20 float64, 4 levels": large("refine", X, LEVELS),
    "float32": large("refine", X.astype("f4"), LEVELS),
    "monotone": large("refine", X, LEVELS, scheme="monotone"),
    "workers=2": large("refine", X, LEVELS, workers=2),
    "1,000 channels, 1 level": large("refine", random_walk((4 * N // 1000, 1000)), 1),
    "1024² float32 image, 2 levels": large("refine", IMAGE, 2, axis=(0, 1)),
    "split": large("refine", with_holes(X), LEVELS, nan_policy="split"),
    "16 samples": small("refine", X[:16], 3),
    "16 float32 samples": small("refine", X[:16].astype("f4"), 3),
    "16 samples of 2 channels": small("refine", SHORT, 3),
    "1,024 samples": small("refine", X[:1024], LEVELS),
    "positions": small("positions", 16, 3),
    "Stream, chunks of 4,096": lambda package: repeated(package.Stream(LEVELS).push, X[:4096]),
    "Dask": lambda package: once(sibling("pipelines").lazy(package, random_walk(4 * N), 1)),
}
INTERPOLATION = {
    "2^17 samples to 2^20": large("interp", *LONG),
    "in any order": large("interp", *shuffled(*LONG)),
    "linear": large("interp", *LONG, method="linear"),
    "previous": large("interp", *LONG, method="previous"),
    "times": large("interp", *as_times(*LONG)),
    "a period": large("interp", *LONG, period=N // 4),
    "omit": large("interp", *LONG[:2], with_holes(LONG[2]), nan_policy="omit"),
    "3 channels": large("interp", *table(N // 32, N // 4, [3])),
    "256 channels": large("interp", *table(512, 4096, [256])),
    "16 samples to 128": small("interp", *FEW),
    "the same, linear": small("interp", *FEW, method="linear"),
    "the same, times": small("interp", *as_times(*FEW)),
    "the same, 3 channels": small("interp", *table(16, 128, [3])),
    "one position": small("interp", 2.5, *FEW[1:]),
    "resize 1024² to 2500²": large("resize", IMAGE, (2500, 2500)),
    "resize 16² to 40²": small("resize", IMAGE[:16, :16].copy(), (40, 40)),
}


def interpolator(repeat, samples, use, **options):
    return lambda package: repeat(use, package.Interpolator(*samples[1:], **options))


INTERPOLATORS = {
    "make, 2^17 samples": large("Interpolator", *LONG[1:]),
    "make, 16 samples": small("Interpolator", *FEW[1:]),
    "2^20 positions": interpolator(once, LONG, lambda f: f(LONG[0])),
    "their derivatives": interpolator(once, LONG, lambda f: f(LONG[0], nu=1)),
    "their integrals": interpolator(once, LONG, lambda f: f.antiderivative()(LONG[0])),
    "128 positions": interpolator(repeated, FEW, lambda f: f(FEW[0])),
    "one position": interpolator(repeated, LONG, lambda f: f(2.5)),
    "one position, a period": interpolator(repeated, FEW, lambda f: f(42.5), period=17),
    "one derivative": interpolator(repeated, LONG, lambda f: f(2.5, nu=1)),
    "integrate": interpolator(repeated, LONG, lambda f: f.integrate(2.5, 99)),
    "to_ppoly": interpolator(once, LONG, lambda f: f.to_ppoly()),
}
RESAMPLINGS = [{}, {"size": 64}, {"step": 0.5}, {"tolerance": 0.01}, {"spacing": 2}]
CURVES = {
    **{
        " ".join([name, *(f"{key}={value!r}" for key, value in options.items())]): case
        for options in [*RESAMPLINGS, {"scheme": "vector"}, {"max_angle": 60}]
        for name, case in {
            "10,000 curves": large("refine_curves", TRACKS, OFFSETS, 3, **options),
            "2^17 points": large("refine_curve", POINTS, 3, **options),
            "16 points": small("refine_curve", SHORT, 3, **options),
        }.items()
    },
    "a ring of 16 points": small("refine_curve", SHORT, 3, closed=True),
    "the limit, 10,000 curves": large("refine_curves", TRACKS, OFFSETS, None, size=64),
    "a list of 10,000 curves": large("refine_curves", np.split(TRACKS, OFFSETS[1:-1]), levels=3),
    "two short curves": small("refine_curves", SHORT, [0, 7, 16], 3),
}


def path(repeat, n, use):
    return lambda package: repeat(use, package.Curve(PATH[:n]))


def paths(use):
    return lambda package: once(use, package.Curves(TRACKS, OFFSETS))


PATHS = {
    "fit 2^16 points": large("Curve", PATH),
    "fit 16 points": small("Curve", PATH[:16]),
    "fit a ring of 16 points": small("Curve", SHORT, closed=True),
    "2^20 arc lengths": path(once, len(PATH), lambda curve: curve(LONG[0] / 2)),
    "128 arc lengths": path(repeated, 16, lambda curve: curve(FEW[0])),
    "one arc length": path(repeated, 16, lambda curve: curve(2.5)),
    "one curvature": path(repeated, 16, lambda curve: curve.curvature(2.5)),
    "sample 2^16 points": path(once, len(PATH), lambda curve: curve.sample(step=0.25)),
    "sample 16 points, size": path(repeated, 16, lambda curve: curve.sample(size=128)),
    "sample 16 points, step": path(repeated, 16, lambda curve: curve.sample(step=0.25)),
    "sample 16 points, tolerance": path(repeated, 16, lambda curve: curve.sample(tolerance=0.01)),
    "project 3,000 points": path(once, 3000, lambda curve: curve.project(PATH[:3000] + 0.3)),
    "project one point": path(repeated, 16, lambda curve: curve.project(PATH[5] + 0.3)),
    "beziers": path(repeated, 16, lambda curve: curve.beziers()),
    "unpickle": lambda package: repeated(pickle.loads, pickle.dumps(package.Curve(PATH[:16]))),
    "fit 10,000 curves": large("Curves", TRACKS, OFFSETS),
    "sample them, size": paths(lambda curves: curves.sample(size=32)),
    "sample them, step": paths(lambda curves: curves.sample(step=1)),
    "sample them, tolerance": paths(lambda curves: curves.sample(tolerance=0.1)),
    "take 100 of them": paths(lambda curves: [curves[i].length for i in range(100)]),
}


def smoothed(n, repeat=once, **options):
    return lambda package: repeat(
        package.refine_geometry, sibling("curves").polygons(n), 3, **options
    )


GEOMETRY = {
    "5,000 polygons": smoothed(5000),
    "the same, keep_valid=False": smoothed(5000, keep_valid=False),
    "2,000 polygons, shared_borders=True": smoothed(2000, shared_borders=True),
    "2,000 polygons, spacing and keep_area": smoothed(2000, spacing=0.2, keep_area=True),
    "one polygon": smoothed(1, repeated),
    "two polygons, shared_borders=True": smoothed(2, repeated, shared_borders=True),
    "traced classes, shared_borders=True": lambda package: once(
        package.refine_geometry, sibling("outlines").classes(), 3, shared_borders=True
    ),
}


def accessor(package, thing):
    """Return a package's accessor for a pandas or xarray object. The other is not registered."""
    library = type(thing).__module__.partition(".")[0]
    if package is ppha:
        return import_module(f"ppha.{library}")._Accessor(thing)
    home = "pandas.api.extensions" if library == "pandas" else library
    kinds = ("series", "dataframe") if library == "pandas" else ("dataarray", "dataset")
    unregistered = {f"register_{kind}_accessor": lambda _: lambda cls: cls for kind in kinds}
    with mock.patch.multiple(home, **unregistered):
        return import_module(f"{package.__name__}.{library}")._Accessor(thing)


def labelled(repeat, n, use, library="pandas"):
    def case(package):
        pd = import_module("pandas")
        minutes = pd.date_range("2024", periods=n, freq="min", name="t")
        frame = pd.DataFrame(with_holes(random_walk((n, 3))), minutes, list("abc"))
        thing = frame if library == "pandas" else import_module("xarray").DataArray(frame)
        return repeat(use, accessor(package, thing))

    return case


ACCESSORS = {
    f"{name}, {n:,} rows": labelled(repeat, n, *use)
    for repeat, n in ((once, 200_000), (repeated, 16))
    for name, use in {
        "pandas refine": [lambda frame: frame.refine(2)],
        "pandas interp": [lambda frame: frame.interp("25s")],
        "pandas gaps": [lambda frame: frame.interp()],
        "xarray refine": [lambda array: array.refine(2, "t"), "xarray"],
        "xarray interp": [lambda array: array.interp(t="25s"), "xarray"],
    }.items()
}
SUBJECTS = {
    "refine": SIGNALS,
    "interp": INTERPOLATION,
    "Interpolator": INTERPOLATORS,
    "refine_curve": CURVES,
    "Curve": PATHS,
    "refine_geometry": GEOMETRY,
    "accessors": ACCESSORS,
}
CASES = {f"{subject}: {name}": cases[name] for subject, cases in SUBJECTS.items() for name in cases}


@pytest.fixture
def compare_with_before(compare_own):
    return lambda name, now, then: compare_own(
        name, now, "before", then, faster=AS_FAST, per="call"
    )


@pytest.mark.filterwarnings("ignore::UserWarning")  # random walks earn some advice
@pytest.mark.parametrize("name", CASES)
def test_calls(compare_with_before, before, name):
    compare_with_before(name, CASES[name](ppha), CASES[name](before))


@pytest.mark.parametrize("isa", ppha.build_info()["available"])
def test_the_kernel(compare_with_before, before, isa):
    case = large("refine", X, LEVELS, out=np.empty(N << LEVELS))
    now, then = (on_build(isa, case(package), package) for package in (ppha, before))
    compare_with_before(f"refine: reused out, {isa} build", now, then)


@pytest.mark.parametrize(("shape", "axis", "levels"), [row[:3] for row in SHAPES], ids=str)
def test_shapes(compare_with_before, before, shape, axis, levels):
    case = large("refine", random_walk(shape, axis=axis), levels, axis=axis)
    compare_with_before(f"refine: {shape}, {axis=}, {levels=}", case(ppha), case(before))
