"""`noise` and `robust`: how near the curve comes to the truth."""

import numpy as np
import pytest

import ppha
from specimens import traces

from .inputs import along_beziers, distances_to_polyline, on_circle

SEEDS = range(4)


def noisy(points, noise=0.3, seed=0):
    return points + np.random.default_rng(seed).normal(0, noise, np.shape(points))


def straight(x):
    return np.c_[x, np.zeros(len(x))]


def polygon(corners, step):
    """Return points along a ring's edges, from its first corner."""
    ring = np.array([*corners, corners[0]], float)
    ends = np.r_[0, np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum()]
    return np.column_stack([np.interp(np.arange(0, ends[-1], step), ends, x) for x in ring.T])


def corners_of(curve):
    """Return the joints of the cubics at which the direction changes."""
    cubics = curve.beziers()
    leaving, arriving = cubics[:, 1] - cubics[:, 0], np.roll(cubics[:, 3] - cubics[:, 2], 1, axis=0)
    is_kink = np.abs(np.angle((leaving @ [1, 1j]) / (arriving @ [1, 1j]))) > 0.01
    is_kink[0] &= curve.closed
    return cubics[is_kink, 0]


def assert_corners(curve, expected, within):
    found = corners_of(curve)
    assert len(found) == len(expected)
    assert np.linalg.norm(found[:, None] - expected, axis=2).min(axis=0).max() < within


@pytest.mark.parametrize("noise", [0.3, "auto"])
@pytest.mark.parametrize("n_standing", [300, 10_000])
def test_a_stop_adds_no_length_and_no_turn(n_standing, noise):
    curve = ppha.Curve(noisy(straight(np.r_[0:100, [100] * n_standing, 101:201])), noise=noise)
    samples = curve.sample(step=0.1)
    assert curve.length == pytest.approx(200, abs=0.6)
    assert np.abs(samples.curvature).max() < 0.005
    assert np.abs(samples.tangent[:, 1]).max() < 0.03
    assert curve.noise == pytest.approx(0.3, rel=0.15)
    assert np.abs(curve.stations[110 : 90 + n_standing] - 100).max() < 1


def test_stops_at_the_ends():
    curve = ppha.Curve(noisy(straight(np.r_[[0] * 200, 0:100, [100] * 200])), noise=0.3)
    assert curve.length == pytest.approx(100, abs=0.6)
    assert np.abs(curve.sample(step=0.05).tangent[:, 1]).max() < 0.05


def test_a_receiver_that_never_moves():
    assert ppha.Curve(noisy(np.zeros((500, 2))), noise=0.3).length < 0.6


@pytest.mark.parametrize(("scatter", "noise"), [(0.3, 0.3), (0.3, None), (0, 0.3), (0, "auto")])
def test_robust_ignores_an_outlier(scatter, noise):
    points = noisy(straight(np.arange(200.0)), scatter)
    points[100, 1] += 10
    curve = ppha.Curve(points, noise=noise, robust=True)
    assert np.abs(curve.sample(step=0.1).points[:, 1]).max() < 0.01 + scatter
    assert curve.stations[100] == pytest.approx(100, abs=1)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("readings", "outliers", "most"),
    [
        (traces.evenly, 0, 0.45),
        (traces.at_random, 0, 0.6),
        (traces.with_stops, 0.02, 0.45),
        (traces.with_drop_outs, 0, 0.8),
    ],
)
def test_a_circuit(readings, outliers, most, seed):
    pytest.importorskip("scipy")
    line, s, points = traces.trace(seed, readings, 0.5, outliers)
    curve = ppha.Curve(points, noise="auto", robust=True)
    samples = curve.sample(step=0.5)
    assert np.sqrt(np.mean(traces.misses(line, samples.points) ** 2)) < most * 0.5
    assert np.abs(samples.curvature).max() < 2 * np.abs(line.curvatures).max()
    assert curve.noise == pytest.approx(0.5, rel=0.2)
    assert np.abs(curve.stations - (s - s[0])).max() < 5


@pytest.mark.parametrize("seed", [9, 10, 25, 90])
def test_max_angle_adds_no_spike_to_a_smooth_circuit(seed):
    """On these, the smoother takes a bend for a blunt kink."""
    line, _, points = traces.trace(seed, traces.evenly)
    curvatures = ppha.Curve(points, robust=True, max_angle=45).sample(step=0.25).curvature
    assert np.abs(curvatures).max() < 2 * np.abs(line.curvatures).max()


def test_a_drop_out_in_a_bend_keeps_the_curvature():
    degrees = np.r_[0:90:0.1, 140:230:0.1]
    curve = ppha.Curve(noisy(on_circle(degrees, 50), 0.1), noise=0.1)
    curvatures = curve.curvature(np.linspace(0.2, 0.8, 3000) * curve.length)
    np.testing.assert_allclose(curvatures, 1 / 50, rtol=0.25)


def test_a_path_that_doubles_back_reaches_its_tip():
    points = [noisy(straight(0.3 * np.r_[0:100, 100:-1:-1]), seed=seed) for seed in range(10)]
    tips = [curve.sample(step=0.1).points[:, 0].max() for curve in ppha.Curves(points, noise=0.3)]
    assert np.median(tips) > 30 - 3.5 * 0.3


@pytest.mark.parametrize("dims", [1, 2, 3, 6])
def test_any_dimension(dims):
    t = np.linspace(0, 1, 600)[:, None]
    true = 100 * np.c_[3 * t, np.sin(t * np.arange(3, dims + 2))]
    curve = ppha.Curve(noisy(true), noise="auto")
    assert curve.noise == pytest.approx(0.3, rel=0.2)
    assert distances_to_polyline(curve.sample(size=200).points[1:-1], true).mean() < 0.15
    assert curve.length == pytest.approx(ppha.Curve(true).length, abs=1)


@pytest.mark.parametrize("start", [0, 77])
def test_a_ring_has_no_seam(start):
    points = np.roll(noisy(on_circle(np.arange(360), 50)), start, axis=0)
    curve = ppha.Curve(points, closed=True, noise=0.3)
    samples = curve.sample(step=0.05)
    assert np.abs(np.linalg.norm(samples.points, axis=1) - 50).max() < 0.3
    np.testing.assert_allclose(samples.curvature, 1 / 50, rtol=0.15)
    assert np.linalg.norm(curve(0) - points[0]) < 1.2
    repeated = ppha.Curve([*points, points[0]], noise=0.3)
    assert repeated.closed
    np.testing.assert_array_equal(repeated.stations, [*curve.stations, curve.length])


def test_a_ring_hardly_larger_than_its_noise_does_not_collapse():
    curve = ppha.Curve(on_circle(np.arange(0, 360, 30), 0.5), closed=True, noise=0.3)
    assert curve.length > 0.6 * np.pi


def test_each_point_may_have_its_own_noise():
    noise = np.where(np.arange(400) % 4, 3.0, 0.05)
    points = noisy(on_circle(np.linspace(0, 270, 400), 100), noise[:, None])
    curve = ppha.Curve(points, noise=noise)
    inner = curve.sample(size=500).points[10:-10]
    assert np.abs(np.linalg.norm(inner, axis=1) - 100).max() < 0.15
    assert curve.noise == 3


@pytest.mark.parametrize("degrees", [0, 3, 40])
def test_tangents_are_met_gently(degrees):
    first, last = on_circle([degrees, -degrees])
    curve = ppha.Curve(noisy(straight(np.arange(0, 100, 0.4))), noise=0.3, tangents=(first, last))
    np.testing.assert_allclose(curve.tangent([0, curve.length]), [first, last], atol=1e-9)
    samples = curve.sample(step=0.02)
    assert np.abs(samples.points[:, 1]).max() < 0.5
    assert np.abs(samples.curvature).max() < 0.02 + degrees / 25


SQUARE = np.array([(0, 0), (40, 0), (40, 40), (0, 40)])


@pytest.mark.parametrize("start", [0, 1, 13, 159])
@pytest.mark.parametrize("how", ["corners", "max_angle"])
def test_the_corners_of_a_noisy_square(how, start):
    points = np.roll(noisy(polygon(SQUARE, 1), 0.2), start, axis=0)
    given = (np.arange(0, 160, 40) + start) % 160
    options = {"corners": given} if how == "corners" else {"max_angle": 45}
    curve = ppha.Curve(points, closed=True, noise=0.2, **options)
    assert_corners(curve, SQUARE, within=0.5)
    assert curve.length == pytest.approx(160, abs=1)
    if how == "corners":
        np.testing.assert_allclose(curve(curve.stations[np.sort(given)]), corners_of(curve))


@pytest.mark.parametrize("step", [40, 20, 10])
@pytest.mark.parametrize("how", ["corners", "max_angle"])
def test_corners_between_sides_of_few_points(how, step):
    points = noisy(polygon(SQUARE, step), 0.1)
    options = {"corners": np.arange(4) * 40 // step} if how == "corners" else {"max_angle": 45}
    curve = ppha.Curve(points, closed=True, noise=0.1, **options)
    assert_corners(curve, SQUARE, within=0.5)
    assert distances_to_polyline(curve.sample(step=1).points, SQUARE[[0, 1, 2, 3, 0]]).max() < 0.5


def test_an_outlier_makes_no_corner():
    points = noisy(straight(10 * np.arange(100)), 0.1)
    points[50, 1] = 30
    assert not len(corners_of(ppha.Curve(points, noise=0.1, max_angle=45, robust=True)))


@pytest.mark.parametrize("seed", [3, 34])
def test_robust_finds_a_spike_among_uneven_steps(seed):
    """On these, the smoothing against the index misses one."""
    line, _, points = traces.trace(seed, traces.at_random, outliers=0.02)
    curvatures = ppha.Curve(points, robust=True).sample(step=0.25).curvature
    assert np.abs(curvatures).max() < 2 * np.abs(line.curvatures).max()


def test_a_curve_ends_at_its_last_sound_point():
    points = noisy(straight(10 * np.arange(30)), 0.1)
    points[[0, -1], 1] = 40
    curve = ppha.Curve(points, noise=0.1, robust=True)
    np.testing.assert_allclose(curve([0, curve.length]), [(10, 0), (280, 0)], atol=0.3)
    assert curve.stations[[0, -1]].tolist() == [0, curve.length]


@pytest.mark.parametrize("rows", [[0], [1], [0, 1], [0, 100, 199], [198], [199]])
@pytest.mark.parametrize("way", [1, -1])
def test_robust_ignores_a_fix_at_the_origin_that_is_in_line_with_the_road(rows, way):
    x = np.arange(200)
    points = noisy(np.c_[x, 20 * np.sin(x / 30)])[::way] + 5e6
    points[rows] = 0
    curve = ppha.Curve(points, closed=False, noise=0.3, robust=True)
    assert curve.length == pytest.approx(220, abs=3)


def test_robust_keeps_the_tip_of_a_path_that_doubles_back():
    points = noisy(straight(4 * np.r_[0:50, 50:-1:-1]))
    curve = ppha.Curve(points, noise=0.3, robust=True, max_angle=45)
    assert curve.sample(step=0.1).points[:, 0].max() > 198


def test_a_stop_at_a_given_corner():
    points = noisy(np.r_[straight(np.r_[-50:0, [0] * 100]), straight(np.arange(1, 50))[:, ::-1]])
    curve = ppha.Curve(points, noise=0.3, corners=[100])
    assert_corners(curve, [(0, 0)], within=0.5)
    np.testing.assert_allclose(curve(curve.stations[[100]]), corners_of(curve))


def test_only_sharper_kinks_are_corners():
    points = noisy(polygon([(0, 0), (90, 0), (90, 60), (45, 80), (0, 60)], 1), 0.2)
    counts = [
        len(corners_of(ppha.Curve(points, closed=True, noise=0.2, max_angle=angle)))
        for angle in (30, 57, 80, 100, None)
    ]
    assert counts == [5, 4, 2, 0, 0]


@pytest.mark.parametrize(("degrees", "size"), [(0, 1), (0, 3), (10, 3), (25, 3), (45, 3)])
def test_the_traced_outline_of_an_l_has_six_corners(degrees, size):
    """The small one loses a corner at about one angle in eight, as the benchmarks show."""
    pytest.importorskip("skimage")
    turn = np.exp(1j * np.radians(degrees))
    own = (np.indices((180, 180)).T @ [1, 1j] - (89.5 + 89.5j)).T / turn / size
    x, y = own.real, own.imag
    mask = (x > 0) & (y > 0) & (x < 20) & (y < 20) & ((x < 9) | (y < 9))
    corners = np.array([0, 20, 20 + 9j, 9 + 9j, 9 + 20j, 20j]) * size * turn + (89.5 + 89.5j)
    curve = ppha.Curve(traces.traced_outline(mask), noise=0.3, max_angle=45)
    assert_corners(curve, np.c_[corners.real, corners.imag], within=1)


@pytest.mark.parametrize("radius", [4, 8, 30])
def test_a_traced_disc_has_none(radius):
    pytest.importorskip("skimage")
    mask = np.hypot(*(np.indices((70, 70)) - 34.3)) < radius
    assert not len(corners_of(ppha.Curve(traces.traced_outline(mask), noise=0.3, max_angle=45)))


def test_an_outline_may_have_points_only_where_it_turns():
    pytest.importorskip("skimage")
    mask = np.hypot(*(np.indices((40, 90)) - 20)) < 15
    mask[6:35, 20:80] = True
    outline = traces.traced_outline(mask)
    turns = outline[:-1][np.diff(outline[[-2, *range(len(outline))]], 2, axis=0).any(axis=1)]
    curves = ppha.Curves([turns, noisy(turns), turns], closed=True, noise=[0.3, 0.3, 0])
    assert distances_to_polyline(curves[0].sample(step=1).points, outline).max() < 1
    assert np.abs(curves[0](curves[0].stations) - turns).max() < 1
    for curve, points, noise in zip(
        curves, [turns, noisy(turns), turns], curves.noise, strict=True
    ):
        assert curve.length == ppha.Curve(points, closed=True, noise=noise).length


def test_the_horse():
    outline = traces.traced_outline(~pytest.importorskip("skimage.data").horse())
    cubics = ppha.Curve(outline, noise=0.3, max_angle=45).beziers(tolerance=0.25)
    assert len(cubics) <= 70
    assert distances_to_polyline(outline, along_beziers(cubics, 16)).max() < 1.1
    assert distances_to_polyline(along_beziers(cubics, 16), outline).max() < 1.25
