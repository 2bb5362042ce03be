"""The paper's claims, held against the compiled kernel through `ppha.analysis`."""

import numpy as np
import pytest

import ppha
from ppha import analysis
from specimens import claims
from specimens.claims import STEP
from specimens.options import INTERPOLATING, SCHEMES


@pytest.mark.parametrize("scheme", SCHEMES)
def test_second_differences_contract(scheme):
    if scheme in INTERPOLATING:
        assert claims.contraction(scheme) == pytest.approx(1 / 2)
    else:
        assert 0.2 < claims.contraction(scheme) <= 7 / 16


@pytest.mark.parametrize("x", [STEP, np.eye(17)[8], np.random.default_rng(0).normal(size=40)])
def test_the_limit_is_twice_differentiable(x):
    # The paper proves 1.192 and estimates 2.438, on data that it does not give.
    assert analysis.regularity(x)[-1] == pytest.approx(2.486, abs=0.005)
    assert analysis.regularity(x, derivative=1)[-1] == pytest.approx(2, abs=0.001)


def test_regularity_of_the_linear_schemes():
    assert analysis.regularity(STEP, scheme="chaikin")[-1] == pytest.approx(2)
    assert 2.67 < analysis.regularity(STEP, scheme="linear")[-1] < 3
    assert np.isnan(analysis.regularity(np.arange(9), 3)).all()


@pytest.mark.parametrize(
    ("scheme", "convex", "general"),
    [
        ("ppha", 4, 3),
        ("monotone", 4, 2),
        ("linear", 4, 4),
        ("chaikin", 2, 2),
        ("pph", 4, 3),
        ("four-point", 4, 4),
    ],
)
def test_order_of_approximation(scheme, convex, general):
    for function, order in ((np.exp, convex), (claims.sine, general)):
        # Multiples of four put the peaks of the sine at the same place in a cell.
        observed = analysis.approximation_order(function, sizes=[48, 96, 288], scheme=scheme)
        assert observed == pytest.approx([order, order], abs=0.05)


@pytest.mark.parametrize(("mode", "order"), [("extrapolate", 3), ("odd", 2), ("edge", 1)])
def test_order_up_to_the_ends(mode, order):
    observed = analysis.approximation_order(np.exp, -1, 1, mode=mode)
    assert observed[-1] == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize("scheme", ["ppha", "linear", "pph", "four-point"])
@pytest.mark.parametrize("mode", ["extrapolate", "valid"])
def test_quadratics_are_reproduced_exactly(scheme, mode):
    quadratic = np.polynomial.Polynomial([5, -13, 2])
    result = ppha.refine(quadratic(np.arange(9)), 5, scheme=scheme, mode=mode)
    np.testing.assert_array_equal(result, quadratic(ppha.positions(9, 5, mode=mode, scheme=scheme)))


@pytest.mark.parametrize("n", [32, 128, 512, 2048])
def test_no_gibbs_oscillation_however_small_the_step(n):
    x = claims.papers_function((np.arange(n) + 0.5) / n)
    assert analysis.overshoot(x) == 0
    assert analysis.overshoot(x, scheme="linear") == pytest.approx(0.069, abs=0.002)


def test_why_the_paper_shifts_by_a_quarter():
    pulse = np.repeat([0, 1, 0], [8, 2, 8])
    assert analysis.overshoot(STEP, scheme="four-point") == pytest.approx(0.071, abs=0.001)
    assert analysis.overshoot(STEP, scheme="pph") == 0
    assert analysis.regularity(STEP, scheme="pph", derivative=1)[-1] == pytest.approx(1)  # a kink
    assert [analysis.overshoot(pulse, scheme=each) for each in INTERPOLATING] == pytest.approx(
        [0.125, 0.125], abs=0.001
    )


def test_what_no_gibbs_oscillation_does_not_promise():
    pulse, spike = np.repeat([0, 1, 0], [8, 2, 8]), np.eye(9)[4]
    assert analysis.overshoot(pulse) == pytest.approx(0.136, abs=0.001)
    assert analysis.overshoot(-3 * pulse) == pytest.approx(analysis.overshoot(pulse))
    assert analysis.overshoot(pulse, scheme="monotone") == analysis.overshoot([4, 4]) == 0
    assert ppha.refine(spike, 8).max() == pytest.approx(0.84, abs=0.005)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_perturbations_do_not_grow_with_depth(scheme):
    constants = [claims.stability(levels, scheme) for levels in (1, 4, 7, 10)]
    assert 0.99 < min(constants) <= max(constants) < 2
    assert constants[-1] == pytest.approx(constants[-2], abs=0.001)


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        (analysis.regularity, {"x": STEP[:6]}, ValueError, r"x must have shape \(n,\) with n >= 7"),
        (analysis.regularity, {"x": STEP, "derivative": 3}, ValueError, "derivative must be 1"),
        (analysis.regularity, {"x": STEP, "levels": 40}, MemoryError, "size of"),
        (analysis.overshoot, {"x": [1, np.nan]}, ValueError, "x must be finite.*index 1"),
        (analysis.overshoot, {"x": [1j]}, TypeError, "x must be real"),
        (analysis.approximation_order, {"function": 3}, TypeError, "function must be callable"),
        (analysis.approximation_order, {"function": np.diff}, ValueError, "one value for each"),
        (analysis.approximation_order, {"function": abs, "stop": 0}, ValueError, "stop must be"),
        (analysis.approximation_order, {"function": abs, "sizes": [8, 8]}, ValueError, "sizes"),
    ],
)
def test_bad_arguments(function, arguments, error, message):
    with pytest.raises(error, match=message):
        function(**arguments)
