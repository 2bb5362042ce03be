"""The fit: its agreement with the reference, and how close it comes to the truth."""

import numpy as np
import pytest

import ppha
from specimens.noisy import N, drifting, filtered, rms, signal, white, with_outliers

T = np.arange(600.0)
WAVE = 20 * np.sin(T / 40)


def eventful(n, dims):
    t = np.linspace(0, 1, n)[:, None]
    return 30 * (np.sin(5 * t + np.arange(dims)) + (t > 0.6) + 6 * abs(t - 0.3)) + white((n, dims))


SPIKED = eventful(40, 1) + 25 * np.isin(np.arange(40), [9, 10, 30])[:, None]
UNEVEN = np.cumsum(1 + 0.3 * white(40, 1).clip(-2, 2))
HALFWAY = np.r_[np.zeros(15), 40, np.full(15, 100)] + white(31)
COMPARED = {
    "plain": (eventful(50, 1), None, {}),
    "uneven vectors": (eventful(40, 3), UNEVEN, {}),
    "repeats": (eventful(40, 2), np.arange(40) // 2, {"noise": 3.0}),
    "a gap": (eventful(40, 1), np.r_[0:24, 50:66], {}),
    "no jumps": (eventful(30, 1), None, {"jumps": False}),
    "outliers": (SPIKED, UNEVEN, {"robust": True}),
    "a spike": (np.where(np.arange(60) == 30, 8, white(60) / 2)[:, None], None, {"jumps": False}),
    "a sample in a jump": (HALFWAY[:, None], None, {}),
    "quiet": (1e4 * np.sin(T[:40, None] / 6) + white((40, 1)), None, {}),
    "rounded": (np.round(3 * np.sin(T[:60, None] / 12)), None, {}),
    "held": (eventful(14, 1).repeat(4, 0), None, {}),
    "rough": (white((60, 1), 2).cumsum(0), None, {}),
    "fast": (9 * np.sin(1.6 * T[:40, None]) + white((40, 1)), None, {}),
    "memory": (25 * np.sin(T[:125, None] / 14) + drifting(white((125, 1), 3), 0.7), None, {}),
}


@pytest.mark.parametrize("name", COMPARED)
def test_the_kernel_agrees_with_the_reference(name):
    y, x, options = COMPARED[name]
    for nu in range(3) if len(y) <= 40 else [0]:
        expected = ppha.reference.smooth(y, x, nu=nu, **options)
        np.testing.assert_allclose(
            ppha.smooth(y, x, nu=nu, vector=True, **options), expected, 0, 1e-3
        )


@pytest.mark.parametrize(
    ("name", "height", "most"),
    [
        ("Blocks", 7, 0.14),
        ("Blocks", 1e7, 0.16),
        ("HeaviSine", 7, 0.15),
        ("Piece-Regular", 7, 0.24),
        ("Bumps", 7, 0.35),
        ("Doppler", 7, 0.37),
        ("a sine", 3, 0.12),
        ("a sine", 1e5, 0.5),
        ("a triangle wave", 7, 0.22),
        ("a triangle wave", 1e7, 0.14),
    ],
)
def test_the_error_is_a_small_part_of_the_noise(name, height, most):
    truth = signal(name, height)[:, None]
    fit = ppha.smooth(truth + white((N, 20)), full=True)
    errors = rms(fit.values - truth)
    assert errors.mean() < most
    assert errors.max() < most + 0.12
    np.testing.assert_allclose(fit.noise, 1, atol=0.15)


def test_jumps_and_kinks_are_found_in_their_intervals_and_spare_the_derivatives():
    truth = WAVE + 12 * (T > 200) + 3 * np.maximum(T - 400.5, 0)
    y = truth + white(600)
    fit = ppha.smooth(y, full=True)
    assert np.flatnonzero(fit.breaks == 2).tolist() == [200]
    assert np.flatnonzero(fit.breaks == 1).tolist() == [400]
    assert abs(fit.first - np.cos(T / 40) / 2 - 3 * (T > 400))[20:-20].max() < 0.15
    assert not ppha.smooth(y, jumps=False, full=True).breaks.any()


def test_pure_noise_seldom_has_a_break():
    assert ppha.smooth(white((300, 200)), full=True).breaks.any(0).mean() < 0.05


def test_the_derivatives_of_a_movement_at_60_hertz():
    t = T[:, None] / 60
    fit = ppha.smooth(100 * np.sin(2 * t) + white((600, 20)), t[:, 0], full=True)
    assert rms(fit.first - 200 * np.cos(2 * t)).mean() < 2.7
    assert rms(fit.second + 400 * np.sin(2 * t)).mean() < 25


@pytest.mark.parametrize("longest", [12, 4])
def test_heights_in_whole_metres_give_the_gradient(rng, longest):
    s = rng.uniform(1, longest, (300, 20)).cumsum(0)
    np.testing.assert_allclose(ppha.smooth(np.round(0.04 * s), s, nu=1), 0.04, atol=0.003)


def test_long_flats_of_rounded_readings_need_only_the_noise():
    slopes = ppha.smooth(np.round(T / 50), nu=1, noise=12**-0.5)
    np.testing.assert_allclose(slopes, 0.02, atol=0.004)


@pytest.mark.parametrize(
    "errors",
    [drifting(white((600, 20)), 0.8), filtered(white((600, 20)), np.ones(4))],
    ids=["drifting", "averaged"],
)
def test_noise_with_a_memory_is_found_whole(errors):
    fit = ppha.smooth(5 * WAVE[:, None] + errors, full=True)
    assert 0.75 < np.median(fit.noise) < 1.25
    assert np.median(rms(fit.first - 2.5 * np.cos(T / 40)[:, None])) < 0.07


@pytest.mark.parametrize("period", [12, 17.3, 24])
def test_a_ripple_is_not_taken_for_such_noise(period):
    truth = 5 * WAVE + 4 * np.sin(2 * np.pi * T / period)
    assert rms(ppha.smooth(truth + white(600)) - truth) < 0.7


def test_a_rough_signal_is_not_taken_for_noise():
    truth = white((600, 20), 1).cumsum(0)
    assert rms(ppha.smooth(truth + white((600, 20))) - truth).mean() < 0.88


def test_a_fast_signal_is_not_flattened():
    truth = 10 * np.sin(1.5 * T)
    assert rms(ppha.smooth(truth + white(600)) - truth) < 1.5


def test_a_signal_that_is_flat_by_night_keeps_the_noise_of_the_day():
    truth = np.maximum(5 * WAVE - 40, 0)
    fit = ppha.smooth(truth + (truth > 0) * white(600), full=True)
    assert 0.8 < fit.noise < 1.3
    assert rms((fit.values - truth)[truth > 0]) < 0.45


def test_rows_that_are_logged_several_times_count_once():
    y = WAVE + white(600)
    assert rms(ppha.smooth(y.repeat(4), T.repeat(4))[::4] - WAVE) < 0.25


@pytest.mark.parametrize("blur", [0, 1e-11, 2e-5])
def test_three_readings_at_each_position_are_all_taken(blur):
    x = T.repeat(3) + blur * white(1800, 1)
    fit = ppha.smooth(WAVE.repeat(3) + white(1800), x, full=True)
    assert rms(fit.values - WAVE.repeat(3)) < 0.14
    assert rms(fit.first - np.cos(x / 40) / 2) < 0.03
    for result in fit[:3]:
        assert np.ptp(result.reshape(-1, 3), axis=1).max() <= 1e3 * blur


def test_phases_that_differ_only_by_rounding_are_several_readings():
    x = np.arange(1000) * 0.1
    fit = ppha.smooth(np.sin(np.pi * x) + 0.1 * white(1000), x, period=2, full=True)
    assert rms(fit.values - np.sin(np.pi * x)) < 0.02
    assert rms(fit.first - np.pi * np.cos(np.pi * x)) < 0.2


def test_outliers_are_ignored_and_marked():
    noise = with_outliers(white((600, 10)))
    fit = ppha.smooth(WAVE[:, None] + noise, robust=True, full=True)
    assert rms(fit.values - WAVE[:, None]).max() < 0.25
    assert fit.outliers[abs(noise) > 6].all()
    assert not fit.outliers[abs(noise) < 2.5].any()


@pytest.mark.parametrize("size", [30, 1e7, 1e37, 1e300])
@pytest.mark.parametrize("rows", [[0], [1], [300, 301, 302], [599]], ids=str)
def test_outliers_of_any_size_anywhere(size, rows):
    y = WAVE + white(600)
    y[rows] += size
    assert rms(ppha.smooth(y, robust=True) - WAVE) < 0.25
    fit = ppha.smooth(y, full=True)
    assert (abs(fit.values - y) <= 5 * fit.noise).all()


@pytest.mark.parametrize("height", [7, 30, 1e37])
def test_a_spike_may_be_real(height):
    y = WAVE + white(600)
    y[300] = WAVE[300] + height
    fit = ppha.smooth(y, full=True)
    assert fit.values[300] == y[300]
    assert np.flatnonzero(fit.outliers).tolist() == [300]
    assert not fit.breaks.any()
    assert rms(fit.first - np.cos(T / 40) / 2) < 0.03


def test_each_sample_may_have_its_own_noise():
    noise = np.where(T % 2, 30, 1.0)
    noise[100] = 0
    y = WAVE + noise * white(600)
    fit = ppha.smooth(y, noise=noise, full=True)
    assert rms(fit.values - WAVE) < 0.3
    assert fit.values[100] == y[100]
    assert not fit.outliers.any()


@pytest.mark.parametrize("gap", [50, 5e4, 1e6, 1e13])
def test_a_gap_spoils_neither_side(gap):
    x = T + gap * (T >= 300)
    phase = (T + 70 * (T >= 300)) / 40
    fit = ppha.smooth(100 * np.sin(phase) + white(600), x, full=True)
    assert rms(fit.values - 100 * np.sin(phase)) < 0.35
    assert abs(fit.first - 2.5 * np.cos(phase)).max() < 0.6


def test_jittered_repeats_get_a_warning_whose_advice_works():
    x = T // 30 + 1e-7 * (T % 30)
    y = 3 * x + 0.1 * white(600)
    with pytest.warns(UserWarning, match="20 bursts .* round x first"):
        ppha.smooth(y, x, nu=1)
    np.testing.assert_allclose(ppha.smooth(y, x.round(3), nu=1), 3, atol=0.05)


def test_the_sides_of_a_huge_gap_are_separate_lines():
    y = WAVE + white(600)
    joined = ppha.smooth(y, T + 1e6 * (T >= 300), offsets=[0, 0, 100, 100, 600, 600], full=True)
    apart = ppha.smooth(y, T, offsets=[0, 100, 300, 600], full=True)
    np.testing.assert_array_equal(joined.values, apart.values)
    np.testing.assert_array_equal(joined.noise, [0, apart.noise[0], 0, apart.noise[1:].max(), 0])


@pytest.mark.parametrize(("scale", "offset"), [(1e-290, 0), (1e290, 0), (-1, 1e9)])
def test_units_and_offsets_do_not_matter(scale, offset):
    y = WAVE + 12 * (T > 200) + white(600)
    moved = ppha.smooth(y * scale + offset, T * abs(scale) + offset)
    np.testing.assert_allclose((moved - offset) / scale, ppha.smooth(y), atol=1e-4)


@pytest.mark.parametrize("robust", [False, True])
def test_vectors_do_not_depend_on_how_the_axes_are_turned(robust):
    y = eventful(300, 3) + with_outliers(white((300, 3), 2))
    turn = np.linalg.qr(white((3, 3)))[0]
    turned = ppha.smooth(y @ turn, vector=True, robust=robust)
    np.testing.assert_allclose(turned, ppha.smooth(y, vector=True, robust=robust) @ turn, atol=1e-6)


@pytest.mark.parametrize("n", [40, 6000])
def test_a_period_leaves_no_seam(n):
    x = np.arange(n) * 360 / n
    y = 10 * np.sin(np.radians(x)) + white(n)
    turned = ppha.smooth(np.roll(y, n // 3), x, period=360)
    error = rms(turned - np.roll(10 * np.sin(np.radians(x)), n // 3))
    assert abs(np.roll(turned, -(n // 3)) - ppha.smooth(y, x, period=360)).max() < error / 2


def test_a_jump_may_lie_at_the_seam():
    fit = ppha.smooth(T[:100] / 2 + white(100), period=100, full=True)
    assert np.flatnonzero(fit.breaks).tolist() == [99]


CLEAN = {
    "a sine": np.sin(T / 5),
    "a slow sine in float32": np.sin(T / 100).astype("f4"),
    "steps": T // 100,
    "a kink": abs(T - 100.3),
    "a wave with a jump": WAVE + (T > 200),
    "a constant": np.full(600, 3.0),
    "nine samples": white(9),
    "one sample": np.ones(1),
}


@pytest.mark.parametrize("name", CLEAN)
def test_clean_and_short_lines_come_back_with_the_cubics_derivatives(name):
    y = CLEAN[name]
    x = T[: len(y)] / 4
    fit = ppha.smooth(y, x, full=True)
    np.testing.assert_array_equal(fit.values, y)
    assert fit.noise == 0
    cubic = ppha.Interpolator(x, y.astype(float))
    np.testing.assert_array_equal(fit.first, cubic(x, 1).astype(y.dtype))
    np.testing.assert_array_equal(fit.second, cubic(x, 2).astype(y.dtype))


def test_short_lines_average_their_repeats():
    assert ppha.smooth([1, 3, 7, 5], [0, 0, 1, 1]).tolist() == [2, 2, 6, 6]
    assert ppha.smooth([1, 3, 7, 5], [0, 0, 1, 1], nu=1).tolist() == [4] * 4


def test_one_or_two_positions_give_a_level_or_a_straight_line():
    y = white(20)
    np.testing.assert_allclose(ppha.smooth(y, np.zeros(20)), y.mean())
    fit = ppha.smooth(y, T[:20] // 10, full=True)
    np.testing.assert_allclose(fit.first, y[10:].mean() - y[:10].mean())
    np.testing.assert_allclose(fit.second, 0, atol=1e-12)
