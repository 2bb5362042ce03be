"""Shapes, orders, containers and bad arguments. Each line has the bits that it would have alone."""

import signal
import threading
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from specimens.memory import peak_allocation
from specimens.noisy import white

from ..support import BUILDS, assert_same_bits, build, layouts, rngs, rough, tiny_blocks

X = np.arange(60.0)
Y = 9 * np.sin(X / 9) + 20 * (X > 30) + white(60)
HOURS = np.datetime64("2026-01-01T00") + np.arange(60)


def noisy(rng, shape):
    return rng.normal(size=shape).cumsum(0) + 3 * rng.normal(size=shape) ** 3


def assert_same_fits(actual, expected):
    for pair in zip(actual, expected, strict=True):
        assert_same_bits(*map(np.asanyarray, pair))


@given(rngs, st.booleans(), st.booleans(), st.sampled_from([None, 7.5]), st.booleans())
def test_each_line_of_a_ragged_batch_is_as_alone(rng, robust, has_x, period, has_noise):
    offsets = np.r_[0, rng.choice([0, 1, 5, 26, 28, 29, 30, 31], 9).cumsum()]
    n = offsets[-1]
    y = noisy(rng, (n, 2, 2))
    y[rng.random(y.shape) < 0.02] = np.nan
    x = rng.integers(0, 40, n) if has_x else None
    noise = rng.uniform(1, 3, (n, 1)) if has_noise else None
    options = {"robust": robust, "period": period, "vector": True, "full": True}
    whole = ppha.smooth(y, x, offsets=offsets, noise="auto" if noise is None else noise, **options)
    for line, (start, stop) in enumerate(pairwise(offsets)):
        rows = slice(start, stop)
        own = "auto" if noise is None else noise[rows, 0]
        alone = ppha.smooth(y[rows, 1], x[rows] if has_x else None, noise=own, **options)
        part = whole._make(each[line if each is whole.noise else rows, 1] for each in whole)
        assert_same_fits(part, alone)


@given(rngs, layouts, st.integers(-3, 2), st.booleans())
def test_any_axis_and_layout(rng, layout, axis, own_positions):
    y = layout(np.moveaxis(noisy(rng, (14, 2, 3)), 0, axis))
    x = layout(rng.random(y.shape if own_positions else 14))
    before = y.copy()
    result = np.moveaxis(ppha.smooth(y, x, axis=axis, nu=1), axis, 0)
    at = np.moveaxis(x, axis, 0)[:, 1, 2] if own_positions else x
    assert_same_bits(
        result[:, 1, 2], ppha.smooth(np.moveaxis(y, axis, 0)[:, 1, 2].copy(), at, nu=1)
    )
    assert_same_bits(y, before)


@pytest.mark.parametrize("isa", BUILDS)
def test_every_build_and_thread_count_gives_the_same_bits(rng, isa):
    y, x = noisy(rng, (700, 3)), rng.random(700)
    options = {"offsets": [0, 90, 185, 285, 400, 700], "robust": True, "full": True}
    expected = ppha.smooth(y, x, **options)
    with build(isa), tiny_blocks():
        assert_same_fits(ppha.smooth(y, x, workers=3, **options), expected)


@pytest.mark.parametrize("offsets", [None, np.arange(0, 301, 3)], ids=["channels", "ragged"])
def test_slabs_leave_no_trace(rng, offsets):
    y = noisy(rng, (300, 20, 25))  # more than one slab
    y[:, 1:-1] = 0
    whole = ppha.smooth(y, offsets=offsets, full=True)
    for i in (0, -1):
        alone = ppha.smooth(y[:, i], offsets=offsets, full=True)
        assert_same_fits([each[..., i, :] for each in whole], alone)


def test_many_rows_in_several_slabs(rng):
    y, x = np.zeros(150_000), np.arange(150_000.0)
    y[-60:] = Y
    offsets = np.arange(0, 150_001, 60)
    assert_same_bits(ppha.smooth(y, x, offsets=offsets)[-60:], ppha.smooth(Y))


@given(rngs, st.integers(0, 60), st.booleans(), st.booleans())
def test_wild_input_gives_finite_results_near_the_samples(rng, n, is_uneven, has_noise):
    y = rough(rng, n) * 10.0 ** rng.integers(-9, 9, n if rng.random() < 0.3 else 1)
    x = np.cumsum(rough(rng, n) * 10.0 ** rng.integers(-9, 9, n)) if is_uneven else None
    fit = ppha.smooth(y, x, noise=10.0 ** rng.integers(-9, 9) if has_noise else "auto", full=True)
    assert np.isfinite(fit[:3]).all()
    if not is_uneven:  # or the repeats of a short line are averaged
        assert (abs(fit.values - y) <= 5 * fit.noise).all()


def test_positions_in_any_order(rng):
    order = rng.permutation(60)
    expected = ppha.smooth(Y, X, full=True)
    shuffled = [each[order] if np.ndim(each) else each for each in expected]
    assert_same_fits(ppha.smooth(Y[order], X[order], full=True), shuffled)
    assert_same_bits(ppha.smooth(Y[::-1], X[::-1], nu=1), expected.first[::-1])


def test_nu_picks_a_field_of_the_record():
    fit = ppha.smooth(Y, full=True)
    assert fit._fields == ("values", "first", "second", "noise", "breaks", "outliers")
    assert_same_fits([ppha.smooth(Y, nu=nu) for nu in range(3)], fit[:3])


@pytest.mark.parametrize("x", [HOURS, HOURS.astype("M8[ns]"), HOURS - HOURS[9], HOURS.tolist()])
@pytest.mark.parametrize("y", [Y, X**2], ids=["noisy", "clean"])
def test_derivatives_by_times_are_per_second(x, y):
    for nu in (1, 2):
        expected = ppha.smooth(y, X * 3600, nu=nu)
        np.testing.assert_allclose(ppha.smooth(y, x, nu=nu), expected, 1e-6, 1e-15)


def test_large_integers_keep_their_steps():
    assert_same_bits(ppha.smooth(Y, 2**62 + np.arange(60)), ppha.smooth(Y))
    wide = (np.arange(60) - 30) * 2**58
    assert_same_bits(ppha.smooth(Y, wide), ppha.smooth(Y))


def test_a_period_folds_the_positions():
    result = ppha.smooth(Y, HOURS, period=np.timedelta64(1, "D"))
    assert_same_bits(result[:24], result[24:48])
    assert_same_bits(result, ppha.smooth(Y, X % 24, period=24))


def test_missing_samples_are_skipped_and_stay_missing():
    is_missing = X % 7 == 3
    expected = np.full(60, np.nan)
    expected[~is_missing] = ppha.smooth(Y[~is_missing], X[~is_missing])
    for hole in (np.nan, np.inf):
        assert_same_bits(ppha.smooth(np.where(is_missing, hole, Y)), expected)
    masked = ppha.smooth(
        np.ma.MaskedArray(Y, is_missing, fill_value=-9), np.where(is_missing, np.nan, X)
    )
    assert_same_bits(masked, np.ma.MaskedArray(expected, is_missing))
    assert masked.fill_value == -9
    assert np.isnan(ppha.smooth(np.full(20, np.nan), nu=1)).all()


@pytest.mark.parametrize(
    ("dtype", "result"), [("f2", "f4"), ("f4", "f4"), ("i2", "f8"), (">f8", "f8"), ("c8", "c8")]
)
def test_dtypes(dtype, result):
    y = Y.astype(dtype)
    smoothed = ppha.smooth(y)
    assert smoothed.dtype == result
    np.testing.assert_allclose(smoothed, ppha.smooth(y.real.astype(float)), atol=0.6)


def test_a_complex_sample_is_a_vector():
    z = Y + 1j * Y[::-1]
    assert_same_bits(ppha.smooth(z), ppha.smooth(np.c_[z.real, z.imag], vector=True) @ [1, 1j])


@pytest.mark.parametrize("shape", [(0,), (0, 3), (12, 0)])
def test_empty_arrays(shape):
    assert ppha.smooth(np.empty(shape), nu=1).shape == shape


def test_noise_broadcasts_against_the_samples():
    y = np.c_[Y, Y]
    fit = ppha.smooth(y, noise=[0, 2], full=True)
    assert fit.noise.tolist() == [0, 2]
    assert_same_bits(fit.values, np.c_[Y, ppha.smooth(Y, noise=2)])
    per_point = ppha.smooth(y, noise=np.full((60, 1), 2), vector=True)
    assert_same_bits(per_point, ppha.smooth(y, noise=2, vector=True))


def test_quantities_are_converted():
    u = pytest.importorskip("astropy.units")
    result = ppha.smooth(Y * u.m, X * u.s, noise=200 * u.cm, period=1 * u.min)
    np.testing.assert_allclose(result, ppha.smooth(Y, X, noise=2, period=60), atol=1e-9)


def test_an_array_on_disk(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(tmp_path / "y.h5", "w") as file:
        assert_same_bits(ppha.smooth(file.create_dataset("y", data=Y)), ppha.smooth(Y))


@pytest.mark.parametrize("lazy", ["y", "x", "noise"])
@pytest.mark.parametrize("vector", [False, True])
def test_dask(rng, lazy, vector):
    da = pytest.importorskip("dask.array")
    y = np.ma.masked_greater(noisy(rng, (3, 30, 2)), 9)
    shape = y.shape[: 3 - vector]
    arrays = {"y": y, "x": rng.random(shape), "noise": rng.uniform(1, 2, shape)}
    options = {"axis": 1, "vector": vector, "offsets": [0, 12, 30], "full": True}
    fit = ppha.smooth(**{**arrays, lazy: da.from_array(arrays[lazy], 2, asarray=False)}, **options)
    expected = ppha.smooth(**arrays, **options)
    assert [(each.shape, each.dtype) for each in fit] == [(e.shape, e.dtype) for e in expected]
    assert_same_fits(da.compute(*fit), expected)


def test_dask_with_one_line():
    da = pytest.importorskip("dask.array")
    fit = ppha.smooth(da.from_array(Y, 7), HOURS, full=True)
    assert_same_fits(da.compute(*fit), ppha.smooth(Y, HOURS, full=True))
    assert_same_bits(ppha.smooth(da.from_array(Y, 7), nu=2).compute(), ppha.smooth(Y, nu=2))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"y": 1.0}, ValueError, "y must have at least one dimension"),
        ({"y": ["a"]}, TypeError, "y must hold"),
        ({"x": X[1:]}, ValueError, r"x must have shape \(60,\); got \(59,\)"),
        ({"x": X + 0j}, TypeError, "x must hold real numbers"),
        ({"x": np.where(X == 4, np.nan, X)}, ValueError, "x must have no .* nan at index 4"),
        ({"x": np.ma.masked_equal(X, 5)}, ValueError, "a masked value at index 5"),
        ({"x": (X - 30) * 5e306}, ValueError, "x must have steps that float64 can hold"),
        ({"noise": "guess"}, ValueError, "noise must be 'auto'"),
        ({"noise": None}, TypeError, "noise must be 'auto'"),
        ({"noise": -1}, ValueError, "noise must be finite and not negative; got -1"),
        ({"noise": np.nan}, ValueError, "noise must be finite"),
        ({"noise": X - 1}, ValueError, "noise must be finite and not negative; got -1"),
        ({"noise": [1, 2]}, ValueError, r"noise must broadcast to the shape \(60,\)"),
        ({"nu": 3}, ValueError, "nu must be 0, 1 or 2"),
        ({"nu": 1.0}, TypeError, "nu must be an integer"),
        ({"nu": 1, "full": True}, ValueError, "nu must be 0 with full=True"),
        ({"jumps": 1}, TypeError, "jumps must be True or False"),
        ({"robust": "yes"}, TypeError, "robust must be True or False"),
        ({"vector": True}, ValueError, "the last axis of y holds the coordinates"),
        ({"period": 0}, ValueError, "period must not be zero"),
        ({"x": HOURS, "period": 24}, TypeError, "period must be a duration"),
        ({"offsets": [0, 50]}, ValueError, "offsets must end at"),
        ({"axis": 1}, ValueError, "axis 1 is out of range"),
        ({"workers": 0}, ValueError, "workers must be positive"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        ppha.smooth(**{"y": Y, **arguments})


def test_scratch_is_under_200_bytes_a_sample():
    y, x = white(20_000), white(20_000, 1)
    assert peak_allocation(lambda: ppha.smooth(y, x)) - y.nbytes < 200 * len(y)


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_every_thread_within_a_line(monkeypatch, workers):
    y = white((workers, 500_000))
    make_batch, results = ppha._kernel.smooth.Batch, []
    timer = threading.Timer(0.02, signal.raise_signal, [signal.SIGINT])

    def batch_and_interrupt(*arrays, **options):
        results.extend(array for array in arrays if np.ndim(array) == 3)
        timer.start()
        return make_batch(*arrays, **options)

    monkeypatch.setattr(ppha._kernel.smooth, "Batch", batch_and_interrupt)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            ppha.smooth(y, axis=1, workers=workers)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)
    np.testing.assert_array_equal(results[0].ravel(), y.ravel())  # no line was finished
