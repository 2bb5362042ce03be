"""An `Interpolator` gives the values of `interp`, from its own copy of the samples."""

import copy
import datetime
import pickle
import pickletools
from concurrent.futures import ThreadPoolExecutor

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from ppha import Interpolator
from specimens.memory import peak_allocation

from ..support import ROOT, assert_same_bits, rngs, rough, tiny_blocks, with_holes
from .inputs import FP, HOURS, METHODS, XP, among, policies, problems

ENDS = [
    {},
    {"left": -5.0},
    {"right": "array"},
    {"extrapolate": True},
    {"extrapolate": "tangent"},
    {"period": 2500},
]


def assert_same(actual, expected):
    assert type(actual) is type(expected)
    if expected is not np.ma.masked:
        assert_same_bits(actual, expected)


@st.composite
def tables(draw):
    """Draw x, xp, fp and options, with jumps, gaps and every kind of end."""
    x, xp, fp, axis = draw(problems())
    rng = draw(rngs)
    if draw(st.booleans()):
        xp = np.round(xp).astype(draw(st.sampled_from(["i8", "f4"])))
    if fp.dtype.kind in "fc" and draw(st.booleans()):
        fp = with_holes(rng, fp, draw(st.sampled_from([0.02, 0.7])))
    if draw(st.booleans()):
        fp = np.ma.MaskedArray(fp, rng.random(fp.shape) < 0.05)
    options = {
        "axis": axis,
        "method": draw(st.sampled_from(["cubic", "cubic", *METHODS])),
        "monotone": draw(st.booleans()),
        "nan_policy": draw(policies),
        "max_gap": draw(st.sampled_from([None, 3])),
        **draw(st.sampled_from(ENDS)),
    }
    if options.get("right") == "array":
        options["right"] = rough(rng, fp.shape[:axis] + fp.shape[axis + 1 :])
    if "period" in options:
        x = x + 2500 * rng.integers(-1, 2, len(x))
    return with_holes(rng, x, 0.02), xp, fp, options


@given(tables())
def test_a_call_gives_the_bits_of_interp(table):
    x, xp, fp, options = table
    f = Interpolator(xp, fp, **options)
    for each in (x, x[:1].reshape(1, 1), np.ma.masked_less(x, 0), *x[:4].tolist(), 2, xp[-1]):
        assert_same(f(each), ppha.interp(each, xp, fp, **options))
    expected = ppha.interp(x, xp, fp, **options)
    with tiny_blocks():
        assert_same(f(x, out=np.zeros_like(expected), workers=2), expected)


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("dtype", ["f4", "f8", "c8"])
@pytest.mark.parametrize("method", METHODS)
def test_scalar_calls_give_the_bits_of_an_array_call(rng, method, dtype):
    xp = np.cumsum(rng.choice([0, 1e-9, 1, 1, 50], 600))
    fp, x = with_holes(rng, rough(rng, (600, 2), dtype), 0.02), among(rng, xp, 500)
    options = {"method": method, "nan_policy": "split", "max_gap": 9}
    f = Interpolator(xp, fp, **options)
    assert_same_bits(np.array([f(each) for each in x]), ppha.interp(x, xp, fp, **options))


@pytest.mark.parametrize("period", [None, np.timedelta64(1, "D")])
@pytest.mark.parametrize("unit", ["D", "h", "m", "ns"])
def test_times_in_any_unit(rng, unit, period):
    x = (HOURS[0] + rng.integers(-99, 600, 50).astype("m8[m]")).astype(f"M8[{unit}]")
    options = {"period": period, "max_gap": datetime.timedelta(minutes=90)}
    assert_same(Interpolator(HOURS, FP, **options)(x), ppha.interp(x, HOURS, FP, **options))


def test_large_integers_are_not_rounded():
    xp, x = 2**60 + XP.astype("i8"), 2**60 + np.arange(8)
    assert_same(Interpolator(xp, FP)(x), ppha.interp(x, xp, FP))
    assert Interpolator(xp, FP)(int(x[3])) == 4


def test_unsorted_positions_are_sorted_and_a_repeat_stays_a_jump(rng):
    xp = np.repeat(np.arange(40), 2)
    fp = np.arange(80.0) ** 2
    order = np.concatenate([2 * rng.permutation(40), 2 * rng.permutation(40) + 1])
    x = np.arange(-1, 41, 0.25)
    assert_same(Interpolator(xp[order], fp[order])(x), ppha.interp(x, xp, fp))


def test_it_keeps_its_own_copy_and_cannot_be_changed():
    xp, fp, left = XP.copy(), np.ma.MaskedArray(np.c_[FP, FP], False), np.array([1.0, 2])
    f = Interpolator(xp, fp, left)
    before = f([-1, 2.5])
    xp += 1
    fp[:], left[:] = np.ma.masked, 0
    f([-1, 2.5])[:] = 0
    assert_same(f([-1, 2.5]), before)
    assert_same(f([-1, 2.5], workers=2), before)
    with pytest.raises(AttributeError):
        f.xp = xp


def test_threads_may_share_it(rng):
    xp, fp = np.arange(3000.0), rough(rng, (3000, 3))
    x = rng.uniform(0, 3000, (16, 300))

    def work(f, x):
        return np.array([f(x), f(x, 1), [f(each) for each in x], f.antiderivative()(x)])

    shared, alone = Interpolator(xp, fp), Interpolator(xp, fp)
    with ThreadPoolExecutor(4) as pool:
        for row, result in zip(x, pool.map(lambda row: work(shared, row), x), strict=True):
            assert_same(result, work(alone, row))


@pytest.mark.parametrize("options", [{}, {"period": 2**20}, {"nan_policy": "omit"}], ids=str)
@pytest.mark.parametrize("nu", [0, 1])
def test_a_call_on_one_time_does_not_go_through_the_table(options, nu):
    n = 200_000
    fp = np.where(np.arange(n) % 9, 1, np.nan)
    options = {k: np.timedelta64(v, "s") if k == "period" else v for k, v in options.items()}
    f, x = Interpolator(np.arange(n).astype("M8[s]"), fp, **options), np.datetime64(77_777, "ms")
    f(x, nu)
    assert peak_allocation(lambda: f(x, nu)) < n / 4


@pytest.mark.parametrize("nu", [0, 1])
def test_dask_positions_stay_lazy_and_dask_samples_are_read(rng, nu):
    fp, x = rough(rng, (2, 6, 3)), rng.uniform(0, 7, (4, 5))
    result = Interpolator(XP, da.from_array(fp, 2), axis=1)(da.from_array(x, 2), nu)
    assert isinstance(result, da.Array)
    assert_same(result.compute(scheduler="sync"), Interpolator(XP, fp, axis=1)(x, nu))


def test_zones_and_units_are_remembered():
    zoned = pickle.loads(pickle.dumps(Interpolator(pd.DatetimeIndex(HOURS, tz="UTC"), FP)))
    assert zoned(pd.Timestamp("2026-03-01 04:00", tz="Europe/Paris")) == 4
    with pytest.raises(TypeError, match="time zone"):
        zoned(HOURS[2])
    units = pytest.importorskip("astropy.units")
    f = Interpolator(XP * units.h, FP * units.m, left=2 * units.km, max_gap=90 * units.min)
    for each in (f, pickle.loads(pickle.dumps(f))):
        np.testing.assert_array_equal(each([-9, 30, 120] * units.min), [2000, 3, np.nan])


class TestPickle:
    @given(tables(), st.integers(0, 2), st.booleans())
    def test_it_gives_the_same_bits(self, table, nu, integrates):
        x, xp, fp, options = table
        f = Interpolator(xp, fp, **options).derivative(nu)
        f = f.antiderivative() if integrates else f
        assert_same(pickle.loads(pickle.dumps(f))(x[:50]), f(x[:50]))

    @staticmethod
    def stored():
        """Return the objects in the stored pickle, which 0.3.0 wrote, each with positions."""
        masked = np.ma.masked_equal(np.float32([FP, FP[::-1]]), 4)
        periodic = Interpolator(HOURS, FP * (1 + 2j), period=np.timedelta64(1, "D"))
        return [
            (Interpolator(XP, FP, extrapolate="tangent", monotone=True), XP * 1.3 - 1),
            (Interpolator(XP, masked, [7, 8], 0, axis=1, nan_policy="omit", max_gap=4), XP - 0.5),
            (Interpolator(XP, FP, method="nearest", bounds_error=True), XP / 3),
            (periodic.derivative(2).antiderivative(), HOURS + np.timedelta64(2000, "m")),
        ]

    def test_a_stored_one_loads(self):
        loaded = pickle.loads((ROOT / "tests/data/interpolator-v1.pickle").read_bytes())
        for old, (new, x) in zip(loaded, self.stored(), strict=True):
            assert_same(old(x), new(x))

    def test_it_names_no_class_but_its_own(self):
        data = pickle.dumps([f for f, _ in self.stored()], protocol=3)
        names = {name for code, name, _ in pickletools.genops(data) if code.name == "GLOBAL"}
        assert names == {"ppha._interpolator Interpolator"}

    def test_a_later_version_is_refused(self):
        f = Interpolator(XP, FP)
        with pytest.raises(ValueError, match="version 3 of its format"):
            copy.copy(f).__setstate__({**f.__getstate__(), "version": 3})


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"xp": [3, 0, np.nan, 4, 6, 7]}, ValueError, "no missing .* got nan at index 2"),
        ({"xp": np.ma.masked_equal(XP, 4)}, ValueError, "masked value at index 3"),
        ({"xp": [XP], "fp": [FP]}, ValueError, r"xp must have shape \(n,\)"),
        ({"xp": XP[:4]}, ValueError, "same length"),
        ({"xp": [], "fp": []}, ValueError, "n >= 1"),
        ({"xp": [-1.7e308, 1.7e308], "fp": [0, 1]}, ValueError, "steps that float64 can hold"),
        ({"period": 6}, ValueError, "xp must not repeat within the period"),
        ({"max_gap": -1}, ValueError, "max_gap must be positive"),
        ({"fp": [1, 2, np.nan, 4, 5, 6], "nan_policy": "raise"}, ValueError, "fp must .* index 2"),
        ({"method": "akima"}, ValueError, "method must be one of"),
        ({"extrapolate": True, "left": 0}, ValueError, "cannot be used with left"),
        ({"fp": np.broadcast_to(1.0, (6, 10**12))}, MemoryError, "bytes"),
    ],
)
def test_bad_samples_are_refused_at_once(change, error, message):
    with pytest.raises(error, match=message):
        Interpolator(**{"xp": XP, "fp": FP, **change})


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda f: f(7.5), ValueError, "runs from 0.0 to 7.0; got 7.5$"),
        (lambda f: f(7.5, 1), ValueError, "got 7.5$"),
        (lambda f: f([1, -2]), ValueError, "got -2 at index 1$"),
        (lambda f: f.integrate(0, 8), ValueError, "got 8$"),
        (lambda f: f.integrate(0, [1, 2]), ValueError, "b must be one position"),
        (lambda f: f.integrate(HOURS[0], 1), TypeError, "both be numbers"),
        (lambda f: f(1, -1), ValueError, "nu must be at least 0"),
        (lambda f: f(1, 0.0), TypeError, "nu must be an integer"),
        (lambda f: f.derivative(-1), ValueError, "nu must be at least 0"),
        (lambda f: f(1, workers=0), ValueError, "workers must be positive"),
        (lambda f: f("a"), TypeError, "x must hold real numbers"),
        (lambda f: f([1, 2], 1, out=np.empty(3)), ValueError, "out must have the result's shape"),
    ],
)
def test_a_bad_call_is_refused(call, error, message):
    with pytest.raises(error, match=message):
        call(Interpolator(XP, FP, bounds_error=True))


@pytest.mark.parametrize("shape", [(6, 0), (6, 2)])
def test_nothing_to_compute(shape):
    f = Interpolator(XP, np.ones(shape))
    for nu in (0, 1):
        assert f([], nu).shape == (0, shape[1])
        assert f(1.0, nu).shape == f.integrate(0, 1).shape == (shape[1],)


@pytest.mark.parametrize("n_channels", [1, 12])
@pytest.mark.parametrize("kind", ["f8", "M8[s]"])
def test_a_call_in_a_long_gap_does_not_go_through_it(kind, n_channels):
    n = 100_000
    xp, fp = np.arange(n).astype(kind), np.ones((n, n_channels))
    for channel in range(n_channels):
        fp[5 + channel : -5, channel] = np.nan
    f = Interpolator(xp, fp, nan_policy="omit")
    assert (f(xp[n // 2]) == 1).all()
    assert peak_allocation(lambda: f(xp[n // 2])) < n / 4


def test_a_periodic_antiderivative_is_integrated_only_once():
    n = 100_000
    f = Interpolator(np.arange(n), np.ones(n), period=n).antiderivative()
    assert f.integrate(0, 3 * n) == pytest.approx((3 * n) ** 2 / 2)
    assert peak_allocation(lambda: f.integrate(0, 3 * n)) < n / 4


def test_a_long_table_has_no_seams(rng):
    """Its slopes and its polynomials are made a block at a time."""
    xp, fp = np.arange(70_000.0), rng.normal(size=70_000)
    x, f = xp[:-1] + 0.3, Interpolator(xp, fp)
    expected = ppha.interp(x, xp, fp)
    assert_same_bits(np.array([f(each) for each in x[65_530:65_540]]), expected[65_530:65_540])
    np.testing.assert_allclose(f.to_ppoly()(x), expected, 0, 1e-9)
