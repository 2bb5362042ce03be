"""Valid in, valid out, and borders still shared."""

from unittest import mock

import numpy as np
import pytest
import shapely
import skimage
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from shapely.affinity import translate

import ppha
from ppha._geometry.pins import PinnedCurves
from specimens import claims
from specimens.claims import median_area_change, smoothed_share, vertices
from specimens.options import CURVE_SCHEMES, INTERPOLATING
from specimens.shapes import assert_same_coverage, assert_valid_and_alike, holed_box, traced

from ..support import curve_schemes, rngs, tiny_blocks

# Natural Earth leaves the mouth of the Rio Grande unshared.
pytestmark = pytest.mark.filterwarnings("ignore:the borders of items 4 and 27")

# A smooth shell cuts through the first, and passes the second by.
CORNER_HOLES = [(0.5, 0.5, 2, 2), (0.1, 0.1, 0.3, 0.3)]


@pytest.fixture(scope="module")
def countries():
    geometries = claims.countries()
    assert len(geometries) == 177
    return geometries


@pytest.mark.parametrize("levels", [1, 2, 3, 4])
def test_countries_stay_valid_and_smooth(countries, levels):
    result = ppha.refine_geometry(countries, levels)
    assert_valid_and_alike(result, countries)
    assert smoothed_share(result, countries) >= 0.99


@pytest.mark.parametrize("scheme", CURVE_SCHEMES)
def test_repair_touches_only_what_would_be_invalid(countries, scheme):
    raw = ppha.refine_geometry(countries, 3, scheme=scheme, keep_valid=False)
    result = ppha.refine_geometry(countries, 3, scheme=scheme)
    assert not shapely.is_valid(raw).all()
    assert_valid_and_alike(result, countries)
    np.testing.assert_array_equal(shapely.equals_identical(result, raw), shapely.is_valid(raw))


@pytest.mark.parametrize("scheme", INTERPOLATING)
@pytest.mark.parametrize("shared_borders", [False, True])
def test_interpolating_schemes_hold_every_vertex_through_repair(countries, scheme, shared_borders):
    result = ppha.refine_geometry(countries, 2, scheme=scheme, shared_borders=shared_borders)
    (assert_same_coverage if shared_borders else assert_valid_and_alike)(result, countries)
    assert all(vertices(a) < vertices(b) for a, b in zip(countries, result, strict=True))


def test_batches_and_workers_keep_the_result(countries, monkeypatch):
    expected = ppha.refine_geometry(countries, 2, scheme="ppha")
    monkeypatch.setattr("ppha._geometry.batches._BATCH_POINTS", 2000)
    with tiny_blocks():
        result = ppha.refine_geometry(countries, 2, scheme="ppha", workers=3)
    assert shapely.equals_identical(result, expected).all()


def test_countries_change_area_half_as_much_as_under_chaikin(countries):
    ours = ppha.refine_geometry(countries, 3)
    chaikin = ppha.refine_geometry(countries, 3, scheme="chaikin", keep_valid=False)
    assert median_area_change(ours, countries) < median_area_change(chaikin, countries) / 2


@pytest.mark.parametrize(
    ("levels", "options"),
    [(1, {}), (2, {}), (3, {}), (4, {}), (2, {"max_angle": 60}), (2, {"scheme": "ppha"})],
)
def test_countries_stay_a_coverage(countries, levels, options):
    result = ppha.refine_geometry(countries, levels, shared_borders=True, **options)
    assert_same_coverage(result, countries)
    assert smoothed_share(result, countries) > (0.4 if "max_angle" in options else 0.9)


@pytest.mark.parametrize("keep_valid", [False, True])
def test_two_boxes_have_no_gap_or_overlap(keep_valid):
    boxes = shapely.box([0, 1], 0, [1, 2], 1)
    left, right = ppha.refine_geometry(boxes, 3, shared_borders=True, keep_valid=keep_valid)
    assert left.intersection(right).equals(shapely.LineString([(1, 0), (1, 1)]))
    assert (0, 0) not in vertices(left)


def test_a_border_is_shared_across_collections_directions_and_repeats():
    island = [(3, 3), (6, 2), (7, 6), (4, 7)]
    sea = shapely.Polygon(shapely.box(-9, -9, 19, 19).exterior, [island])
    other_way = shapely.Polygon([island[i] for i in (2, 1, 1, 0, 3)])
    nested = shapely.GeometryCollection([shapely.force_3d(other_way, 5)])
    smooth_sea, smooth_nested = ppha.refine_geometry([sea, nested], 3, shared_borders=True)
    assert vertices(smooth_sea.interiors[0]) == vertices(smooth_nested)
    assert not vertices(smooth_nested) & set(island)


@pytest.mark.parametrize("hole", CORNER_HOLES)
def test_a_hole_in_the_corner_pins_only_that_corner(hole):
    polygon = holed_box(hole)
    assert not ppha.refine_geometry(polygon, 3, keep_valid=False).is_valid
    result = ppha.refine_geometry(shapely.GeometryCollection([polygon]), 3).geoms[0]
    assert result.is_valid
    assert vertices(result) & vertices(polygon) == {(0, 0)}


def test_an_island_in_a_bay_is_not_swallowed():
    land = shapely.Polygon([(0, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20)])
    both = np.array([land, shapely.box(10.1, 10.1, 10.3, 10.3)])
    assert shapely.contains(*ppha.refine_geometry(both, 3))
    result = ppha.refine_geometry(both, 3, shared_borders=True)
    assert_same_coverage(result, both)
    assert vertices(result) & vertices(both) == {(10, 10)}


def test_a_hole_that_touches_the_middle_of_an_edge():
    shell, hole = [(0, 0), (3, 1), (3, 9), (0, 9)], [(1.5, 0.5), (2, 3), (1, 3)]
    polygon = shapely.Polygon(shell, [hole])
    assert polygon.is_valid
    for max_angle in (None, 0):
        assert ppha.refine_geometry(polygon, 3, max_angle=max_angle).is_valid


def test_invalid_input_is_refined_without_repair():
    bow_tie = shapely.Polygon([(0, 0), (4, 4), (4, 0), (0, 4)])
    assert ppha.refine_geometry(bow_tie, 2) == ppha.refine_geometry(bow_tie, 2, keep_valid=False)
    overlapping = shapely.box([0, 1], [0, 1], [2, 3], [2, 3])
    shared = ppha.refine_geometry(overlapping, 2, shared_borders=True)
    assert shared.tolist() == ppha.refine_geometry(overlapping, 2).tolist()


@settings(max_examples=settings.default.max_examples // 3)
@given(rngs, curve_schemes, st.integers(1, 3), st.sampled_from([None, 60, 100]), st.booleans())
def test_polygons_traced_from_a_raster(rng, scheme, levels, max_angle, with_background):
    regions = traced(rng.choice(4, (9, 9), p=[0.2, 0.55, 0.15, 0.1]))[0 if with_background else 1 :]
    options = {"scheme": scheme, "max_angle": max_angle}
    assert_same_coverage(
        ppha.refine_geometry(regions, levels, shared_borders=True, **options), regions
    )
    for polygons in (regions, shapely.simplify(regions, 0)):
        assert_valid_and_alike(ppha.refine_geometry(polygons, levels, **options), polygons)


@settings(max_examples=settings.default.max_examples // 3)
@given(rngs, curve_schemes, st.integers(1, 3), st.sampled_from([0, 5e6]))
@pytest.mark.filterwarnings("ignore:the borders of items")  # the third label leaves thin gaps
def test_slivers_of_a_triangulation(rng, scheme, levels, shift):
    points = shapely.multipoints(rng.random((40, 2)) ** 3 + shift)
    triangles = shapely.get_parts(shapely.delaunay_triangles(points))
    labels = rng.integers(0, 3, len(triangles))
    regions = np.array([shapely.union_all(triangles[labels == label]) for label in (0, 1)])
    assert_valid_and_alike(ppha.refine_geometry(regions, levels, scheme=scheme), regions)
    assume(shapely.coverage_is_valid(regions))  # GEOS rejects a few of these as they are
    shared = ppha.refine_geometry(regions, levels, scheme=scheme, shared_borders=True)
    assert_same_coverage(shared, regions)


def test_a_photograph_traced_into_regions():
    regions = shapely.coverage_simplify(traced(skimage.data.coins()[:100, :150] // 40), 0)
    for options in ({"shared_borders": True}, {}):
        result = ppha.refine_geometry(regions, 2, **options)
        (assert_same_coverage if options else assert_valid_and_alike)(result, regions)
        assert smoothed_share(result, regions) > 0.7


@pytest.mark.parametrize("hole", CORNER_HOLES)
def test_many_faults_in_one_geometry_take_few_rounds(hole):
    corners = [(20 * i, 0) for i in range(200)]
    parts = [translate(holed_box(hole), *corner) for corner in corners]
    region = shapely.MultiPolygon(parts)
    with mock.patch.object(
        PinnedCurves, "back_off", autospec=True, side_effect=PinnedCurves.back_off
    ) as spy:
        result = ppha.refine_geometry(region, 3)
    assert_valid_and_alike(result, region)
    assert vertices(result) & vertices(region) == set(corners)
    assert 0 < spy.call_count < 10
