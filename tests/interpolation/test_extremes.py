"""Steps of extreme size, rounding at `max_gap`, and work that must stay in proportion."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

import ppha
from ppha import reference
from ppha._interp import omission, resize

from ..support import assert_close, assert_same_bits, floats, rngs, rough, tiny_blocks, with_holes
from .inputs import assert_pieces_in_range, dense

nan = np.nan


class TestTinySteps:
    @pytest.mark.parametrize("dtype", ["f4", "f8"])
    @pytest.mark.parametrize("deviation", [0.3, 0.5, 1, 1.2])
    def test_a_gaussian_is_inverted(self, rng, deviation, dtype):
        grid = np.linspace(0, 100, 1001)
        cdf = norm.cdf(grid, 50, deviation)
        assert 0 < np.diff(cdf)[np.diff(cdf) > 0].min() < 1e-300
        shares = np.r_[0.5, rng.uniform(0.001, 0.999, 999)]
        result = ppha.interp(shares, cdf, grid.astype(dtype))
        np.testing.assert_allclose(result, norm.ppf(shares, 50, deviation), atol=0.02)

    @pytest.mark.parametrize("interp", [ppha.interp, reference.interp])
    @pytest.mark.parametrize("n_copies", [1, 40])
    def test_a_subnormal_step_is_a_jump(self, interp, n_copies):
        x = np.repeat([-0.5, 0, 7e-321, 1e-320, 0.5], n_copies)
        result = interp(x, [-1, 0, 1e-320, 1], [0, 1, 5, 6])
        assert result[::n_copies].tolist() == [0.5, 1, 1, 5, 5.5]

    @pytest.mark.parametrize(
        ("xp", "dtype"), [([0, 1e-300, 1e-200, 0.4, 1], "f8"), ([0, 1e-40, 1e-25, 0.4, 1], "f4")]
    )
    def test_a_huge_ratio_of_steps_gives_a_number(self, xp, dtype):
        assert 3 < ppha.interp(0.7, xp, np.arange(5, dtype=dtype)) < 4
        assert ppha.interp(0.2, xp, np.array(xp, dtype)) == pytest.approx(0.2)

    @given(rngs, st.sampled_from([2, 3, 4, 5, 9, 300]), floats, st.sampled_from([1, 20]))
    def test_finite_input_gives_finite_output(self, rng, n, dtype, width):
        xp = np.unique(rng.choice([-1, 1], n) * 10 ** rng.uniform(-323, rng.choice([0, 300]), n))
        gain = rng.choice([1, 1e30 if dtype == "f4" else 1e300])
        fp = (gain * rough(rng, (len(xp), width))).astype(dtype)
        assert np.isfinite(ppha.interp(dense(xp), xp, fp)).all()
        assert_pieces_in_range(ppha.interp(dense(xp), xp, fp, monotone=True)[..., 0], fp[:, 0])


class TestMaxGap:
    @pytest.mark.parametrize(("dtype", "excess"), [("f4", 3), ("f4", 0.05), ("f8", 1e-6)])
    @pytest.mark.parametrize("shape", [(3,), (3, 1)])
    def test_it_allows_for_rounding_and_no_more(self, dtype, excess, shape):
        xp = np.array([0, 10000 + excess, 20000], dtype).reshape(shape)
        assert np.isnan(ppha.interp(5000.0, xp, np.ones(shape), max_gap=10000))
        assert ppha.interp(15000.0, xp, np.ones(shape), max_gap=10000) == 1

    @pytest.mark.parametrize("shape", [(-1,), (-1, 1)])
    def test_positions_near_zero_are_rounded_as_their_distant_start(self, shape):
        xp = (-1000 + 0.1 * np.arange(10_100)).reshape(shape)
        with tiny_blocks():
            x = np.arange(-2.05, 2, 0.1)
            assert (ppha.interp(x, xp, np.ones(xp.shape), max_gap=0.1) == 1).all()


class TestLongGaps:
    @given(rngs, st.sampled_from([1, 3, 12]), st.sampled_from([1, -1]), st.booleans())
    def test_blocks_give_the_same_bits(self, rng, width, way, is_masked):
        xp, fp = np.arange(900.0), with_holes(rng, rough(rng, (900, width)), rng.choice([0.1, 0.6]))
        for channel in range(width):
            start = rng.integers(-300, 900)
            fp[max(start, 0) : start + rng.integers(300, 1200), channel] = nan
        fp = np.ma.masked_invalid(fp) if is_masked else fp
        x = np.linspace(-3, 903, rng.choice([4, 700]))[::way]
        options = {"nan_policy": "omit", "extrapolate": "tangent"}
        expected = ppha.interp(x, xp, fp, **options)
        with tiny_blocks():
            assert_same_bits(ppha.interp(x, xp, fp, workers=2, **options), expected)

    @pytest.mark.parametrize(
        "call",
        [
            lambda y: ppha.interp(np.arange(len(y)), np.arange(len(y)), y, nan_policy="omit"),
            lambda y: ppha.resize(y, len(y) + 1, nan_policy="omit"),
            lambda y: ppha.resize(y, (len(y) + 1, 1), nan_policy="omit", dtype="f4"),
        ],
    )
    def test_the_search_is_linear(self, call):
        def n_rows_searched(n):
            y = np.r_[np.ones(9), np.full(n, nan), np.ones(9)][:, None]
            spy = mock.Mock(wraps=omission.find_missing)
            with tiny_blocks(), mock.patch.object(omission, "find_missing", spy):
                assert (call(y) == 1).all()
            return sum(each.args[0].size for each in spy.call_args_list)

        assert n_rows_searched(16_000) < 6 * n_rows_searched(4_000)


class TestGrowingThenShrinking:
    def test_it_is_done_in_proportion(self):
        result = ppha.resize(np.ones((2, 10**5)), (10**6, 2))
        assert result.shape == (10**6, 2)
        assert (result == 1).all()

    def test_under_omit_it_is_refused(self):
        with pytest.raises(ValueError, match="give the axes that shrink first"):
            ppha.resize(np.ones((2, 10**5)), (10**6, 2), nan_policy="omit")

    @pytest.mark.parametrize("align", ["centers", "corners"])
    @pytest.mark.parametrize("policy", ["propagate", "split"])
    @pytest.mark.parametrize(
        ("shape", "size"), [((3, 700), (900, 5)), ((2, 90, 80), (3000, 2, 3))], ids=str
    )
    def test_the_result_is_that_of_all_the_samples(self, rng, align, policy, shape, size):
        x = with_holes(rng, rough(rng, shape), 0.003)
        spy = mock.Mock(wraps=resize._needed_positions)
        with mock.patch.object(resize, "_needed_positions", spy):
            result = ppha.resize(x, size, align=align, nan_policy=policy)
        assert spy.called
        for axis, length in enumerate(size):
            x = ppha.resize(x, length, axis=axis, align=align, nan_policy=policy)
        assert_close(result, x)


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize(("dtype", "size"), [("f8", 1e308), ("f4", 3e38)])
def test_samples_near_the_largest_float_give_a_finite_cubic(dtype, size):
    signs, x = np.array([1, -1, 1, -1], dtype), np.linspace(0, 3, 13)
    fp = signs * np.array(size, dtype)
    f = ppha.Interpolator(range(4), fp)
    image = ppha.resize(np.c_[fp, fp], (13, 3), align="corners")
    for result in (ppha.interp(x, range(4), fp), [f(each) for each in x], image[:, 1]):
        np.testing.assert_allclose(
            np.divide(result, fp[0]), ppha.interp(x, range(4), signs), 0, 1e-6
        )
