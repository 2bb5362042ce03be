"""`noise` and `robust` with the other options, in batches, in pickles and on awkward input."""

import pickle

import numpy as np
import pytest

import ppha

from ..support import ROOT, assert_same_bits
from .inputs import on_circle, scribble, wander


def arc(n, seed=0, degrees=300):
    noise = np.random.default_rng(seed).normal(0, 0.3, (n, 2))
    return on_circle(np.linspace(0, degrees, n), 40) + noise


def assert_same_curve(ours, theirs):
    assert_same_bits(ours.beziers(), theirs.beziers())
    assert_same_bits(ours.stations, theirs.stations)
    assert_same_bits(ours.sample(step=9).points, theirs.sample(step=9).points)
    assert ours.noise == theirs.noise


def test_there_is_no_noise_unless_it_is_asked_for():
    assert ppha.Curve(arc(9)).noise is None
    assert ppha.Curves([arc(9)], spacing=50).noise is None


@pytest.mark.parametrize(
    ("points", "noise"),
    [
        (arc(50), 0),
        (arc(50), 1e-100),
        (arc(3), 0.3),
        (arc(7), "auto"),
        (np.array([(x, max(x - 50, 0) * 2) for x in range(100)]), "auto"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"closed": True, "corners": [1]}, {"max_angle": 45}])
def test_clean_points_and_short_curves_are_passed_through(points, noise, options):
    curve, plain = ppha.Curve(points, noise=noise, **options), ppha.Curve(points, **options)
    assert curve.noise == 0
    assert_same_bits(curve.beziers(), plain.beziers())
    assert_same_bits(curve.stations, plain.stations)


@pytest.mark.parametrize("pinned", [[0, 80, 199], slice(None)])
def test_a_minute_noise_pins_a_point(pinned):
    points, noise = arc(200), np.full(200, 0.3)
    noise[pinned] = np.finfo(float).tiny
    curve = ppha.Curve(points, noise=noise)
    assert np.abs(curve.project(points[pinned]).offset).max() < 0.01
    assert 200 < curve.length < 250


def test_a_position_that_is_held_counts_once():
    points = arc(200)
    held = ppha.Curve(points.repeat(3, axis=0), noise="auto")
    assert_same_bits(held.beziers(), ppha.Curve(points, noise="auto").beziers())


def test_carried_columns_follow_the_stations():
    points, times = arc(100), np.arange(100.0)
    curve = ppha.Curve(np.c_[points, times], dims=2, noise=0.3)
    assert_same_bits(curve.beziers(), ppha.Curve(points, noise=0.3).beziers())
    np.testing.assert_allclose(curve(curve.stations)[:, 2], times, atol=1e-9)


@pytest.mark.parametrize("scale", [2.0**-800, 2.0**800])
def test_units_do_not_matter(scale):
    ours, theirs = (ppha.Curve(arc(99) * each, noise="auto", max_angle=45) for each in (scale, 1))
    assert ours.noise / scale == pytest.approx(theirs.noise)
    np.testing.assert_allclose(ours.stations / scale, theirs.stations, atol=0.01)


def test_neither_the_origin_nor_the_axes_matter():
    points, turn = arc(300), np.array([[0.6, 0.8], [-0.8, 0.6]])
    ours, theirs = (ppha.Curve(each, noise="auto") for each in (points @ turn + 5e6, points))
    moved = (ours.sample(size=50).points - 5e6) @ turn.T
    np.testing.assert_allclose(moved, theirs.sample(size=50).points, atol=0.01)


@pytest.mark.parametrize("dims", [1, 2, 3])
@pytest.mark.parametrize("make", [wander, scribble])
def test_any_points_give_a_curve_whose_stations_never_fall(make, dims):
    rng = np.random.default_rng(dims)
    for _ in range(150):
        n = rng.choice([1, 2, 4, 5, 9, 20, 60])
        points, closed = make(rng, n, dims), bool(rng.random() < 0.4)
        size = 10.0 ** rng.choice([-300, -9, -2, -1, 0, 1, 9, 299])
        curve = ppha.Curve(
            points,
            closed=closed,
            corners=rng.random(n) < rng.choice([0, 0.1, 1]),
            max_angle=[None, 0, 45][rng.integers(3)],
            tangents=None if closed or rng.random() < 0.7 else rng.normal(size=(2, dims)),
            noise=["auto", size, size * rng.uniform(0.1, 1, n)][rng.integers(3)],
            robust=bool(rng.random() < 0.5),
        )
        assert curve.stations[0] == 0
        assert (np.diff(np.append(curve.stations, curve.length)) >= 0).all()
        assert closed or curve.closed or curve.stations[-1] == curve.length
        beyond = np.abs(curve.sample(step=0.1 + curve.length / 50).points - points.mean(axis=0))
        assert beyond.max() <= 3 * np.ptp(points, axis=0).max()


def a_batch():
    batch = [arc(n, seed=n) for n in (90, 0, 1, 3, 9000, 40, 9000, 0)]
    batch[5][20] += 20
    return batch


@pytest.mark.parametrize("workers", [1, 2])
def test_a_batch_has_the_bits_of_its_curves(workers):
    batch, closed = a_batch(), np.arange(8) % 3 == 0
    options = {"noise": "auto", "robust": True, "max_angle": 60}
    curves = ppha.Curves(batch, closed=closed, workers=workers, **options)
    for i, points in enumerate(batch):
        if len(points):
            assert_same_curve(curves[i], ppha.Curve(points, closed=bool(closed[i]), **options))
    assert_same_bits(curves[[6, 0]].noise, curves.noise[[6, 0]])
    assert not curves.noise.flags.writeable


def test_an_empty_batch():
    assert ppha.Curves([], noise="auto").noise.shape == (0,)
    assert ppha.Curves([[]], noise=1).noise.tolist() == [0]


def test_the_ways_to_give_a_batch_its_noise():
    stack = np.stack([arc(30, seed) for seed in range(3)])
    for curve, noise in zip(ppha.Curves(stack, noise=[1, 0, 3]), [1, 0, 3], strict=True):
        assert curve.noise == noise
    figures = np.random.default_rng(0).uniform(0.1, 1, (3, 30))
    for noise in (figures, figures.ravel(), list(figures), figures.tolist()):
        assert_same_curve(
            ppha.Curves(stack, noise=noise)[2], ppha.Curve(stack[2], noise=figures[2])
        )


def test_a_pickle_loads_as_the_same_curve():
    batch = [np.c_[points, points[:, 0]] for points in a_batch()[:4] + a_batch()[5:6]]
    tangents = np.full((5, 2, 2), np.nan)
    tangents[4] = 1
    curves = ppha.Curves(batch, closed=np.arange(5) == 0, noise=0.3, dims=2, tangents=tangents)
    loaded, chosen, one = pickle.loads(pickle.dumps((curves, curves[[4, 0]], curves[4])))
    for ours, i in [(loaded[0], 0), (loaded[4], 4), (chosen[0], 4), (chosen[1], 0), (one, 4)]:
        assert_same_curve(ours, curves[i])


def test_a_stored_pickle_is_not_smoothed_again():
    """Its vertices were moved by 1,000 before it was stored, as no smoothing would move them."""
    curve, points, stations = pickle.loads((ROOT / "tests/data/paths-2.pickle").read_bytes())
    assert curve.noise == 0.3
    assert curve.closed
    np.testing.assert_allclose(curve.stations, stations, rtol=1e-12)
    np.testing.assert_allclose(curve(stations), points, rtol=1e-12)
    assert np.min(points) > 900


def test_only_noisy_curves_need_the_new_format():
    assert ppha.Curve(arc(9)).__getstate__()["version"] == 1
    assert ppha.Curve(arc(9), noise=1).__getstate__()["version"] == 2


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"noise": 1, "spacing": 1}, ValueError, "cannot be given with spacing"),
        ({"robust": True, "spacing": 1}, ValueError, "cannot be given with spacing"),
        ({"robust": 1}, TypeError, "robust must be True or False"),
        ({"robust": 0}, TypeError, "robust must be True or False"),
        ({"noise": "gps"}, ValueError, "noise must be a distance"),
        ({"noise": True}, TypeError, "noise must be real"),
        ({"noise": 1j}, TypeError, "noise must be real"),
        ({"noise": -1}, ValueError, "noise must be from 0"),
        ({"noise": np.nan}, ValueError, "noise must be from 0"),
        ({"noise": np.r_[np.inf, np.ones(8)]}, ValueError, "noise must be from 0"),
        ({"noise": np.arange(9)}, ValueError, "noise must be positive"),
        ({"noise": [1, 2]}, ValueError, r"each of 9 point\(s\)"),
        ({"noise": np.ones((9, 2))}, ValueError, r"got shape \(9, 2\)"),
        ({"noise": [[1], [1, 2]]}, ValueError, "noise"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        ppha.Curve(arc(9), **options)
    with pytest.raises(error, match=message):
        ppha.Curves([arc(9)], **options)


def test_huge_points_are_refused():
    with pytest.raises(ValueError, match="points must be at most"):
        ppha.Curve(arc(9) * 1e300, noise=1)
