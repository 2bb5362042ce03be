"""Polylines and rings, alone and in ragged batches."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
import skimage
from hypothesis import given
from hypothesis import strategies as st

import ppha
import specimens.options
from ppha import reference

from .. import support
from ..support import assert_close, assert_same_bits, curve_schemes, rngs, rough, schemes

pytestmark = pytest.mark.filterwarnings("ignore:points is read as")

INTERPOLATING = [*specimens.options.INTERPOLATING, "through"]
SQUARE = np.array([(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)], float)


def open_curve(points, levels, scheme):
    """Follow the definition: the ends, and the odd outputs between them."""
    half = 1 if scheme in specimens.options.INTERPOLATING else 2 ** (levels - 1)
    inner = ppha.refine(points, levels, scheme=scheme, mode="odd")[half:-half]
    return np.concatenate([points[:1], inner, points[-1:]])


def through_corners(points, stops, levels, scheme):
    parts = [open_curve(points[a : b + 1], levels, scheme)[1:] for a, b in pairwise(stops)]
    return np.concatenate([points[:1], *parts])


def rolled_to(ring, point):
    """Return a ring's distinct points, starting from the one nearest `point`."""
    return np.roll(ring[:-1], -np.abs(ring[:-1] - point).sum(axis=1).argmin(), axis=0)


@pytest.mark.parametrize("case", support.vectors("open curve coordinate"))
def test_exact_vectors(case):
    result = ppha.refine_curve(np.c_[case["x"]], case["levels"], scheme=case["scheme"])
    assert_close(result[:, 0], np.array(case["expected"], float))


@given(rngs, schemes, st.integers(2, 20), st.integers(1, 9), st.integers(1, 4))
def test_open_curves_and_their_corners(rng, scheme, n, d, levels):
    points = rough(rng, (n, d))
    corners = rng.random(n) < 0.2
    stops = sorted({0, n - 1, *np.flatnonzero(corners)})
    expected = through_corners(points, stops, levels, scheme)
    for given_as in (corners, np.flatnonzero(corners), np.flatnonzero(corners)[::-1] - n):
        result = ppha.refine_curve(points, levels, closed=False, corners=given_as, scheme=scheme)
        assert_same_bits(result, expected)
    backwards = ppha.refine_curve(
        points[::-1], levels, closed=False, corners=corners[::-1], scheme=scheme
    )
    assert_same_bits(backwards[::-1], expected)


@given(rngs, schemes, st.integers(2, 12), st.integers(1, 4), st.sampled_from([0, 0.3]))
def test_rings_and_their_corners(rng, scheme, n, levels, share):
    points = rng.random((n, 2))
    corners = np.flatnonzero(rng.random(n) < share)
    if corners.size:
        unrolled = points[(np.arange(n + 1) + corners[0]) % n]
        expected = through_corners(unrolled, [*(corners - corners[0]), n], levels, scheme)[:-1]
    else:
        expected = ppha.refine(points, levels, scheme=scheme, mode="wrap")
    options = {"closed": True, "corners": corners, "scheme": scheme}
    assert_same_bits(ppha.refine_curve(points, levels, **options), expected)
    repeated = ppha.refine_curve(np.r_[points, points[:1]], levels, **options)
    assert_same_bits(repeated, np.r_[expected, expected[:1]])


@given(rngs, st.sampled_from(INTERPOLATING), st.booleans(), st.integers(1, 4))
def test_interpolating_schemes_hold_every_vertex(rng, scheme, closed, levels):
    points, corners = rough(rng, (9, 2)) + np.c_[:9] / 16, rng.random(9) < 0.2
    corners[0] = corners.any()
    result = ppha.refine_curve(points, levels, closed=closed, corners=corners, scheme=scheme)
    assert_same_bits(result[:: 2**levels], points)


def test_a_corner_on_the_repeated_point_is_one_on_the_first():
    expected = ppha.refine_curve(SQUARE, 2, corners=[0, 2])
    assert_same_bits(ppha.refine_curve(SQUARE, 2, corners=[2, 4]), expected)


@pytest.mark.parametrize(
    ("points", "closed", "n_points"),
    [
        (SQUARE, None, 17),
        (SQUARE, False, 18),
        (SQUARE[:4], None, 14),
        (SQUARE[[0, 1, 0]], None, 10),
    ],
)
def test_what_counts_as_a_ring(points, closed, n_points):
    assert len(ppha.refine_curve(points, 2, closed=closed)) == n_points


@given(rngs, curve_schemes, st.integers(0, 8), st.sampled_from([1, -1]))
def test_a_ring_restarted_or_reversed_has_the_same_points(rng, scheme, shift, direction):
    points = rng.random((9, 2))
    other = np.roll(points, shift, axis=0)[::direction]
    a, b = (ppha.refine_curve(np.r_[p, p[:1]], 3, scheme=scheme) for p in (points, other))
    assert_same_bits(b[0], b[-1])
    assert_same_bits(rolled_to(b[::direction], a[0]), a[:-1])


@given(st.data(), rngs, curve_schemes, st.integers(0, 3), support.layouts, st.integers(1, 3))
def test_a_batch_equals_its_curves(data, rng, scheme, levels, layout, workers):
    sizes = data.draw(st.lists(st.sampled_from([0, 1, 2, 3, 4, 5, 9, 60]), max_size=12))
    dtype = data.draw(st.sampled_from(["f4", "f8", "i2", "c16"]))
    offsets = np.cumsum([0, *sizes]).astype(rng.choice(["i4", "i8", "u8"]))
    points = rough(rng, (sum(sizes), rng.choice([1, 2, 3, 17])), dtype)
    for start, stop in pairwise(offsets.tolist()):
        if stop > start and rng.random() < 0.5:
            points[stop - 1] = points[start]
    corners = rng.random(len(points)) < rng.choice([0, 0.15])
    closed = None if rng.random() < 0.5 else rng.random(len(sizes)) < 0.5
    options = {"closed": closed, "corners": corners, "scheme": scheme, "workers": workers}
    with support.tiny_blocks():
        result, bounds = ppha.refine_curves(layout(points), offsets, levels, **options)
    assert bounds.dtype == np.int64
    assert (len(bounds), bounds[0], bounds[-1]) == (len(offsets), 0, len(result))
    for i, (start, stop) in enumerate(pairwise(offsets.tolist())):
        options |= {"closed": None if closed is None else closed[i], "corners": corners[start:stop]}
        alone = ppha.refine_curve(points[start:stop], levels, **options)
        assert_same_bits(result[bounds[i] : bounds[i + 1]], alone)


@pytest.mark.parametrize(("n", "levels"), [(0, 10**9), (1, 10**9), (5, 0)])
@pytest.mark.parametrize("closed", [None, True])
def test_nothing_to_do_gives_a_copy(n, levels, closed):
    result = ppha.refine_curve(SQUARE[:n], levels, closed=closed)
    assert_same_bits(result, SQUARE[:n])
    assert not np.shares_memory(result, SQUARE)


@pytest.mark.parametrize("dtype", ["f2", "f4", "u1", "c8"])
def test_dtypes_are_as_for_refine(rng, dtype):
    points = rough(rng, (9, 2), dtype)
    expected = reference.refine(points, 2, scheme="monotone", mode="wrap")
    assert_close(ppha.refine_curve(points, 2, closed=True), expected)


def test_a_third_coordinate_is_refined_on_its_own():
    points = np.array([(0, 0, 1), (4, 0, 2), (4, 4, 3)])
    result = ppha.refine_curve(points)
    assert result[:, 2].tolist() == [1, 1.25, 1.75, 2.25, 2.75, 3]
    assert_same_bits(result[:, :2], ppha.refine_curve(points[:, :2]))


@pytest.mark.parametrize("shift", [0, 5e6])
def test_a_repeated_vertex_stays_in_the_bounding_box(shift):
    points = np.array([(0, 0), (1, 0), (1, 0), (2, 1)]) + shift
    result = ppha.refine_curve(points, 6)
    assert ((points.min(axis=0) <= result) & (result <= points.max(axis=0))).all()


@pytest.mark.parametrize("scheme", specimens.options.CURVE_SCHEMES)
def test_an_edge_between_corners_stays_straight(scheme):
    points = [(0, 9), (0, 0), (8, 4), (0, 9)]
    result = ppha.refine_curve(points, 3, closed=False, corners=[1, 2], scheme=scheme)
    edge = result[8:17] if scheme in INTERPOLATING else result[9:19]
    assert edge[[0, -1]].tolist() == [[0, 0], [8, 4]]
    np.testing.assert_array_equal(edge[:, 0], 2 * edge[:, 1])


def test_chaikin_rings_agree_with_other_libraries(rng):
    ring = rng.random((12, 2))[[*range(12), 0]]
    ours = ppha.refine_curve(ring, 3, scheme="chaikin")
    shapelysmooth = pytest.importorskip("shapelysmooth")
    theirs = shapelysmooth.chaikin_smooth(shapely.Polygon(ring), 3)
    assert_close(rolled_to(shapely.get_coordinates(theirs), ours[0]), ours[:-1])
    for _ in range(3):
        ring = skimage.measure.subdivide_polygon(ring, degree=2)
    assert_close(rolled_to(ring, ours[0]), ours[:-1])


@pytest.mark.parametrize("levels", [1, 2, 3, 4])
def test_contours_of_coins_do_not_cross_themselves(levels):
    coins = skimage.data.coins()
    contours = [c for value in (80.5, 120.5) for c in skimage.measure.find_contours(coins, value)]
    lines = np.array([shapely.LineString(contour) for contour in contours])
    assert len(lines) > 500
    assert shapely.is_simple(lines).all()
    kind, points, (offsets,) = shapely.to_ragged_array(lines)
    points, offsets = ppha.refine_curves(points, offsets, levels)
    assert shapely.is_simple(shapely.from_ragged_array(kind, points, (offsets,))).all()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"points": SQUARE[:, 0]}, ValueError, r"points must have shape \(n, d\)"),
        ({"points": SQUARE[:, :0]}, ValueError, r"points must have shape \(n, d\)"),
        ({"points": SQUARE.astype(str)}, TypeError, "points must hold"),
        ({"points": np.ma.masked_equal(SQUARE, 4)}, ValueError, "points must have no masked"),
        ({"points": np.r_[SQUARE[:4], [(0, np.inf)]]}, ValueError, "inf in curve 2, vertex 2"),
        ({"offsets": [1, 5]}, ValueError, r"start at 0; got offsets\[0\] = 1"),
        ({"offsets": [0, 3, 2, 5]}, ValueError, r"not decrease; got offsets\[2\] = 2"),
        ({"offsets": np.array([0, 2**63, 5], "u8")}, ValueError, "not decrease"),
        ({"offsets": [0, 6]}, ValueError, r"number of points, 5; got offsets\[1\] = 6"),
        ({"offsets": [0, 4]}, ValueError, "offsets must end at"),
        ({"offsets": [0.0, 5.0]}, TypeError, "offsets must be integers"),
        ({"offsets": []}, ValueError, "offsets must have shape"),
        ({"offsets": ([0, 5],)}, ValueError, "offsets must have shape"),
        ({"closed": "yes"}, TypeError, "closed must be None"),
        ({"closed": [True]}, ValueError, "closed must be one flag, or one for each of 3"),
        ({"corners": [0, 5]}, ValueError, r"corners\[1\] = 5 is out of range"),
        ({"corners": [-6]}, ValueError, r"corners\[0\] = -6 is out of range"),
        ({"corners": [1.0]}, TypeError, "corners must be vertex indices"),
        ({"corners": [[1]]}, ValueError, "corners must be one-dimensional"),
        ({"corners": [True]}, ValueError, r"corners, as a mask, must have shape \(5,\)"),
        ({"levels": 40}, MemoryError, "size of"),
        ({"levels": 10**9}, ValueError, "size of"),
        ({"workers": 0}, ValueError, "workers must be"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        ppha.refine_curves(**{"points": SQUARE, "offsets": [0, 2, 2, 5], **arguments})


@given(rngs, curve_schemes, support.floats, support.layouts, st.sampled_from([None, True, False]))
def test_a_short_curve_gives_the_bits_of_a_batch(rng, scheme, dtype, layout, closed):
    points = rough(rng, (rng.integers(2, 7), rng.integers(1, 7)), dtype)
    points[-1] = points[rng.choice([0, -1])] + rng.choice([0, 1e-9])
    options = {"closed": closed, "scheme": scheme}
    expected, _ = ppha.refine_curves(points, [0, len(points)], 2, **options)
    assert_same_bits(ppha.refine_curve(layout(points), 2, **options), expected)


def test_a_short_curve_must_be_finite():
    with pytest.raises(ValueError, match="nan in curve 0, vertex 1"):
        ppha.refine_curve(np.array([(0, 0), (1, np.nan), (2, 0)]))


@pytest.mark.parametrize("options", [{}, {"corners": [2]}, {"spacing": 0.3}, {"size": 20}], ids=str)
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_a_seam_that_rounding_parted_is_closed(options, dtype):
    angle = np.linspace(0, 2 * np.pi, 7, dtype=dtype)
    points = np.c_[np.cos(angle), np.sin(angle)]
    result = ppha.refine_curve(points, 4, closed=True, **options)
    assert points[-1, 1] != 0
    assert_same_bits(result, ppha.refine_curve(points[[*range(6), 0]], 4, **options))


@pytest.mark.parametrize("power", [1, 3])
def test_a_seam_at_the_origin_is_closed(power):
    angle = np.linspace(0, 2 * np.pi, 50)
    eight = np.sin(np.c_[angle, 2 * angle]) ** power
    assert len(ppha.refine_curve(eight, closed=True)) == 2 * 49 + 1


@pytest.mark.parametrize(("gap", "closed", "n_points"), [(1e-6, True, 20), (1e-16, None, 18)])
def test_a_short_last_edge_or_an_open_curve_is_left_alone(gap, closed, n_points):
    points = np.r_[SQUARE[:4], [(0, gap)]]
    assert len(ppha.refine_curve(points, 2, closed=closed)) == n_points


@pytest.mark.parametrize("options", [{"spacing": 1.5}, {"max_angle": 60}], ids=str)
@pytest.mark.parametrize("scheme", ["monotone", "chaikin", "pph"])
def test_spacing_and_max_angle_are_those_of_geometry(options, scheme):
    lines = [[(0, 0), (9, 0), (9, 7), (10, 12)], SQUARE]
    expected = ppha.refine_geometry(
        [*map(shapely.LineString, lines)], 2, scheme=scheme, keep_valid=False, **options
    )
    points, offsets = ppha.refine_curves(np.vstack(lines), [0, 4, 9], 2, scheme=scheme, **options)
    assert_same_bits(points, shapely.get_coordinates(expected))
    assert_same_bits(ppha.refine_curve(SQUARE, 2, scheme=scheme, **options), points[offsets[1] :])


def test_coordinates_in_rows_get_a_warning():
    with pytest.warns(UserWarning, match="2 points in 89 dimensions; transpose") as caught:
        result = ppha.refine_curve([np.arange(89), np.ones(89)], 3)
    assert result.shape == (10, 89)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shape", [(2, 4), (3, 3), (4, 89), (1, 89)])
def test_few_points_of_usual_dimensions_get_no_warning(shape):
    assert ppha.refine_curve(np.ones(shape)).shape[1] == shape[1]


@pytest.mark.parametrize("wrap", [lambda line: line, lambda line: [line, line]])
def test_geometry_is_sent_to_refine_geometry(wrap):
    with pytest.raises(TypeError, match="use refine_geometry"):
        ppha.refine_curve(wrap(shapely.LineString(SQUARE)))


def test_a_repeated_point_is_a_corner_unless_there_is_a_spacing():
    points = [(0, 0), (10, 0), (10, 0), (10, 10)]
    plain, spaced = (ppha.refine_curve(points, 4, spacing=each) for each in (None, 4))
    assert np.hypot(*(plain - (10, 0)).T).min() == 0
    assert np.hypot(*(spaced - (10, 0)).T).min() > 0.5
