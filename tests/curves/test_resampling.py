"""`step` and `size`: curves resampled at equal arc length."""

import warnings
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from ppha import _kernel
from specimens.memory import peak_allocation

from .. import support
from ..support import assert_same_bits, curve_schemes, rngs, rough

# These tests ask for many outputs from few points, and for empty curves. Others see the warnings.
pytestmark = pytest.mark.filterwarnings("ignore:.*(show its kinks|empty curve)")

SQUARE = np.array([(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)], float)


def along(points):
    return np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]


def evenly(points, size):
    """Follow the definition."""
    distances = along(points)
    wanted = np.linspace(0, distances[-1], size)
    return np.transpose([np.interp(wanted, distances, column) for column in points.T])


@given(rngs, curve_schemes, st.integers(0, 3), st.integers(1, 4), st.sampled_from([None, 2.5]))
def test_the_refined_curve_is_cut_evenly(rng, scheme, levels, width, spacing):
    points, size = 9 * rng.random((rng.integers(2, 9), width)), int(rng.integers(2, 99))
    options = {"scheme": scheme, "spacing": spacing}
    smooth = ppha.refine_curve(points, levels, **options)
    result = ppha.refine_curve(points, levels, size=size, **options)
    np.testing.assert_allclose(result, evenly(smooth, size), atol=1e-11)
    assert_same_bits(result[[0, -1]], smooth[[0, -1]])
    step = along(smooth)[-1] / (size - 1.5)
    assert_same_bits(ppha.refine_curve(points, levels, step=step, **options), result)


def in_released_order(points, size):
    """Follow the definition with the very sums that results have been released with."""
    wide = points.astype(float)
    lengths = np.sqrt(sum(column**2 for column in np.diff(wide, axis=0).T))
    before = np.append(0, lengths.cumsum())
    wanted = np.arange(size - 1) * (np.add.reduceat(lengths, [0])[0] / (size - 1))
    edges = np.minimum(before[1:].searchsorted(wanted), len(lengths) - 1)
    shares = np.minimum((wanted - before[edges]) / lengths[edges], 1)[:, None]
    inner = wide[edges] + shares * (wide[edges + 1] - wide[edges])
    return np.concatenate([inner, wide[-1:]]).astype(points.dtype)


@pytest.mark.parametrize("isa", support.BUILDS)
@pytest.mark.parametrize(("n", "levels"), [(9, 0), (300, 2), (30_000, 0), (9000, 2), (4, 14)])
def test_bits_do_not_depend_on_how_much_is_held_at_once(isa, n, levels):
    rng = np.random.default_rng(n)
    for width, dtype, scheme, size in [
        (2, "f8", "monotone", 7),
        (3, "f4", "vector", 50_000),
        (5, "f8", "through", 200),
    ]:
        points = rng.normal(size=(n, width)).astype(dtype)
        options = {"scheme": scheme, "closed": scheme == "vector"}
        points[-1] = points[0]
        with support.build(isa):
            expected = in_released_order(ppha.refine_curve(points, levels, **options), size)
            assert_same_bits(ppha.refine_curve(points, levels, size=size, **options), expected)


@pytest.mark.parametrize("levels", [0, 2, None])
@pytest.mark.parametrize("sampling", [{"size": 9}, {"step": 2}, {"tolerance": 0.1}], ids=str)
@pytest.mark.parametrize("spacing", [None, 3])
def test_parts_and_threads_leave_no_trace(levels, sampling, spacing):
    rng = np.random.default_rng(0)
    offsets = np.append(0, rng.integers(0, 30, 40).cumsum())
    points = rough(rng, (offsets[-1], 2))
    options = {"closed": rng.random(40) < 0.5, "spacing": spacing, **sampling}
    if "size" not in sampling:
        options["corners"] = rng.random(len(points)) < 0.05
    expected = ppha.refine_curves(points, offsets, levels, **options)
    with support.tiny_blocks():
        result = ppha.refine_curves(points, offsets, levels, workers=3, **options)
    assert_same_bits(result[0], expected[0])
    assert_same_bits(result[1], expected[1])


@pytest.mark.parametrize("sampling", [{"size": 20}, {"step": 3}], ids=str)
@pytest.mark.parametrize(("n_curves", "levels"), [(500, 6), (1, 15)])
def test_the_refined_points_are_never_stored(n_curves, levels, sampling):
    curves = list(np.random.default_rng(0).normal(size=(n_curves, 50, 2)))  # 26 MB when refined
    assert peak_allocation(lambda: ppha.refine_curves(curves, levels=levels, **sampling)) < 4e6


def test_a_vertical_stretch_under_a_spacing_is_measured_whole():
    mast = [(0, 0, 0), (0, 0, 1), (0, 0, 6)]
    result = ppha.refine_curve(mast, 2, spacing=1, size=4)
    np.testing.assert_allclose(result[:, 2], [0, 2, 4, 6])


def test_a_corner_of_no_length_is_not_multiplied():
    assert len(ppha.refine_curve(np.ones((2, 2)), 8, corners=[0], spacing=1, step=1)) == 2


def test_the_rounding_of_large_coordinates_adds_no_step():
    line = np.array([(0, 0), (1.8, 2.4)]) + 5e5
    assert len(ppha.refine_curve(line, 0, step=0.1)) == 31


def test_coarse_coordinates_lose_no_step_that_is_needed():
    line = np.array([(0, 0), (0, 10.25)], "f4") + 4e6
    assert len(ppha.refine_curve(line, 0, step=1)) == 12


def test_empty_curves_under_size_get_a_warning():
    with pytest.warns(UserWarning, match="1 empty curve.* curve 0") as caught:
        points, offsets = ppha.refine_curves(SQUARE[:2], [0, 0, 2], size=4)
    assert (len(points), offsets.tolist()) == (4, [0, 0, 4])
    assert caught[0].filename == __file__


@pytest.mark.parametrize("sampling", [{"size": 200}, {"step": 0.1}], ids=str)
def test_far_more_outputs_than_refined_points_get_a_warning(sampling):
    with pytest.warns(UserWarning, match="from levels=1, .* use levels=None") as caught:
        ppha.refine_curve(SQUARE, **sampling)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "options",
    [
        {"levels": 0, "size": 200},
        {"levels": None, "size": 200},
        {"levels": 4, "size": 200},
        {"max_angle": 60, "step": 0.1},
        {"points": SQUARE[:2], "size": 200},
    ],
    ids=str,
)
def test_no_warning_where_more_levels_would_not_help(options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(ppha.refine_curve(**{"points": SQUARE, **options})) > 100


@pytest.mark.parametrize("sampling", [{"size": 12}, {"step": 0.7}], ids=str)
@pytest.mark.parametrize("shaping", [{}, {"spacing": 1}, {"levels": 0}], ids=str)
def test_a_ring_goes_all_the_way_round(sampling, shaping):
    repeated = ppha.refine_curve(SQUARE, **sampling, **shaping)
    assert_same_bits(repeated[0], repeated[-1])
    one_less = {"size": 11} if "size" in sampling else sampling
    result = ppha.refine_curve(SQUARE[:-1], closed=True, **one_less, **shaping)
    assert_same_bits(result, repeated[:-1])


@pytest.mark.parametrize("scheme", ["monotone", "through"])
@pytest.mark.parametrize(
    "options",
    [
        {"corners": [1]},
        {"corners": [1], "levels": 0},
        {"corners": [1], "spacing": 1},
        {"max_angle": 60},
        {"max_angle": 60, "spacing": 1, "levels": 0},
    ],
    ids=str,
)
def test_step_divides_each_piece_between_corners(scheme, options):
    result = ppha.refine_curve([(0, 0), (6, 0), (6, 5)], step=2.6, scheme=scheme, **options)
    np.testing.assert_allclose(result, [(0, 0), (2, 0), (4, 0), (6, 0), (6, 2.5), (6, 5)])
    assert result[3].tolist() == [6, 0]


@pytest.mark.parametrize("repeated", [False, True])
def test_a_ring_keeps_its_corners(repeated):
    result = ppha.refine_curve(SQUARE[: 4 + repeated], 3, closed=True, corners=[1, 3], step=0.9)
    assert result[0].tolist() == [4, 0]
    assert [0, 4] in result.tolist()
    assert np.linalg.norm(result - np.roll(result, 1, 0), axis=1).max() <= 0.9


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("n_steps", [3, 7, 11, 23, 600])
def test_rounding_adds_no_step(dtype, n_steps):
    line = np.array([(0, 0), (0.06 * n_steps, 0.08 * n_steps)], dtype)
    assert len(ppha.refine_curve(line, 5, step=0.1)) == n_steps + 1


@given(rngs, curve_schemes, st.integers(1, 2), st.sampled_from("fdDi"), support.layouts)
def test_a_batch_equals_its_curves(rng, scheme, levels, dtype, layout):
    offsets = np.append(0, rng.integers(0, 7, rng.integers(0, 8)).cumsum())
    points, closed = rough(rng, (offsets[-1], 2), dtype), rng.random(len(offsets) - 1) < 0.5
    options = rng.choice([{"step": 0.8}, {"step": 3, "max_angle": 90}, {"size": 5}])
    options = {**options, "scheme": scheme, "spacing": rng.choice([None, 2])}
    result, bounds = ppha.refine_curves(layout(points), offsets, levels, closed=closed, **options)
    assert bounds.dtype == np.int64
    assert (len(bounds), bounds[0], bounds[-1]) == (len(offsets), 0, len(result))
    for i, (start, stop) in enumerate(pairwise(offsets)):
        alone = ppha.refine_curve(points[start:stop], levels, closed=closed[i], **options)
        assert_same_bits(result[bounds[i] : bounds[i + 1]], alone)
        assert "size" not in options or len(alone) == 5 * (stop > start)


@pytest.mark.parametrize(("n", "by_step", "by_size"), [(0, 0, 0), (1, 1, 6), (2, 2, 6), (5, 2, 6)])
def test_a_curve_of_no_length(n, by_step, by_size):
    assert_same_bits(ppha.refine_curve(np.ones((n, 2)), step=1), np.ones((by_step, 2)))
    assert_same_bits(ppha.refine_curve(np.ones((n, 2)), size=6), np.ones((by_size, 2)))


@pytest.mark.parametrize("factor", [2.0**-900, 2.0**900])
def test_squares_neither_overflow_nor_underflow(factor):
    result = ppha.refine_curve(SQUARE * factor, 2, step=factor)
    np.testing.assert_allclose(result / factor, ppha.refine_curve(SQUARE, 2, step=1), atol=1e-13)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"step": 1, "size": 5}, ValueError, "step or size, not both"),
        ({"step": 0}, ValueError, "step must be positive"),
        ({"step": -1}, ValueError, "step must be positive"),
        ({"step": np.inf}, ValueError, "step must be finite"),
        ({"step": np.nan}, ValueError, "step must be finite"),
        ({"step": "1"}, TypeError, "step must be a real"),
        ({"size": 1}, ValueError, "size must be at least 2"),
        ({"size": 0}, ValueError, "size must be at least 2"),
        ({"size": 5.0}, TypeError, "size must be an integer"),
        ({"size": 5, "corners": [1]}, ValueError, "size cannot keep the corners"),
        ({"size": 5, "max_angle": 60}, ValueError, "size cannot keep the corners"),
        ({"step": 1, "max_angle": 60, "levels": 0}, ValueError, "max_angle needs levels"),
        ({"size": 10**400}, MemoryError, "ask for fewer"),
        ({"step": 1e-12}, MemoryError, "ask for fewer"),
        ({"step": 5e-324}, MemoryError, "ask for fewer"),
        ({"step": 1, "points": SQUARE * 4e307, "levels": 0}, ValueError, "length that is finite"),
        ({"size": 20, "levels": 45}, MemoryError, "levels=45 .* use levels=None"),
        ({"size": 20, "levels": 99}, ValueError, "levels=99 is too deep"),
        ({"size": 5, "points": SQUARE * 4e307, "levels": 0}, ValueError, "length that is finite"),
        ({"levels": None}, ValueError, "give step, size or tolerance"),
        ({"levels": None, "step": 1e-12}, MemoryError, "ask for fewer"),
        ({"tolerance": 1, "size": 5}, ValueError, "size or tolerance, not both"),
        ({"tolerance": 1, "step": 5}, ValueError, "step or tolerance, not both"),
        ({"tolerance": 0}, ValueError, "tolerance must be positive"),
        ({"tolerance": np.nan}, ValueError, "tolerance must be finite"),
        ({"tolerance": 1e-300, "levels": None}, ValueError, "tolerance must be at least"),
        ({"dims": 0}, ValueError, "dims must be at least 1"),
        ({"dims": 3}, ValueError, "dims must be at most the 2 columns"),
        ({"spacing": 0}, ValueError, "spacing must be positive"),
        ({"max_angle": 181}, ValueError, "max_angle must be from 0 to 180"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        ppha.refine_curve(**{"points": SQUARE, **options})


@pytest.mark.parametrize(
    ("start", "n_edges", "n_steps", "message"),
    [
        (0, 5, 2, "outside the points"),
        (-1, 2, 2, "outside the points"),
        (0, 4, 3, "does not match the steps"),
        (0, 4, 0, "needs a step"),
    ],
)
def test_the_loop_stays_in_its_buffers(start, n_edges, n_steps, message):
    def divide():
        table = np.array([[start, n_edges, False, 0, True]], np.intp)
        tracer = _kernel.resampling.Tracer(SQUARE, table, 2)
        _kernel.resampling.divide(
            tracer, np.array([n_steps], np.intp), np.ones(1), np.empty((3, 2))
        )

    with pytest.raises(ValueError, match=message):
        divide()
