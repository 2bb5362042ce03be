"""The questions to a batch have the answers of its curves."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ppha
from ppha import Curve, Curves

from ..support import assert_same_bits
from .inputs import assert_alike, mixed_batch, on_circle, scribble, wander

LANES = [[(0, 0), (8, 0)], [], [(0, 4), (8, 4)]]


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("order", [np.sort, np.asarray])
@pytest.mark.parametrize("dims", [1, 2, 3])
def test_each_answer_has_the_bits_of_its_own_curve(rng, dims, order):
    lines, closed = mixed_batch(rng, 4)
    curves = Curves(lines, closed=closed, dims=dims, workers=3)
    index = order(rng.integers(0, len(lines), 900))
    s = rng.uniform(-0.3, 1.3, 900) * curves.length[index]
    offset = rng.normal(size=900) * (dims == 2)
    points = curves(s, index)[:, :dims] + rng.normal(size=(900, dims))

    def answers(ask, rows, *index):
        yield ask(s[rows], *index, offset=offset[rows])
        yield ask.tangent(s[rows], *index)
        yield ask.curvature(s[rows], *index)
        for near in (None, s[rows], "previous"):
            for extend in (False, True):
                yield from ask.project(points[rows], *index, near=near, extend=extend)[:2]

    together = list(answers(curves, slice(None), index))
    controls, offsets = curves.beziers()
    for i, line in enumerate(lines):
        for curve in (curves[i], Curve(line, closed=closed[i], dims=dims)):
            assert_alike([each[index == i] for each in together], list(answers(curve, index == i)))
            assert_same_bits(controls[offsets[i] : offsets[i + 1]], curve.beziers())
            assert_same_bits(curves.stations[slice(*curves.offsets[i : i + 2])], curve.stations)


def test_the_arguments_broadcast():
    lanes = Curves(LANES)
    points = lanes([1, 2, 3], [[0], [2]], offset=[[[0]], [[1]]])
    assert points.shape == (2, 2, 3, 2)
    assert points[1, 1].tolist() == [[1, 5], [2, 5], [3, 5]]
    assert lanes.tangent(1, np.uint8(2)).tolist() == [1, 0]
    assert isinstance(lanes.curvature(1, 0), float)
    s, offset, curve = lanes.project((4, 1), [0, 2], near=[[0], [8]])
    assert_allclose([s, offset, curve], np.array([[[4, 4]], [[1, -3]], [[0, 2]]]).repeat(2, 1))
    assert lanes([], []).shape == (0, 2)
    assert lanes.project(np.empty((0, 2)), []).s.shape == (0,)


@pytest.mark.parametrize("dims", [1, 2])
def test_an_empty_curve_answers_nan(dims):
    for lanes in (Curves(LANES, dims=dims), Curves([[], []], dims=dims)):
        for method in (lanes, lanes.tangent, lanes.curvature):
            assert np.isnan(method([0, 1], 1)).all()
        for near in (None, 0, "previous"):
            assert np.isnan(lanes.project(np.ones(dims), 1, near=near, extend=True)[:2]).all()
        assert np.diff(lanes.beziers().offsets)[1] == 0


def test_a_batch_of_nothing():
    unaligned = np.frombuffer(bytes(9), float, 0, 1)
    for curves in (Curves([], dims=3), Curves(unaligned.reshape(0, 3), [0], max_angle=9)):
        assert curves.sample(step=1, start=0).points.shape == (0, 3)
        assert curves(unaligned, []).shape == (0, 3)
        assert curves.beziers().controls.shape == (0, 4, 3)
        assert_array_equal(curves.project((1, 2, 3)), (np.nan, np.nan, -1))
        assert len(curves[:]) == len(curves[[]]) == 0
    assert Curve(LANES[0]).project(unaligned.reshape(0, 2)).s.shape == (0,)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("scale", [1, 2.0**-700, 2.0**700])
@pytest.mark.parametrize("dims", [1, 2, 3])
def test_the_nearest_curve_is_the_first_of_the_nearest(rng, dims, scale):
    lines = [
        scale * (make(rng, n, dims) + rng.integers(0, 40, dims))
        for n in rng.integers(0, 9, 40)
        for make in (wander, scribble)
    ]
    curves = Curves(lines + lines[:9], closed=rng.random(89) < 0.3, workers=2)
    points = np.vstack([*lines[:20], scale * rng.uniform(-30, 70, (200, dims))])
    s, offset, _ = curves.project(points[:, None], np.arange(len(curves)))
    nearest = np.arange(len(points)), np.nanargmin(np.abs(offset), axis=1)
    assert_alike(curves.project(points), (s[nearest], offset[nearest], nearest[1].astype("i8")))


def test_a_point_that_is_not_finite_has_no_nearest_curve():
    s, offset, curve = Curves(LANES).project([(np.nan, 0), (0, np.inf), (0, 1e300)])
    assert np.isnan([s[:2], offset[:2]]).all()
    assert (curve.tolist(), offset[2]) == ([-1, -1, 0], 1e300)


@pytest.mark.parametrize(
    "chosen", [slice(3, 9), slice(None, None, -3), [5, -1, 5], range(2), np.arange(16) % 3 == 1]
)
def test_some_curves_are_a_smaller_batch(rng, chosen):
    lines, closed = mixed_batch(rng, 3)
    corners = [[len(line) // 2] for line in lines]
    numbers = np.arange(16)[chosen]
    expected = Curves(
        [lines[i] for i in numbers],
        closed=closed[numbers],
        corners=[corners[i] for i in numbers],
        dims=2,
    )
    some = Curves(lines, closed=closed, corners=corners, dims=2)[chosen]
    for curves in (some, some[::-1][::-1], pickle.loads(pickle.dumps(some))):
        for name in ("length", "closed", "stations", "offsets"):
            assert_same_bits(getattr(curves, name), getattr(expected, name))
        assert_alike(curves.sample(step=1), expected.sample(step=1))
        assert_alike(curves.project(lines[9][:, :2]), expected.project(lines[9][:, :2]))
        assert_alike(curves[-1].sample(step=1), expected[-1].sample(step=1))


@pytest.mark.parametrize("make", [wander, scribble])
def test_the_carried_columns_of_rings_are_those_of_a_periodic_interp(rng, make):
    lines = [np.c_[make(rng, n), rng.random((n, 2))] for n in (2, 3, 4, 5, 6, 7, 20, 20)]
    curves = Curves(lines, closed=True, dims=2)
    for i, (line, curve) in enumerate(zip(lines, curves, strict=True)):
        if curve.stations[-1] < curve.length:
            s = np.r_[curve.stations, curve.length, rng.uniform(-2, 3, 99) * curve.length]
            expected = ppha.interp(
                s, curve.stations, line[:, 2:], period=curve.length, monotone=True
            )
            assert_allclose(curves(s, i)[:, 2:], expected, atol=1e-11)


def test_an_offset_steps_to_the_left_and_keeps_the_carried_columns():
    circle = Curve(np.c_[on_circle(np.arange(0, 360, 5), 10), np.arange(72)], closed=True, dims=2)
    s = np.linspace(0, 60, 50)
    for offset in (3, -2):
        points = circle(s, offset=offset)
        assert_allclose(np.hypot(*points.T[:2]), 10 - offset, atol=1e-4)
        assert_array_equal(points[:, 2], circle(s)[:, 2])
    assert np.isnan(circle(1, offset=[np.nan, np.inf])[:, :2]).all()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda lanes: lanes(0, -1), ValueError, "index must not be negative"),
        (lambda lanes: lanes.tangent(0, [0, 3]), IndexError, "index 3 is out of range"),
        (lambda lanes: lanes(0, np.uint64(2**63)), IndexError, "out of range"),
        (lambda lanes: lanes.curvature(0, 1.0), TypeError, "index must hold integers"),
        (lambda lanes: lanes(0, [True]), TypeError, "index must hold integers"),
        (lambda lanes: lanes(0, None), TypeError, "index must hold integers"),
        (lambda lanes: lanes([0, 1, 2], [0, 2]), ValueError, "s and index must broadcast"),
        (lambda lanes: lanes(np.ones((10**6, 1)), np.zeros(10**6, int)), MemoryError, "shape"),
        (lambda lanes: lanes(0, 0, offset="1"), TypeError, "offset must hold real"),
        (lambda lanes: lanes.project((0, 0), near=1), ValueError, "need an index"),
        (lambda lanes: lanes.project((0, 0), extend=True), ValueError, "need an index"),
        (lambda lanes: lanes.project((0, 0), 0, extend=1), TypeError, "extend must be True"),
        (lambda lanes: lanes.project((0, 0), 0, near="last"), ValueError, "near must be"),
        (lambda lanes: lanes[0].project(np.eye(2), near=[1, 2, 3]), ValueError, "must broadcast"),
        (lambda lanes: lanes[[0, -4]], IndexError, "index -4 is out of range"),
        (lambda lanes: lanes[[True]], IndexError, "a flag for each curve"),
        (lambda lanes: lanes[[0.0]], TypeError, "integers or a mask"),
        (lambda lanes: lanes[[[0]]], ValueError, "one-dimensional"),
        (lambda _: Curve(np.eye(3))(0, offset=1), ValueError, "offset must be 0"),
    ],
)
def test_what_is_refused(call, error, words):
    with pytest.raises(error, match=words):
        call(Curves(LANES))
