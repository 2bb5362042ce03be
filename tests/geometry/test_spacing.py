"""`spacing` and `keep_area`."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import affinity, get_coordinates

import ppha
from specimens import claims
from specimens.claims import smoothed_share, vertices
from specimens.options import CURVE_SCHEMES, SCHEMES
from specimens.shapes import (
    TRUE_SHAPES,
    assert_same_coverage,
    assert_valid_and_alike,
    mean_distance,
    rasterised,
    traced,
)

from ..support import assert_same_bits, curve_schemes, rngs, tiny_blocks

FEWER = settings(max_examples=settings.default.max_examples // 3)


def assert_same_areas(results, inputs):
    np.testing.assert_allclose(shapely.area(results), shapely.area(inputs), rtol=1e-9)


def sampled_means(points, n_steps, closed):
    """Return the means under triangular weights by the trapezium rule, with odd ends."""
    along = np.r_[0, np.hypot(*np.diff(points[:, :2], axis=0).T).cumsum()]
    shares = np.linspace(-1, 1, 4001)
    spots = (np.arange(n_steps + 1)[:, None] + shares) * along[-1] / n_steps
    values = np.array([np.interp(spots % along[-1], along, column) for column in points.T])
    means = np.average(values, axis=-1, weights=1 - np.abs(shares)).T
    if not closed:
        means[[0, -1]] = points[[0, -1]]
    return means


@FEWER
@given(rngs, st.booleans(), st.sampled_from([0.3, 1, 100]))
def test_control_points_are_the_means_along_the_line(rng, closed, spacing):
    points = rng.random((7, 3))
    points[0, 0] = -0.1  # a ring is measured from its least vertex
    if closed:
        points[-1] = points[0]
    line = shapely.LineString(points)
    n_steps = max(int(np.ceil(line.length / spacing)), 4 if closed else 2)
    result = ppha.refine_geometry(line, 0, spacing=spacing, keep_valid=False)
    controls = get_coordinates(result, include_z=True)
    np.testing.assert_allclose(controls, sampled_means(points, n_steps, closed), atol=1e-5)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_scheme_refines_the_control_points(scheme):
    line = shapely.from_wkt("LINESTRING ZM (0 0 1 9, 4 0 2 7, 4 4 3 0, 9 5 3 1)")
    controls, result = (
        get_coordinates(
            ppha.refine_geometry(line, n, spacing=2, scheme=scheme), include_z=True, include_m=True
        )
        for n in (0, 2)
    )
    assert_same_bits(result, ppha.refine_curve(controls, 2, scheme=scheme))


def test_a_staircase_becomes_a_diagonal():
    stairs = shapely.LineString([(i // 2 + i % 2, i // 2) for i in range(41)])
    assert ppha.refine_geometry(stairs, 3, spacing=4).length < 28.5


def test_a_long_edge_stays_straight():
    line = shapely.LineString([(-20, 20), (0, 0), (72, 0), (92, 20)])
    x, y = get_coordinates(ppha.refine_geometry(line, 3, spacing=4)).T
    assert set(y[(x > 16) & (x < 56)]) == {0}


@pytest.mark.parametrize("name", TRUE_SHAPES)
def test_a_traced_shape_comes_close_to_the_true_one(name):
    outline = rasterised(TRUE_SHAPES[name])
    for scheme in CURVE_SCHEMES:
        result = ppha.refine_geometry(outline, 3, spacing=4, keep_area=True, scheme=scheme)
        assert mean_distance(result, TRUE_SHAPES[name]) < (0.2 if scheme == "chaikin" else 0.15)


@pytest.mark.parametrize(
    ("options", "areas"),
    [
        ({}, [0.92, 1.14, 0.85]),
        ({"spacing": 0.2}, [0.98] * 3),
        ({"scheme": "chaikin"}, [0.83] * 3),
    ],
)
def test_how_the_area_of_a_square_depends_on_its_angle(options, areas):
    squares = [affinity.rotate(shapely.box(0, 0, 1, 1), angle) for angle in (0, 20, 45)]
    assert shapely.area(ppha.refine_geometry(squares, 4, **options)).round(2).tolist() == areas


def test_sharp_corners_stay_under_a_spacing():
    box = shapely.box(0, 0, 20, 10)
    assert ppha.refine_geometry(box, 2, spacing=3, keep_area=True, max_angle=60).equals(box)


@pytest.mark.parametrize("spacing", [4, 1e9])
def test_a_single_pixel_does_not_vanish(spacing):
    pixels = shapely.box([0, 1], [0, 1], [1, 2], [1, 2])  # they touch, so each is one open arc
    for shared_borders in (False, True):
        result = ppha.refine_geometry(pixels, 3, spacing=spacing, shared_borders=shared_borders)
        assert (shapely.area(result) > 0.35).all()


@pytest.mark.parametrize("options", [{"spacing": 4}, {"keep_area": True}])
def test_a_ring_has_the_same_points_from_any_start_and_either_way(options):
    ring = get_coordinates(rasterised(TRUE_SHAPES["flower"]))[:-1]
    rings = shapely.polygons([ring, np.roll(ring, 17, axis=0), ring[::-1]])
    first, rolled, turned = ppha.refine_geometry(rings, 2, **options)
    assert first == rolled == turned.reverse()


@pytest.mark.parametrize("scale", [2.0**-600, 2.0**600])
def test_the_result_scales_with_the_input(scale):
    ring = get_coordinates(rasterised(TRUE_SHAPES["disc"]))
    small, large = (
        ppha.refine_geometry(shapely.LineString(ring * s), 2, spacing=4 * s, keep_area=True)
        for s in (1, scale)
    )
    np.testing.assert_allclose(get_coordinates(large) / scale, get_coordinates(small), atol=1e-9)


@pytest.mark.parametrize("hole", [(0.2, 0.2, 3, 3), (0.1, 0.1, 0.3, 0.3)], ids=["cut", "passed"])
@pytest.mark.parametrize("shared_borders", [False, True])
def test_backing_off_changes_nothing_far_from_the_fault(hole, shared_borders):
    polygon = shapely.Polygon(shapely.box(0, 0, 60, 60).exterior, [shapely.box(*hole).exterior])
    options = {"spacing": 7, "shared_borders": shared_borders}
    raw = ppha.refine_geometry(polygon, 3, keep_valid=False, **options)
    result = ppha.refine_geometry(polygon, 3, **options)
    assert not raw.is_valid
    assert result.is_valid
    assert max(max(point) for point in vertices(result) ^ vertices(raw)) < 5 * 7


def test_a_horseshoe_does_not_turn_inside_out():
    spiral = np.exp(1j * np.linspace(0, 7, 9)) * np.linspace(10, 17, 9)
    band = shapely.LineString(np.c_[spiral.real, spiral.imag]).buffer(0.25, quad_segs=1)
    turned = np.array([affinity.rotate(band, angle) for angle in range(0, 360, 10)])
    raw = ppha.refine_geometry(turned, 2, spacing=999, keep_valid=False)
    assert shapely.is_ccw(shapely.get_exterior_ring(raw)).any() != band.exterior.is_ccw
    result = ppha.refine_geometry(turned, 2, spacing=999)
    assert (shapely.is_ccw(shapely.get_exterior_ring(result)) == band.exterior.is_ccw).all()


@pytest.mark.parametrize("spacing", [None, 1])
@pytest.mark.parametrize("shared_borders", [False, True])
@pytest.mark.filterwarnings("ignore:the borders of items 4 and 27")
def test_countries_keep_their_areas(spacing, shared_borders):
    countries = claims.countries()
    options = {"spacing": spacing, "shared_borders": shared_borders}
    result = ppha.refine_geometry(countries, 2, keep_area=True, **options)
    assert_same_areas(result, countries)
    assert_valid_and_alike(result, countries)
    assert shapely.coverage_is_valid(result) == shared_borders
    assert smoothed_share(result, countries) > 0.9


def test_an_open_line_keeps_no_area_unless_it_is_a_border():
    field = shapely.Polygon([(0, 0), (9, 0), (8, 5), (2, 7)])
    fence, path = shapely.linestrings([[(9, 0), (8, 5), (2, 7)], [(20, 0), (25, 5), (30, 0)]])
    result = ppha.refine_geometry([field, fence, path], 2, keep_area=True, shared_borders=True)
    assert_same_areas(result[0], field)
    assert vertices(result[1]) < vertices(result[0])
    assert result[2] == ppha.refine_geometry(path, 2)


@FEWER
@given(rngs, curve_schemes, st.integers(1, 3), st.sampled_from([None, 1.5, 4, 50]), st.data())
def test_a_traced_raster_under_any_options(rng, scheme, levels, spacing, data):
    regions = traced(rng.choice(4, (9, 9), p=[0.2, 0.55, 0.15, 0.1]))[rng.integers(2) :]
    regions = shapely.transform(regions, lambda xy: xy + rng.choice([0, 5e4]))
    options = {
        name: data.draw(st.booleans(), name)
        for name in ("keep_area", "keep_valid", "shared_borders")
    }
    options["max_angle"] = data.draw(st.sampled_from([None, 100]))
    plain = shapely.simplify(regions, 0)  # which leaves vertices in the middle of edges
    result = ppha.refine_geometry(plain, levels, scheme=scheme, spacing=spacing, **options)
    if options["keep_area"]:
        assert_same_areas(result, regions)
    if options["keep_valid"]:
        check = assert_same_coverage if options["shared_borders"] else assert_valid_and_alike
        check(result, regions)
    if spacing:
        assert shapely.hausdorff_distance(*shapely.boundary([result, regions])).max() <= spacing


def test_batches_and_workers_keep_the_result(monkeypatch):
    countries, options = claims.countries(), {"spacing": 2, "keep_area": True}
    expected = ppha.refine_geometry(countries, 2, **options)
    monkeypatch.setattr("ppha._geometry.batches._BATCH_POINTS", 2000)
    with tiny_blocks():
        result = ppha.refine_geometry(countries, 2, workers=3, **options)
    assert shapely.equals_identical(result, expected).all()
