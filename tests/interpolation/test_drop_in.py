"""What programs that were written for numpy and SciPy ask of `interp` and `Interpolator`."""

import numpy as np
import pytest
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import interp1d, make_interp_spline

import ppha
from ppha import Interpolator

from ..support import assert_same_bits, tiny_blocks
from .inputs import FP, METHODS, XP

PADDED, SURVIVAL = [-inf, 1, 2, 4, inf], [1, 0.8, 0.5, 0.25, 0]


class TestInfinitePositions:
    @pytest.mark.parametrize("method", METHODS[1:])
    @pytest.mark.parametrize("size", [9, 900])
    def test_the_values_are_those_of_numpy_and_scipy(self, rng, method, size):
        x = np.r_[rng.uniform(-3, 8, size), 1, 4, -1e300, 1e300]
        if method == "linear":
            expected = np.interp(x, PADDED, SURVIVAL)
        else:
            expected = interp1d(PADDED, SURVIVAL, method)(x)
        f = Interpolator(PADDED, SURVIVAL, method=method)
        assert_array_equal([f(each) for each in x], expected)
        assert_array_equal(ppha.interp(x, PADDED, SURVIVAL, method=method), expected)
        with tiny_blocks():
            assert_array_equal(
                ppha.interp(x, PADDED[::-1], SURVIVAL[::-1], method=method), expected
            )
        assert_array_equal(ppha.interp(x, [PADDED], [SURVIVAL], method=method, axis=1)[0], expected)

    @pytest.mark.parametrize("xp", [[-inf, inf], [-inf, -inf], [inf, inf], [-inf, 1], [0, inf]])
    @pytest.mark.parametrize("fp", [[0, 10], [3, 3], [-inf, 10], [0, inf], [inf, inf]])
    def test_the_corners_are_those_of_numpy(self, xp, fp):
        assert_array_equal(ppha.interp(0.5, xp, fp, method="linear"), np.interp(0.5, xp, fp))

    def test_a_survival_curve_has_an_integral(self):
        f = Interpolator(PADDED, SURVIVAL, method="previous")
        assert f.integrate(0, 6) == pytest.approx(1 + 0.8 + 2 * 0.5 + 2 * 0.25)
        assert f.antiderivative()(2) == 0.8  # from the first finite position

    @pytest.mark.parametrize(
        ("xp", "options"),
        [
            (PADDED, {}),
            (PADDED, {"method": "next", "period": 9}),
            ([0, 1, nan, 3, inf], {"method": "next"}),
        ],
    )
    def test_the_cubic_a_period_and_nan_are_still_refused(self, xp, options):
        for call in (
            lambda: ppha.interp(0, xp, SURVIVAL, **options),
            lambda: Interpolator(xp, SURVIVAL, **options),
        ):
            with pytest.raises(ValueError, match="no missing or infinite value"):
                call()


def test_an_end_may_be_an_array_of_one_number():
    assert ppha.interp([-1, 9], XP, FP, np.array([-1]), [[7]]).tolist() == [-1, 7]
    assert Interpolator(XP, FP, left=np.array([-1]))(-1) == -1


@pytest.mark.parametrize("nu", [0, 2, 3])
def test_an_antiderivative_of_any_order(nu):
    x = np.linspace(0, 7, 30)
    expected = make_interp_spline(XP, FP, k=1).antiderivative(nu)(x)
    assert_allclose(
        Interpolator(XP, FP, method="linear").antiderivative(nu)(x), expected, 1e-12, 1e-12
    )


def test_a_falling_jump_keeps_its_sides():
    """interp1d sorts the positions, and so joins each side of the jump to the wrong sample."""
    result = ppha.interp([0.5, 1.5], [2, 1, 1, 0], [10, 11, 1, 0], method="linear")
    assert result.tolist() == [0.5, 10.5]


class TestTheRecipeForRoots:
    @staticmethod
    def roots(f):
        pieces = f.to_ppoly()
        pieces.c[:-1] = np.nan_to_num(pieces.c[:-1])
        return pieces.roots(discontinuity=False, extrapolate=False)

    def test_a_gap_has_none(self):
        f = Interpolator(range(7), [1, 2, nan, -1, -2, 0.5, 3], nan_policy="split")
        (root,) = self.roots(f)
        assert 4 < root < 5
        assert abs(f(root)) < 1e-12

    def test_a_period_has_those_of_one_lap(self):
        xp = np.arange(0.25, 12)
        assert_allclose(
            self.roots(Interpolator(xp, np.sin(xp * np.pi / 6), period=12)), [6, 12], 1e-3
        )

    def test_beyond_the_ends_the_function_is_a_line(self):
        f = Interpolator([0, 1, 2], [1, 2, 4], extrapolate=True)
        assert not self.roots(f).size
        assert f(-1 - f(-1) / f(-1, nu=1)) == 0


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("odd_sample", [1.5, -0.0, inf, nan, 1e308])
@pytest.mark.parametrize("ends", [(), (0, 7)])
def test_rows_of_positions_have_the_bits_of_numpy(rng, odd_sample, ends):
    rows, columns = np.mgrid[-60:60, -60:60]
    xp, fp = np.arange(-40, 40), rng.normal(size=80)
    fp[30:32] = odd_sample, -odd_sample
    for x in (columns + 0.25 * rows, 0.7 * rows - 0.7 * columns):
        x[5, 5:8] = nan, inf, -inf
        assert_same_bits(
            ppha.interp(x, xp, fp, *ends, method="linear"), np.interp(x, xp, fp, *ends)
        )
