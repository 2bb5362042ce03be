"""`dims`: leading columns are coordinates, and the others are carried along."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha

from ..support import assert_same_bits, curve_schemes, rngs, rough

pytestmark = pytest.mark.filterwarnings("ignore:.*show its kinks")

requests = st.sampled_from(
    [
        {"levels": 2},
        {"levels": 0, "size": 30},
        {"levels": 2, "size": 30},
        {"levels": 2, "step": 0.5, "corners": [1]},
        {"levels": 3, "tolerance": 0.05},
        {"levels": None, "size": 200},
        {"levels": None, "step": 0.5},
        {"levels": None, "tolerance": 0.05},
    ]
)


@given(rngs, curve_schemes, requests, st.integers(1, 3), st.booleans())
def test_carried_columns_move_no_coordinate(rng, scheme, options, dims, closed):
    coordinates = 9 * rng.random((7, dims))
    points = np.c_[coordinates, 1000 * rough(rng, (7, 2))]
    options = {"scheme": scheme, "closed": closed, **options}
    result = ppha.refine_curve(points, dims=dims, **options)
    assert_same_bits(result[:, :dims], ppha.refine_curve(coordinates, **options))


@given(rngs, curve_schemes, requests, st.sampled_from("fd"))
def test_a_time_never_falls_and_a_pressure_stays_in_range(rng, scheme, options, dtype):
    time, pressure = (rough(rng, 8) ** 4).cumsum(), rng.choice([0, 0.02, 0.9, 1], 8)
    points = np.c_[rough(rng, (8, 2)), time, pressure].astype(dtype)
    result = ppha.refine_curve(points, scheme=scheme, dims=2, **options)
    assert (np.diff(result[:, 2]) >= 0).all()
    assert (result[:, 2:] >= points[:, 2:].min(axis=0)).all()
    assert (result[:, 2:] <= points[:, 2:].max(axis=0)).all()


@given(rngs, curve_schemes, st.booleans())
def test_resampling_carries_what_refining_does(rng, scheme, closed):
    points = rough(rng, (7, 4))[[*range(7), 0]]
    refined = ppha.refine_curve(points, 2, scheme=scheme, closed=closed, dims=2)
    result = ppha.refine_curve(points, 2, scheme=scheme, closed=closed, dims=2, size=40)
    assert_same_bits(result, ppha.refine_curve(refined, 0, dims=2, size=40))


def test_size_measures_only_the_coordinates():
    points = [(0, 0, 0), (1, 0, 1000), (10, 0, 1100)]
    assert ppha.refine_curve(points, 0, size=3)[1, 0] == pytest.approx(0.55, abs=0.01)
    assert ppha.refine_curve(points, 0, size=3, dims=2)[1, 0] == 5


def test_through_carries_a_pressure_within_its_range():
    stroke = [(0, 0, 0), (10, 8, 0.02), (22, 10, 0.9), (30, 2, 1), (26, -8, 1)]
    assert ppha.refine_curve(stroke, 4, scheme="through")[:, 2].min() < -0.04
    pressure = ppha.refine_curve(stroke, 4, scheme="through", dims=2)[:, 2]
    assert (pressure.min(), pressure.max()) == (0, 1)


def test_spacing_gains_a_third_dimension():
    spike = [(0, 0, 0), (1, 0, 30), (2, 0, 0)]
    assert ppha.refine_curve(spike, spacing=2, dims=3)[:, 2].max() == pytest.approx(29, abs=0.1)


def test_max_angle_gains_a_third_dimension():
    stairs = [[0, 0, 0], [10, 0, 0], [10, 0, 30], [20, 0, 30]]
    assert ppha.refine_curve(stairs, 3, max_angle=60, dims=3, tolerance=0.01).tolist() == stairs
