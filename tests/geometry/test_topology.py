"""Borders that do not match vertex for vertex, lines among lines, and the antimeridian."""

import geopandas
import numpy as np
import pytest
import shapely
import skimage
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from shapely import LineString, get_coordinates

import ppha
from specimens import claims
from specimens.claims import smoothed_share, vertices
from specimens.options import CURVE_SCHEMES, INTERPOLATING
from specimens.shapes import assert_same_coverage, polygonised

from ..support import curve_schemes, rngs

any_shaping = pytest.mark.parametrize(
    "options", [{}, {"spacing": 1.5}, {"keep_area": True}], ids=["plain", "spacing", "keep_area"]
)


def meeting(lines):
    return set(zip(*shapely.STRtree(lines).query(lines, "intersects"), strict=True))


@any_shaping
def test_vertices_in_the_middle_of_a_neighbours_edge(options):
    tall, small = shapely.force_3d(shapely.box([0, 1], [0, 1], [1, 2], [3, 2]), [5, 7])
    tall, small = ppha.refine_geometry([tall, small], 3, shared_borders=True, **options)
    assert tall.intersection(small).equals(LineString([(1, 1), (1, 2)]))
    assert set(get_coordinates(tall, include_z=True)[:, 2]) == {5}


@any_shaping
@pytest.mark.parametrize("scheme", ["monotone", *INTERPOLATING])
def test_a_classification_with_nodata(options, scheme):
    labels = skimage.data.camera()[100:140, 200:260] // 64
    patches = polygonised(labels, labels != 2)
    assert not shapely.coverage_is_valid(patches)  # GDAL leaves out the vertices at a T
    result = ppha.refine_geometry(patches, 2, scheme=scheme, shared_borders=True, **options)
    assert_same_coverage(result, patches)
    assert meeting(result) == meeting(patches)


@any_shaping
@pytest.mark.parametrize("steps", [(1, 1), (1, 0.7), (1, 99)])
def test_copies_of_a_border_that_differ_by_rounding(options, steps):
    border = [(7.3, 0.1), (9.1, 5.3), (6.7, 10.9)]
    fields = shapely.polygons([[(0, 0), *border, (0, 11)], [(15, 11), *border[::-1], (15, 0)]])
    dense = shapely.segmentize(fields, steps)
    assert not shapely.coverage_is_valid(dense)
    result = ppha.refine_geometry(dense, 3, shared_borders=True, **options)
    assert_same_coverage(result, fields)
    assert border[1] not in vertices(result)


@any_shaping
def test_filled_contours_become_a_coverage(options):
    heights = skimage.filters.gaussian(skimage.data.coins()[30:90, 20:130], 2)
    x, y = 0.37 * np.arange(110) + 11.1, 0.37 * np.arange(60) - 3.3
    paths = Figure().subplots().contourf(x, y, heights, np.linspace(0, 1, 12)).get_paths()
    rings = [shapely.MultiLineString(path.to_polygons()) for path in paths if len(path)]
    bands = shapely.build_area(rings)
    assert not shapely.coverage_is_valid(bands)
    result = ppha.refine_geometry(bands, 2, shared_borders=True, **options)
    assert_same_coverage(result, result)
    whole = shapely.union_all(result)
    assert (whole.geom_type, len(whole.interiors)) == ("Polygon", 0)
    assert smoothed_share(result, bands) > 0.8


def test_a_polygon_no_wider_than_rounding_is_not_merged_away():
    sliver = shapely.box(1, 0, np.nextafter(1, 2), 1)
    fields = [shapely.box(0, 0, 1, 1), sliver, shapely.box(np.nextafter(1, 2), 0, 2, 1)]
    assert shapely.is_valid(ppha.refine_geometry(fields, 2, shared_borders=True)).all()


@any_shaping
@pytest.mark.parametrize("scheme", CURVE_SCHEMES)
def test_lines_that_were_apart_stay_apart(options, scheme):
    lines = (
        LineString([(0, 0), (10, 10), (20, 0)]),
        LineString([(5, 0), (9, 8), (10, 9), (11, 8), (15, 0)]),
    )
    result = ppha.refine_geometry(lines, 3, scheme=scheme, shared_borders=True, **options)
    assert shapely.disjoint(*result)


def test_simplified_contours_stay_apart_and_simple():
    heights = skimage.filters.gaussian(skimage.data.coins()[:150], 1, preserve_range=True)
    found = [
        c for level in (60.5, 80.5, 100.5) for c in skimage.measure.find_contours(heights, level)
    ]
    lines = shapely.get_parts(shapely.MultiLineString(found).simplify(1))
    assert meeting(ppha.refine_geometry(lines, 3)) > meeting(lines)
    result = ppha.refine_geometry(lines, 3, shared_borders=True)
    assert meeting(result) == meeting(lines)
    assert shapely.is_simple(result).all()
    assert smoothed_share(result, lines) > 0.8


@any_shaping
@pytest.mark.parametrize(
    "other",
    [[(0, 0), (-3, -1), (-5, 0)], [(4, 0), (4, -3), (6, -5)], [(7.7, 0.1), (9, -1), (9, -4)]],
    ids=["at a vertex", "on an edge", "just across"],
)
def test_lines_that_met_still_meet(options, other):
    lines = LineString([(0, 0), (8, 0), (8, 8), (0, 8), (0, 0)]), LineString(other)
    assert shapely.intersects(*ppha.refine_geometry(lines, 3, shared_borders=True, **options))


def test_each_line_of_a_tangled_bundle_stays_simple():
    hook = LineString([(0, 0), (10, 0), (10, 10), (9.9, 0.1), (9.8, 0.1)])
    assert not ppha.refine_geometry(hook, 3, keep_valid=False).is_simple
    bundle = shapely.MultiLineString([hook, [(5, -5), (5, 5)]])
    result = ppha.refine_geometry(bundle, 3)
    assert result == shapely.multilinestrings(ppha.refine_geometry(list(bundle.geoms), 3))
    assert result.geoms[0].is_simple


@settings(max_examples=settings.default.max_examples // 2)
@given(rngs, curve_schemes, st.integers(1, 3), st.sampled_from([None, 2, 20]), st.booleans())
def test_random_networks(rng, scheme, levels, spacing, on_a_grid):
    walks = rng.uniform(0, 9, (8, 1, 2)) + rng.normal(0, 2, (8, 6, 2)).cumsum(axis=1)
    lines = shapely.linestrings(walks.round() if on_a_grid else walks)
    for shared_borders in (False, True):
        result = ppha.refine_geometry(
            lines, levels, scheme=scheme, spacing=spacing, shared_borders=shared_borders
        )
        assert shapely.is_simple(result[shapely.is_simple(lines)]).all()
    assert meeting(result) == meeting(lines)


@any_shaping
@pytest.mark.parametrize(("crs", "half"), [(4326, 180), (4807, 200)])
def test_an_edge_across_the_antimeridian_is_left_as_it_is(options, crs, half):
    east = [(half - 5, 3), (half - 2, 0), (half - 1, 1)]
    track = LineString(east + [(-x, y) for x, y in east[::-1]])
    result = ppha.refine_geometry(geopandas.GeoSeries([track], crs=crs), 3, **options)[0]
    assert np.abs(get_coordinates(result)[:, 0]).min() == half - 5
    assert vertices(result) & vertices(track) == {east[0], east[2], (5 - half, 3), (1 - half, 1)}
    projected = ppha.refine_geometry(geopandas.GeoSeries([track], crs=3857), 3, **options)[0]
    assert projected == ppha.refine_geometry(track, 3, **options)


@pytest.mark.parametrize("scheme", CURVE_SCHEMES)
@pytest.mark.parametrize("keep_valid", [False, True])
@pytest.mark.parametrize("turned", [False, True], ids=["longitude", "latitude"])
def test_no_scheme_leaves_the_map(scheme, keep_valid, turned):
    def refined(shift, crs):
        edge = (90 if turned else 180) + shift
        points = np.c_[edge - np.array([5, 4, 0.01, 0.01, 4, 3, 5, 4, 3, 5, 9]), np.arange(11)]
        lines = geopandas.GeoSeries([LineString(points[:, ::-1] if turned else points)], crs=crs)
        result = ppha.refine_geometry(lines, 3, scheme=scheme, keep_valid=keep_valid)[0]
        return result, result.bounds[2 + turned] > edge

    (result, beyond), (planar, overshoots) = refined(0, 4326), refined(0, 3857)
    assert not beyond
    assert overshoots == (scheme not in ("monotone", "chaikin")) == (result != planar)
    np.testing.assert_array_equal(get_coordinates(result)[-30:], get_coordinates(planar)[-30:])
    for shift in (-1, 9):  # clear of the edge, and beyond it to begin with
        assert refined(shift, 4326) == refined(shift, 3857)


def test_a_fine_spacing_does_not_count_the_way_round_the_world():
    track = geopandas.GeoSeries(
        [LineString([(180 - 1e-7, 0), (-180, 0), (1e-7 - 180, 0)])], crs=4326
    )
    assert shapely.get_num_points(ppha.refine_geometry(track, spacing=1e-9)[0]) < 300


@any_shaping
@pytest.mark.parametrize("name", ["Fiji", "Russia", "Antarctica"])
def test_the_halves_of_a_country_still_meet(options, name):
    def on_the_seam(geometry):
        return {point for point in vertices(geometry) if abs(point[0]) >= 180}

    country = geopandas.GeoSeries(claims.countries(name), crs=4326)
    result = ppha.refine_geometry(country, 3, **options)[0]
    assert result.is_valid
    assert on_the_seam(result) >= on_the_seam(country[0]) != set()
    assert (np.abs(result.bounds) <= [180 + 1e-9, 90] * 2).all()
