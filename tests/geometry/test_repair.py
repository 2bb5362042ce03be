"""The repair loop: it pins few vertices, searches only near them, and skips what came crossed."""

from unittest import mock

import numpy as np
import pytest
import shapely
import skimage
from hypothesis import given
from hypothesis import strategies as st

import ppha
from ppha._geometry.faults import FaultFinder
from ppha._kernel import geometry as kernel
from specimens.claims import vertices
from specimens.options import CURVE_SCHEMES
from specimens.shapes import assert_same_coverage, jagged, laps, polygonised, traced

from ..support import assert_same_bits, rngs


def test_repair_makes_corners_of_about_as_few_vertices_as_when_released():
    ring = jagged(2000)
    points, result = shapely.get_coordinates(ring), ppha.refine_geometry(ring, 3)
    kept = vertices(result)
    corners = np.array([tuple(point) in kept for point in points])
    assert result.is_valid
    assert 0 < corners.sum() <= 30  # commit f9d4a00 made 27
    assert_same_bits(shapely.get_coordinates(result), ppha.refine_curve(points, 3, corners=corners))


@pytest.mark.parametrize("scheme", sorted(set(CURVE_SCHEMES) - {"chaikin"}))  # no fault here
@pytest.mark.parametrize("as_line", [False, True])
def test_a_long_outline_takes_few_rounds_and_the_other_parts_only_one(scheme, as_line):
    x = 1e4 + 20 * np.arange(50)
    geometry = shapely.MultiPolygon([jagged(6000), *shapely.box(x, 0, x + 9, 9)])
    with mock.patch.object(
        FaultFinder, "blame", autospec=True, side_effect=FaultFinder.blame
    ) as spy:
        result = ppha.refine_geometry(geometry.boundary if as_line else geometry, 2, scheme=scheme)
    assert result.is_simple if as_line else result.is_valid
    n_arcs = [len(call.args[1]) for call in spy.call_args_list]
    assert n_arcs[0] == 51
    assert set(n_arcs[1:]) == {1}
    assert len(n_arcs) < 15


@given(rngs, st.sampled_from(["whole", "parts", "moved", "doubled", "smoothed"]))
def test_polygons_that_fitted_their_neighbours_still_do_among_misfits(rng, case):
    regions = traced(rng.choice(4, (8, 8), p=[0.1, 0.6, 0.2, 0.1]))[rng.integers(2) :]
    if case != "whole":
        regions = shapely.get_parts(regions)
    some = rng.random(len(regions)) < 0.15
    if case == "moved":
        step = rng.integers(-2, 3, 2) / rng.choice([1, 2, 7])
        regions[some] = shapely.transform(regions[some], lambda xy: xy + step)
    elif case == "doubled":
        regions = np.append(regions, shapely.buffer(regions[some], rng.choice([0, -0.2])))
    elif case == "smoothed":
        regions[some] = ppha.refine_geometry(regions[some], 1)
    fitted = shapely.is_empty(shapely.coverage_invalid_edges(regions))
    result = ppha.refine_geometry(regions, 2, shared_borders=True)
    assert shapely.is_valid(result).all()
    assert shapely.coverage_is_valid(result[fitted])


def test_a_misfit_changes_only_the_polygons_around_it():
    regions = polygonised(skimage.data.camera()[100:160, 200:260] // 64)
    land = shapely.Polygon([(100, 0), (120, 0), (120, 10), (110, 10), (110, 20), (100, 20)])
    both = np.append(regions, [land, shapely.box(110.1, 10.1, 110.3, 10.3)])
    result = ppha.refine_geometry(both, 3, shared_borders=True)
    assert_same_coverage(result, both)
    assert result[:-2].tolist() == ppha.refine_geometry(regions, 3, shared_borders=True).tolist()


@pytest.mark.parametrize("n_holes", [0, 60])
def test_rings_that_touch_twice_do_not_come_to_cross_at_those_vertices(n_holes):
    x = -3.5 + np.arange(n_holes) / 20
    holes = shapely.get_exterior_ring(shapely.box(x, 0, x + 0.02, 0.02))
    west = shapely.Polygon([(0, -2), (0, 2), (-4, 2), (-4, -2)], holes)
    bank = [(0.01, 6), (0.01, 4), (0, 2), (0.01, 0), (0, -2), (0.01, -4), (0.01, -6)]
    both = shapely.MultiPolygon([west, shapely.Polygon([*bank, (9, -6), (9, 6)])])
    raw = ppha.refine_geometry(both, 2, scheme="four-point", keep_valid=False)
    assert shapely.intersection(*shapely.get_exterior_ring(raw.geoms)).equals(
        shapely.MultiPoint([(0, -2), (0, 2)])
    )
    result = ppha.refine_geometry(both, 2, scheme="four-point")
    assert (both.is_valid, raw.is_valid, result.is_valid) == (True, False, True)
    assert result.geoms[1].bounds == raw.geoms[1].bounds  # the far side is smoothed as ever
    assert result.geoms[0].bounds[0] == raw.geoms[0].bounds[0]


@pytest.mark.parametrize("shared_borders", [False, True])
@pytest.mark.parametrize("options", [{}, {"spacing": 10}, {"spacing": 10, "keep_area": True}])
@pytest.mark.parametrize("kind", [shapely.LineString, shapely.Polygon, shapely.multilinestrings])
def test_nothing_is_looked_for_in_what_already_crosses_itself(kind, options, shared_borders):
    n_found, search = [], kernel.contacts

    def counted(*arguments):
        found = search(*arguments)
        n_found.append(len(found[0]))
        return found

    track = kind(laps(2000)[None] if kind is shapely.multilinestrings else laps(2000))
    options = {**options, "shared_borders": shared_borders}
    with mock.patch.object(kernel, "contacts", counted):
        result = ppha.refine_geometry(track, 2, **options)
    assert n_found or not (shared_borders or "spacing" in options)
    assert sum(n_found) < 50  # of thousands of crossings
    assert result == ppha.refine_geometry(track, 2, keep_valid=False, **options)
