"""Repair searches only near the faults, and finds what a search of everything would."""

from unittest import mock

import numpy as np
import pytest
import shapely
import skimage
from hypothesis import given
from hypothesis import strategies as st

import ppha
from ppha._geometry.coverage import invalid_edges
from ppha._geometry.pins import Drawing

from .shapes import jagged, polygonised, traced
from .support import SCHEMES, rngs

# The vertices of `jagged(2000)` that commit f9d4a00 made corners, at 3 levels on GEOS 3.14.
RELEASED_CORNERS = [
    52,
    56,
    173,
    174,
    355,
    362,
    551,
    727,
    732,
    774,
    867,
    918,
    920,
    1082,
    1277,
    1367,
    1398,
    1399,
    1440,
    1465,
    1721,
    1732,
    1735,
    1736,
    1762,
    1778,
    1833,
]


@pytest.mark.skipif(shapely.geos_version[:2] != (3, 14), reason="GEOS picks the first faults")
def test_repair_pins_the_vertices_that_it_did_when_released():
    ring = jagged(2000)
    points, result = shapely.get_coordinates(ring), ppha.refine_geometry(ring, 3)
    corners = np.isin(np.arange(len(points)), RELEASED_CORNERS)
    expected = ppha.refine_curve(points, 3, scheme="monotone", corners=corners)
    assert shapely.get_coordinates(result).tobytes() == expected.tobytes()


@pytest.mark.parametrize("scheme", sorted(set(SCHEMES) - {"chaikin"}))  # it makes no fault here
@pytest.mark.parametrize("as_line", [False, True])
def test_later_searches_are_local_and_miss_nothing(scheme, as_line):
    shares, whole = [], Drawing.chains

    def chains(drawing, groups):
        def contacts(joined_anywhere, wanted=None):
            found, every = (
                whole(drawing, groups).contacts(joined_anywhere, each) for each in (wanted, None)
            )
            assert sorted(zip(*found, strict=True)) == sorted(zip(*every, strict=True))
            shares.append(1 if wanted is None else wanted.mean())
            return found

        return mock.Mock(contacts=contacts)

    ring = jagged(6000)
    geometry = ring.exterior if as_line else shapely.MultiPolygon([ring, *far_boxes(50)])
    with mock.patch.object(Drawing, "chains", chains):
        result = ppha.refine_geometry(geometry, 2, scheme=scheme)
    assert result.is_simple if as_line else result.is_valid
    assert shares[0] == 1
    assert len(shares) > 1
    assert shares[-1] < 0.25


def far_boxes(n):
    x = 1e4 + 20 * np.arange(n)
    return shapely.box(x, 0, x + 9, 9)


@given(rngs, st.sampled_from(["whole", "parts", "moved", "doubled", "smoothed"]))
def test_misfits_are_those_that_shapely_finds_among_all(rng, case):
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
    scale = rng.choice([1, 1, 1, 2.0**-900])
    regions = shapely.transform(regions, lambda xy: xy * scale)
    expected = shapely.coverage_invalid_edges(regions)
    faulty, edges = invalid_edges(regions)
    assert faulty.tolist() == np.flatnonzero(shapely.get_num_coordinates(expected)).tolist()
    assert edges.tolist() == expected[faulty].tolist()


def test_shapely_is_shown_only_the_polygons_around_a_misfit():
    regions = polygonised(skimage.data.camera()[100:160, 200:260] // 64)
    land = shapely.Polygon([(100, 0), (120, 0), (120, 10), (110, 10), (110, 20), (100, 20)])
    regions = np.append(regions, [land, shapely.box(110.1, 10.1, 110.3, 10.3)])
    with mock.patch("shapely.coverage_invalid_edges", wraps=shapely.coverage_invalid_edges) as spy:
        result = ppha.refine_geometry(regions, 3, shared_borders=True)
    assert len(regions) > 50
    assert {len(call.args[0]) for call in spy.call_args_list} == {2}
    assert shapely.coverage_is_valid(result)
