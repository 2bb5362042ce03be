"""`fixed`: edges and vertices that stay put."""

import geopandas
import numpy as np
import pytest
import shapely
import skimage
from shapely import LineString, box, get_coordinates

import ppha
from specimens.claims import smoothed_share, vertices
from specimens.memory import peak_allocation
from specimens.options import CURVE_SCHEMES
from specimens.shapes import assert_same_coverage, polygonised

from ..support import assert_same_bits

any_shaping = pytest.mark.parametrize(
    "options",
    [{}, {"spacing": 3}, {"keep_area": True}, {"spacing": 3, "keep_area": True}],
    ids=["plain", "spacing", "keep_area", "both"],
)
ZIGZAG = np.array([(0.0, 0), (2, 3), (4, 0), (8, 0), (10, 3), (12, 0)])


@any_shaping
@pytest.mark.parametrize("scheme", CURVE_SCHEMES)
def test_two_boxes_keep_their_frame(options, scheme):
    frame, halves = box(0, 0, 8, 8), box([0, 4], 0, [4, 8], 8)
    options = {**options, "scheme": scheme, "shared_borders": True}
    assert not shapely.union_all(ppha.refine_geometry(halves, 3, **options)).equals(frame)
    for fixed in (frame, frame.exterior):
        result = ppha.refine_geometry(halves, 3, fixed=fixed, **options)
        assert shapely.union_all(result).equals(frame)


@any_shaping
@pytest.mark.parametrize("turned", [False, True])
def test_tiles_smoothed_apart_still_meet(options, turned):
    def placed(geometry, shift):
        matrix = [[0.6, 0.8], [-0.8, 0.6]] if turned else [[0.3, 0], [0, 0.3]]
        return shapely.transform(geometry, lambda xy: (xy + np.array([shift, 0])) @ matrix + 4e5)

    labels, tiles = skimage.data.camera()[100:130, 200:260] // 64, []
    for shift in (0, 30):
        patches = placed(polygonised(labels[:, shift : shift + 30]), shift)
        frame = placed(box(0, 0, 30, 30), shift)
        tiles.append(ppha.refine_geometry(patches, 2, shared_borders=True, fixed=frame, **options))
        assert shapely.coverage_is_valid(tiles[-1])
        assert smoothed_share(tiles[-1], patches) > 0.5
        whole = shapely.union_all(tiles[-1])
        assert shapely.hausdorff_distance(whole.boundary, frame.boundary) < 1e-9
        if "keep_area" in options:
            np.testing.assert_allclose(shapely.area(tiles[-1]), shapely.area(patches), rtol=1e-7)
    if not turned:
        whole = shapely.union_all(np.concatenate(tiles))
        assert whole.equals(placed(box(0, 0, 60, 30), 0))


@any_shaping
@pytest.mark.parametrize("along", [(4, 8), (-9, 7), (5, 6)], ids=["exactly", "beyond", "in part"])
def test_an_edge_along_a_line_gains_no_point_and_keeps_its_heights(options, along):
    line = LineString(np.c_[ZIGZAG, np.arange(6)])
    fixed = LineString([(x, 0) for x in along])
    result = ppha.refine_geometry(line, 2, fixed=fixed, **options)
    points = get_coordinates(result, include_z=True)
    assert points[(points[:, 0] >= 4) & (points[:, 0] <= 8)].tolist() == [[4, 0, 2], [8, 0, 3]]
    assert not vertices(result) & {(2, 3), (10, 3)}


@pytest.mark.parametrize(
    "fixed",
    [
        shapely.Point(2, 3),
        [None, shapely.MultiPoint([(2, 3), (6, 0), (9, 9)])],
        LineString([(0, 3), (5, 3)]),
        shapely.GeometryCollection([shapely.MultiPolygon([box(1, 3, 3, 5)])]),
        geopandas.GeoSeries([box(-9, -9, 19, 19).difference(box(1, 3, 3, 5))], crs=3857),
    ],
    ids=["point", "points", "line", "collection", "hole"],
)
def test_a_vertex_on_it_is_a_corner(fixed):
    result = ppha.refine_geometry(LineString(ZIGZAG), 2, fixed=fixed)
    assert_same_bits(get_coordinates(result), ppha.refine_curve(ZIGZAG, 2, corners=[1]))
    assert (2, 3) in vertices(ppha.refine_geometry(LineString(ZIGZAG), 2, spacing=5, fixed=fixed))


@any_shaping
def test_what_is_empty_or_only_crosses_or_comes_near_holds_nothing(options):
    line = LineString(ZIGZAG)
    crossing, near = LineString([(6, -1), (6, 1)]), LineString([(4, 1e-9), (8, 1e-9)])
    for fixed in ([], shapely.Polygon(), [None], crossing, near):
        assert ppha.refine_geometry(line, fixed=fixed, **options) == ppha.refine_geometry(
            line, **options
        )


def test_an_edge_lies_along_a_line_to_within_rounding():
    line = LineString(ZIGZAG + 100)
    fixed = LineString([(x, np.nextafter(100, 101)) for x in (103, 109)])
    assert vertices(ppha.refine_geometry(line, 2, fixed=fixed)) >= {(104, 100), (108, 100)}


def test_a_frame_beside_the_antimeridian():
    fields = geopandas.GeoSeries(box([170, 175], 0, [175, 180], 5), crs=4326)
    south = geopandas.GeoSeries([LineString([(170, 0), (180, 0)])], crs=4326)
    result = ppha.refine_geometry(fields, 2, shared_borders=True, fixed=south).to_numpy()
    assert_same_coverage(result, fields.to_numpy())
    assert vertices(fields.to_numpy()) - vertices(result) == {(170, 5)}


@pytest.mark.parametrize(
    ("fixed", "error", "message"),
    [
        (geopandas.GeoSeries([box(0, 0, 1, 1)], crs=4326), ValueError, "CRS.*3857; got EPSG:4326"),
        ((0, 0, 8, 8), TypeError, "fixed must be a Shapely geometry.*got int as item 0"),
        (True, TypeError, "fixed must be a Shapely geometry.*got bool"),
        (shapely.Point(np.inf, 0), ValueError, "fixed must have finite coordinates"),
    ],
)
def test_bad_values(fixed, error, message):
    with pytest.raises(error, match=message):
        ppha.refine_geometry(geopandas.GeoSeries([box(0, 0, 1, 1)], crs=3857), fixed=fixed)


def test_long_slanted_lines_take_memory_in_proportion_to_the_edges():
    x, y = np.divmod(np.arange(2500), 50)
    boxes = box(x, y, x + 0.5, y + 0.5)
    lines = [LineString([(-50 + i / 5, -50), (50 + i / 5, 50)]) for i in range(-125, 125)]
    free = peak_allocation(lambda: ppha.refine_geometry(boxes))
    assert peak_allocation(lambda: ppha.refine_geometry(boxes, fixed=lines)) < 10 * free
    on_a_line = ppha.refine_geometry(boxes, fixed=lines)[0]
    assert {(0, 0), (0.5, 0.5)} == set(on_a_line.exterior.coords) & set(boxes[0].exterior.coords)


def test_a_slanted_edge_stays_for_a_short_line_in_its_middle():
    line = LineString([(0, 5), (0, 0), (9, 3), (9, -5)])
    result = ppha.refine_geometry(line, 3, fixed=LineString([(3, 1), (6, 2)]))
    assert result.equals(line)
