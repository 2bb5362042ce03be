"""`refine_geometry`: kinds, types, dimensions and corners."""

import sys

import dask_geopandas
import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from astropy.utils.masked import Masked
from shapely import from_wkt

import ppha
from specimens.options import INTERPOLATING, POINT_SCHEMES, SCHEMES

from ..support import assert_same_bits

BOX = shapely.box(0, 0, 4, 4)
MIXTURE = [
    "POINT Z (1 2 3)",
    "MULTIPOINT (0 0, 1 1)",
    "LINESTRING (0 0, 4 0, 4 4)",
    "LINESTRING (1 1, 1 1)",
    "LINESTRING (0 0, 4 0, 4 4, 0 0)",
    "LINESTRING Z (0 0 1, 4 0 2, 4 4 3)",
    "LINESTRING M (0 0 1, 4 0 2, 4 4 3)",
    "LINESTRING ZM (0 0 1 9, 4 0 2 7, 4 4 3 0)",
    "LINEARRING (0 0, 4 0, 4 4, 0 0)",
    "LINEARRING M (0 0 1, 4 0 2, 4 4 3, 0 0 1)",
    "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (4 4, 5 4, 5 5, 4 4))",
    "POLYGON ((0 0, 9 0, 9 9, 0 0), EMPTY)",
    "POLYGON ((0 0, 0 0, 0 0, 0 0))",
    "POLYGON ((0 0, 1 1, 1 1, 0 0))",
    "POLYGON Z ((0 0 1, 4 0 2, 4 4 3, 0 0 1))",
    "POLYGON Z ((0 0 1, 4 0 2, 4 4 3, 0 0 5))",
    "POLYGON ZM ((0 0 1 0, 4 0 2 1, 4 4 3 2, 0 0 1 3))",
    "MULTILINESTRING ((0 0, 1 1, 2 0), EMPTY, (5 5, 6 6))",
    "MULTIPOLYGON (((0 0, 4 0, 4 4, 0 0)))",
    "MULTIPOLYGON (EMPTY, ((0 0, 4 0, 4 4, 0 0)), ((5 5, 9 5, 9 9, 5 5)))",
    "MULTIPOLYGON M (((0 0 1, 4 0 2, 4 4 3, 0 0 1)))",
    "GEOMETRYCOLLECTION (POINT (0 0), GEOMETRYCOLLECTION (LINESTRING Z (0 0 0, 1 1 1, 2 0 0), "
    "POLYGON EMPTY, MULTIPOLYGON (((0 0, 4 0, 4 4, 0 0)))), GEOMETRYCOLLECTION EMPTY)",
    *(f"{kind} EMPTY" for kind in ("POINT", "LINESTRING Z", "POLYGON", "MULTIPOLYGON")),
    None,
]


def coordinates(geometry):
    return shapely.get_coordinates(geometry, include_z=geometry.has_z, include_m=geometry.has_m)


def assert_refined(result, geometry, levels, scheme):
    """Walk both geometries down to their curves, which must be refine_curve's."""
    assert type(result) is type(geometry)
    if geometry is None:
        return
    assert (result.has_z, result.has_m) == (geometry.has_z, geometry.has_m)
    if geometry.is_empty or geometry.geom_type == "Point":
        assert result.wkb == geometry.wkb
    elif isinstance(geometry, shapely.LineString):
        points = coordinates(geometry)
        if np.ptp(points, axis=0).any():
            points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
        assert_same_bits(coordinates(result), ppha.refine_curve(points, levels, scheme=scheme))
    else:
        members = shapely.get_rings if geometry.geom_type == "Polygon" else shapely.get_parts
        for pair in zip(members(result), members(geometry), strict=True):
            assert_refined(*pair, levels, scheme)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_type_keeps_its_type_place_and_dimensions(scheme):
    geometries = from_wkt(MIXTURE)
    together = ppha.refine_geometry(geometries, 2, scheme=scheme, keep_valid=False)
    for result, geometry in zip(together, geometries, strict=True):
        assert_refined(result, geometry, 2, scheme)
        assert_refined(ppha.refine_geometry(geometry, 2, scheme=scheme), geometry, 2, scheme)


@pytest.mark.parametrize("max_angle", [None, 50])
@pytest.mark.parametrize("shared_borders", [False, True])
@pytest.mark.parametrize("options", [{}, {"spacing": 2}, {"keep_area": True}])
@pytest.mark.parametrize("crs", [None, 4326])
@pytest.mark.parametrize("scheme", ["monotone", *POINT_SCHEMES])
def test_every_type_takes_every_option(max_angle, shared_borders, options, crs, scheme):
    geometries = from_wkt(MIXTURE)
    options = {
        **options,
        "max_angle": max_angle,
        "shared_borders": shared_borders,
        "scheme": scheme,
    }
    result = ppha.refine_geometry(geopandas.GeoSeries(geometries, crs=crs), 2, **options).to_numpy()
    for geometry in geometries:
        alone = ppha.refine_geometry(geopandas.GeoSeries([geometry], crs=crs), **options)[0]
        assert type(alone) is type(geometry)
    for query in (shapely.get_type_id, shapely.get_num_geometries, shapely.has_z, shapely.has_m):
        np.testing.assert_array_equal(query(result), query(geometries))
    assert shapely.is_valid(result[shapely.is_valid(geometries)]).all()


@pytest.mark.parametrize(("scheme", "follower"), [("vector", "monotone"), ("through", "pph")])
@pytest.mark.parametrize("options", [{}, {"max_angle": 80}, {"spacing": 2}, {"keep_area": True}])
@pytest.mark.parametrize("closed", [False, True])
def test_heights_and_measures_follow_the_plan_and_do_not_shape_it(
    scheme, follower, options, closed
):
    points = np.array([(0, 0, 5, 0), (6, 1, 90, 1), (9, 4, 0, 3), (5, 8, 7, 4), (1, 5, -60, 9)])
    points = points[[0, 1, 2, 3, 4, 0][: 5 + closed]]
    line = from_wkt(f"LINESTRING ZM ({', '.join(' '.join(map(str, row)) for row in points)})")
    result, flat, followed = (
        coordinates(ppha.refine_geometry(each, 3, scheme=rule, **options))
        for each, rule in ((line, scheme), (shapely.force_2d(line), scheme), (line, follower))
    )
    assert_same_bits(result[:, :2], flat)
    assert_same_bits(result[:, 2:], followed[:, 2:])
    if not options:
        assert_same_bits(flat, ppha.refine_curve(points[:, :2], 3, scheme=scheme))


def test_a_polygon_may_have_more_rings_than_there_are_polygons():
    # In `.ci/oldest` this guards against a buffer overrun in Shapely 2.1.0.
    x = np.arange(3000.0)
    rings = shapely.get_exterior_ring(shapely.box(x, 0, x + 0.5, 1))
    shell = shapely.box(-9000, -9000, 9000, 9000).exterior
    sieve, box = ppha.refine_geometry([shapely.Polygon(shell, rings), BOX], 1)
    assert shapely.get_rings(sieve).tolist() == ppha.refine_geometry([shell, *rings], 1).tolist()
    assert box == ppha.refine_geometry(BOX, 1)


def test_parts_with_and_without_z():
    flat, raised = from_wkt(["LINESTRING (0 0, 1 1, 2 0)", "LINESTRING Z (0 0 1, 1 1 5, 2 0 3)"])
    result = ppha.refine_geometry(shapely.multilinestrings([flat, raised]))
    assert [part.wkb for part in result.geoms] == [
        ppha.refine_geometry(part).wkb for part in (flat, raised)
    ]


def test_a_measure_that_is_unknown_throughout_stays_so():
    result = coordinates(ppha.refine_geometry(from_wkt("LINESTRING M (0 0 NaN, 4 0 NaN)")))
    np.testing.assert_array_equal(result, [(x, 0, np.nan) for x in (0, 1, 3, 4)])


@pytest.mark.parametrize("kind", ["Z", "M"])
@pytest.mark.parametrize("spacing", [None, 1.0])
@pytest.mark.parametrize("gap", [0, 1, 9, 19])
def test_a_missing_value_is_missing_only_near_its_vertex(kind, spacing, gap):
    def refined(heights):
        text = ", ".join(f"{i} {0.2 * (i % 2)} {height}" for i, height in enumerate(heights))
        lines = from_wkt([f"LINESTRING {kind} (0 0 -99, 1 0 -99)", f"LINESTRING {kind} ({text})"])
        return coordinates(ppha.refine_geometry(lines, 3, spacing=spacing)[1])

    heights = 100 + np.arange(20.0)
    whole, holed = refined(heights), refined(np.where(np.arange(20) == gap, np.nan, heights))
    assert_same_bits(holed[:, :2], whole[:, :2])
    away, missing = np.abs(holed[:, 0] - gap), np.isnan(holed[:, 2])
    assert missing[away < 0.4].all()
    assert not missing[away > (2.6 if spacing else 0.6)].any()
    np.testing.assert_allclose(holed[~missing, 2], whole[~missing, 2], atol=0.5)


@pytest.mark.parametrize("scheme", INTERPOLATING)
def test_a_gap_between_held_vertices_reaches_halfway_to_each(scheme):
    lines = from_wkt(
        [
            "LINESTRING Z (0 0 0, 1 1 1, 2 0 NaN, 3 1 3, 4 0 NaN)",
            "LINESTRING Z (5 0 5, 6 0 6)",
        ]
    )
    x, _, z = shapely.get_coordinates(
        ppha.refine_geometry(lines, 2, scheme=scheme), include_z=True
    ).T
    assert x[np.isnan(z)].tolist() == [1.5, 1.75, 2, 2.25, 2.5, 3.5, 3.75, 4]
    assert z[np.isin(x, [0, 1, 3, 5, 6])].tolist() == [0, 1, 3, 5, 6]


@pytest.mark.parametrize("spacing", [None, 1])
def test_a_ring_that_starts_at_a_missing_elevation_is_still_a_ring(spacing):
    ring = from_wkt("POLYGON Z ((0 0 NaN, 4 0 2, 4 4 2, 0 4 2, 0 0 NaN))")
    result, flat = ppha.refine_geometry([ring, shapely.force_2d(ring)], 2, spacing=spacing)
    assert shapely.force_2d(result) == flat
    heights = coordinates(result)[:, 2]
    assert set(heights[~np.isnan(heights)]) == {2}


def test_containers_come_back_in_kind():
    smooth = ppha.refine_geometry(BOX)
    assert ppha.refine_geometry([BOX, None]).tolist() == [smooth, None]
    assert ppha.refine_geometry([]).shape == (0,)
    grid = np.array([[BOX, None, None], [None, None, BOX]]).T
    assert ppha.refine_geometry(grid).tolist() == [[smooth, None], [None, None], [None, smooth]]
    assert grid[0, 0] is BOX

    series = geopandas.GeoSeries([None, BOX], index=["b", "b"], crs=3857, name="shape")
    result = ppha.refine_geometry(series)
    assert type(result) is geopandas.GeoSeries
    assert (list(result.index), result.crs, result.name) == (["b", "b"], series.crs, "shape")
    assert list(result) == [None, smooth]
    assert series.iloc[1] is BOX
    assert ppha.refine_geometry(series.values).crs == series.crs


@pytest.mark.parametrize("srid", [4326, -1, -32768])
def test_srid_is_kept(srid):
    assert shapely.get_srid(ppha.refine_geometry(shapely.set_srid(BOX, srid))) == srid
    items = [shapely.set_srid(shapely.GeometryCollection([BOX]), srid), BOX, None]
    result = ppha.refine_geometry(items)
    assert shapely.get_srid(result[:2]).tolist() == [srid, 0]
    assert result[2] is None


def test_no_levels_changes_nothing():
    geometries = from_wkt(MIXTURE)
    result = ppha.refine_geometry(geometries, 0)
    assert result is not geometries
    np.testing.assert_array_equal(shapely.to_wkb(result), shapely.to_wkb(geometries))


def test_sharp_corners_are_kept_and_the_edge_between_is_straight():
    line = shapely.LineString([(0, 1), (0, 0), (100, 0), (100, 1)])
    assert ppha.refine_geometry(line, 3, max_angle=60).equals(line)
    assert ppha.refine_geometry(line, 3, max_angle=90) == ppha.refine_geometry(line, 3)


@pytest.mark.parametrize("repeated", range(7))
@pytest.mark.parametrize("closed", [False, True])
def test_a_repeated_vertex_neither_hides_nor_invents_a_corner(repeated, closed):
    points = np.array([(0, 0), (9, 0), (9, 4), (7, 6), (4, 7), (1, 6), (0, 0 if closed else 3)])
    doubled = np.insert(points, repeated, points[repeated], axis=0)
    expected = ppha.refine_curve(points, 2, corners=[0, 1, 5][: 2 + closed])
    result = ppha.refine_geometry(shapely.LineString(doubled), 2, max_angle=60)
    assert_same_bits(coordinates(result), expected)


@pytest.mark.parametrize("scale", [2.0**-700, 2.0**700])
def test_corners_do_not_depend_on_scale(scale):
    points = np.array([(0, 0), (4, 1), (8, 0), (8, 7)]) * scale
    result = ppha.refine_geometry(shapely.LineString(points), max_angle=60)
    assert_same_bits(coordinates(result), ppha.refine_curve(points, corners=[2]))


def test_a_step_in_z_alone_is_no_turn():
    points = [(0, 0, 0), (4, 1, 0), (4, 1, 5), (8, 0, 5), (8, 0, 9), (8, 7, 9)]
    result = ppha.refine_geometry(shapely.LineString(points), 2, max_angle=60)
    assert_same_bits(coordinates(result), ppha.refine_curve(points, 2, corners=[3, 4]))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"geometry": BOX.wkt}, TypeError, "geometry must be a Shapely geometry.*got str"),
        ({"geometry": [BOX, 3]}, TypeError, "got int as item 1"),
        ({"geometry": np.ones((4, 2))}, TypeError, "for coordinates use refine_curve"),
        ({"geometry": pd.Series([BOX])}, TypeError, "got pandas.Series"),
        ({"geometry": np.ma.array([BOX], mask=True)}, TypeError, "got a masked array"),
        ({"geometry": [[np.ma.array([BOX], mask=True)]]}, TypeError, "got a masked array"),
        ({"geometry": [BOX, np.ma.array(BOX, mask=True)]}, TypeError, "got MaskedArray as item"),
        ({"geometry": Masked(np.array([BOX]), mask=True)}, TypeError, "got a masked array"),
        ({"geometry": geopandas.GeoDataFrame(geometry=[BOX])}, TypeError, r"pass its \.geometry"),
        ({"geometry": [None, from_wkt("LINESTRING (0 0, inf 1)")]}, ValueError, "inf in item 1"),
        ({"geometry": shapely.box(-1e308, 0, 1e308, 1)}, ValueError, "at most 1e.300 in size"),
        ({"max_angle": -1}, ValueError, "max_angle must be from 0 to 180"),
        ({"max_angle": np.nan}, ValueError, "max_angle must be finite"),
        ({"max_angle": "60"}, TypeError, "max_angle must be a real number"),
        ({"keep_valid": "no"}, TypeError, "keep_valid must be True or False"),
        ({"shared_borders": None}, TypeError, "shared_borders must be True or False"),
        ({"geometry": from_wkt("LINESTRING Z (0 0 0, 1 1 inf)")}, ValueError, "inf in item 0"),
        (
            {"geometry": from_wkt("LINESTRING (0 0, 1 1, 2 2)"), "spacing": 1e-12},
            MemoryError,
            "spac",
        ),
        ({"geometry": shapely.box(0, 0, 1e200, 1e200), "spacing": 1}, MemoryError, "spacing=1.0"),
        ({"spacing": 5e-324}, MemoryError, "raise spacing"),
        ({"spacing": 0}, ValueError, "spacing must be positive"),
        ({"spacing": np.inf}, ValueError, "spacing must be finite"),
        ({"spacing": True}, TypeError, "spacing must be a real number"),
        ({"keep_area": 1}, TypeError, "keep_area must be True or False"),
        ({"levels": 40}, MemoryError, "size of"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        ppha.refine_geometry(**{"geometry": BOX, **arguments})


@pytest.mark.parametrize("options", [{"levels": 14}, {"levels": 0, "spacing": 2.0**-12}])
def test_the_working_copies_must_fit_as_well_as_the_result(monkeypatch, options):
    result_bytes = 24 * 2**16
    monkeypatch.setattr("ppha._base.limits.memory_bytes", lambda: 3 * result_bytes // 2)
    with pytest.raises(MemoryError, match="memory"):
        ppha.refine_geometry(BOX, **options)
    monkeypatch.setattr("ppha._base.limits.memory_bytes", lambda: 5 * result_bytes)
    assert shapely.get_num_coordinates(ppha.refine_geometry(BOX, **options)) == 2**16 + 1


def test_a_dask_geopandas_series_is_refused_with_advice_that_works():
    series = geopandas.GeoSeries(shapely.box([0, 5, 9], 0, [4, 7, 10], 3), crs=3857)
    lazy = dask_geopandas.from_geopandas(series, npartitions=2)
    with pytest.raises(TypeError, match=r"got dask_geopandas\.GeoSeries.*map_partitions"):
        ppha.refine_geometry(lazy, 2)
    result = lazy.map_partitions(ppha.refine_geometry, 2).compute()
    assert (list(result), result.crs) == (list(ppha.refine_geometry(series, 2)), series.crs)


def test_missing_shapely_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", None)
    with pytest.raises(ImportError, match=r"ppha\[geo\]"):
        ppha.refine_geometry(BOX)
