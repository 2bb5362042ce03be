"""`levels=None`: outputs on the limit curve."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from specimens.options import CURVE_SCHEMES

from .. import support
from ..support import assert_same_bits, curve_schemes, rngs, rough

samplings = st.sampled_from([{"size": 30}, {"step": 0.4}, {"tolerance": 0.02}])


def polygon(n):
    angle = 2 * np.pi * np.arange(n) / n
    return np.c_[np.cos(angle), np.sin(angle)]


def curvature(ring):
    """Return the turn at each point of a ring, over the mean of its two edges."""
    after = np.diff(ring @ [1, 1j], append=ring[0] @ [1, 1j])
    before = np.roll(after, 1)
    return 2 * np.angle(after / before) / (np.abs(before) + np.abs(after))


@pytest.mark.parametrize("n", [16, 200])
@pytest.mark.parametrize("steps_per_edge", [0.7, 1, 1.3, 7.7, 40, 333])
def test_a_sampled_circle_has_its_curvature_at_any_step(n, steps_per_edge):
    step = 2 * np.pi / n / steps_per_edge
    result = ppha.refine_curve(polygon(n), None, closed=True, scheme="vector", step=step)
    np.testing.assert_allclose(curvature(result), 1, rtol=0.02)


@pytest.mark.parametrize("scheme", CURVE_SCHEMES)
@pytest.mark.parametrize("size", [5, 60, 2000])
def test_it_is_what_many_levels_approach(scheme, size):
    rng = np.random.default_rng(size)
    points = (rng.normal(size=(7, 3)) * rng.lognormal(size=(7, 1))).cumsum(axis=0)
    longest = np.linalg.norm(np.diff(points, axis=0), axis=1).max()
    limit, deep = (ppha.refine_curve(points, each, scheme=scheme, size=size) for each in (None, 12))
    np.testing.assert_allclose(limit, deep, rtol=0, atol=3e-4 * longest)
    assert_same_bits(limit[[0, -1]], points[[0, -1]])


@pytest.mark.parametrize("scheme", CURVE_SCHEMES)
def test_a_ring_starts_at_its_first_vertex(scheme):
    result = ppha.refine_curve(polygon(6), None, closed=True, scheme=scheme, size=50)
    assert result[0, 0] > 0.8
    assert abs(result[0, 1]) < 1e-14
    np.testing.assert_allclose(result[1:] * [1, -1], result[:0:-1], atol=1e-9)


def test_a_ring_with_a_spacing_starts_by_its_first_vertex():
    result = ppha.refine_curve(polygon(40), None, closed=True, spacing=0.2, size=50)
    assert np.hypot(*(result[0] - (1, 0))) < 0.11


@given(rngs, curve_schemes, samplings, st.sampled_from("fdD"), support.layouts)
def test_a_result_does_not_depend_on_its_batch(rng, scheme, sampling, dtype, layout):
    curves = [rough(rng, (rng.integers(1, 8), 2), dtype) / scale for scale in (10, 1000, 2)]
    closed = rng.random(3) < 0.5
    options = {"levels": None, "scheme": scheme, **sampling}
    results = ppha.refine_curves([layout(each) for each in curves], closed=closed, **options)
    for points, flag, result in zip(curves, closed, results, strict=True):
        assert result.dtype == dtype
        assert_same_bits(result, ppha.refine_curve(layout(points), closed=flag, **options))


@given(rngs, curve_schemes, samplings)
def test_a_repeating_ring_closes_exactly(rng, scheme, sampling):
    ring = rough(rng, (6, 2))[[0, 1, 2, 3, 4, 5, 0]]
    result = ppha.refine_curve(ring, None, scheme=scheme, **sampling)
    assert_same_bits(result[0], result[-1])


@pytest.mark.parametrize("scheme", ["monotone", "ppha", "linear", "vector"])
@pytest.mark.parametrize("turn", [0.1, 0.3, 1, 3])
@pytest.mark.parametrize("size", [7, 32, 300])
def test_outputs_on_arcs_are_near_the_limit_curve(scheme, turn, size):
    rng = np.random.default_rng(size)
    edges = rng.uniform(0.3, 1, (20, 12)) * np.exp(1j * rng.normal(0, turn, (20, 12)).cumsum(1))
    stack = edges.cumsum(axis=1)[..., None]
    limit, deep = (ppha.refine_curve(stack, each, scheme=scheme, size=size) for each in (None, 10))
    errors = np.abs(limit - deep).max(axis=1)
    assert np.median(errors) < 1e-4
    assert errors.max() < 3e-4


def test_a_trace_too_long_to_hold_is_as_near():
    walk = np.random.default_rng(0).normal(size=(1500, 2)).cumsum(axis=0)
    limit, deep = (ppha.refine_curve(walk, each, scheme="vector", size=999) for each in (None, 10))
    np.testing.assert_allclose(limit, deep, rtol=0, atol=1e-3)  # the longest edge is 4


@given(rngs, st.sampled_from([9, 100, 2000]))
def test_monotone_stays_in_the_bounding_box(rng, size):
    points = rng.integers(0, 3, (9, 2))
    result = ppha.refine_curve(points, None, size=size)
    assert ((points.min(axis=0) <= result) & (result <= points.max(axis=0))).all()


@pytest.mark.parametrize("factor", [2.0**-900, 2.0**900])
def test_the_unit_does_not_matter(factor):
    points = rough(np.random.default_rng(0), (12, 2))
    result = ppha.refine_curve(points * factor, None, size=50)
    np.testing.assert_allclose(
        result / factor, ppha.refine_curve(points, None, size=50), atol=1e-12
    )


@pytest.mark.parametrize("isa", support.BUILDS)
@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("sampling", [{"size": 300}, {"tolerance": 0.02}], ids=str)
def test_every_build_gives_the_same_bits(isa, width, sampling):
    points = rough(np.random.default_rng(0), (60, width))
    expected = ppha.refine_curve(points, None, scheme="vector", **sampling)
    with support.build(isa):
        assert_same_bits(ppha.refine_curve(points, None, scheme="vector", **sampling), expected)
