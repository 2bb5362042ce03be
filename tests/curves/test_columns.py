"""Curves that come as a column of Arrow, Polars or pandas, or as Shapely's lines."""

import sys

import numpy as np
import pytest
import shapely

import ppha
from ppha._polylines.reading import read_curves

from ..support import assert_same_bits

ROWS = [[[0, 0], [3, 4], [6, 0.5]], None, [[1, 1]] * 2, [], [[0, 0], [1, 0], [1, 1], [0, 0.0]]]
LINES = [None if row is None else shapely.LineString(row) for row in ROWS]


@pytest.fixture
def pa():
    return pytest.importorskip("pyarrow")


def assert_read_as(column, rows, dtype="f8"):
    arrays = [np.array(row or [], dtype).reshape(-1, 2) for row in rows]
    results = ppha.refine_curves(column, levels=2), ppha.refine_curves(arrays, levels=2)
    for actual, expected in zip(*results, strict=True):
        assert_same_bits(actual, expected)
    assert_same_bits(ppha.Curves(column).length, ppha.Curves(arrays).length)


def column_of(pa, rows, outer="list_", point="fixed", number="float64"):
    number = getattr(pa, number)()
    if point == "struct":
        rows = [
            row and [each and dict(zip("xy", each, strict=True)) for each in row] for row in rows
        ]
    points = {
        "fixed": pa.list_(number, 2),
        "list": pa.list_(number),
        "struct": pa.struct([("x", number), ("y", number)]),
    }
    return pa.array(rows, getattr(pa, outer)(points[point]))


@pytest.mark.parametrize("outer", ["list_", "large_list"])
@pytest.mark.parametrize("point", ["fixed", "list", "struct"])
@pytest.mark.parametrize("number", ["float32", "float64"])
def test_arrow_whole_sliced_and_chunked(pa, outer, point, number):
    column = column_of(pa, ROWS, outer, point, number)
    assert_read_as(column, ROWS, number)
    assert_read_as(column[2:], ROWS[2:], number)
    assert_read_as(pa.chunked_array([column[3:], column[:0], column]), ROWS[3:] + ROWS, number)
    assert ppha.refine_curves(pa.chunked_array([], column.type)) == []
    assert [len(each) for each in ppha.refine_curves(column[1:2], dims=3, step=1)] == [0]


def test_integers_and_curves_of_one_length(pa):
    rows = [[[0, 0], [3, 4]], None, [[1, 2], [5, 5]]]
    assert_read_as(pa.array(rows), rows)
    assert_read_as(pa.array(rows, pa.list_(pa.list_(pa.int8(), 2), 2))[1:], rows[1:])
    assert_read_as(pa.array([[], None]), [[], None])


def test_a_null_row_hides_the_points_under_it(pa):
    points = pa.array([[0, 0], [np.nan, 1], [2, 2], [3, 5]], pa.list_(pa.float64(), 2))
    column = pa.ListArray.from_arrays([0, 2, 4], points, mask=pa.array([True, False]))
    assert_read_as(column, [None, [[2, 2], [3, 5]]])


@pytest.mark.parametrize("point", ["fixed", "list"])
def test_the_points_are_not_copied(pa, point):
    column = pa.chunked_array([column_of(pa, ROWS, point=point)[2:]])
    assert np.shares_memory(read_curves(column).points, column.chunk(0).values.values.to_numpy())


def test_polars(pa):
    pl = pytest.importorskip("polars")
    assert_read_as(pl.Series(ROWS, dtype=pl.List(pl.List(pl.Float64)))[1:], ROWS[1:])
    assert_read_as(pl.Series(column_of(pa, ROWS)), ROWS)
    table = pl.DataFrame({"track": [7, 7, 8], "x": [0.0, 3, 1], "y": [0.0, 4, 1]})
    tracks = table.group_by("track", maintain_order=True).agg(xy=pl.struct("x", "y"))
    assert_read_as(tracks["xy"], [[[0, 0], [3, 4]], [[1, 1]]])


def test_polars_without_pyarrow(monkeypatch):
    pl = pytest.importorskip("polars")
    lists = pl.Series(ROWS[:1], dtype=pl.List(pl.List(pl.Float64)))
    arrays = lists.cast(pl.List(pl.Array(pl.Float64, 2)))
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert_read_as(arrays, ROWS[:1])
    with pytest.raises(ImportError, match=r"ppha\[arrow\]"):
        ppha.refine_curves(lists)


def test_pandas(pa):
    pd = pytest.importorskip("pandas")
    column = column_of(pa, ROWS)
    series = pd.Series(column, dtype=pd.ArrowDtype(column.type))
    assert_read_as(series[::-1], ROWS[::-1])
    assert_read_as(pd.concat([series, series]).array, ROWS * 2)
    assert_read_as(pd.Series([np.array(ROWS[0]), ROWS[2]], index=[5, 6]), ROWS[:3:2])


@pytest.mark.parametrize("point", ["fixed", "list"])
def test_pandas_objects_as_read_parquet_gives_them(pa, point):
    pytest.importorskip("pandas")
    assert_read_as(column_of(pa, ROWS, point=point).to_pandas(), ROWS)


@pytest.mark.parametrize("interleaved", [True, False])
def test_geoarrow(pa, interleaved):
    series = pytest.importorskip("geopandas", "1.0").GeoSeries(LINES)
    assert_read_as(series.to_arrow("geoarrow", interleaved=interleaved), ROWS)
    with pytest.raises(TypeError, match="from_wkb"):
        ppha.refine_curves(series.to_arrow())


def test_an_extension_type_is_read_as_its_storage(pa):
    column = column_of(pa, ROWS)

    class Line(pa.ExtensionType):
        def __arrow_ext_serialize__(self):
            return b""

        @classmethod
        def __arrow_ext_deserialize__(cls, storage, _):
            return cls(storage, "line")

    kind = Line(column.type, "line")
    assert_read_as(pa.ExtensionArray.from_storage(kind, column)[1:], ROWS[1:])
    assert ppha.refine_curves(pa.chunked_array([], kind)) == []


@pytest.mark.parametrize("point", ["fixed", "list", "struct"])
@pytest.mark.parametrize(
    ("bad", "rule"),
    [(None, "no null"), ([1, None], "no null"), ([1, np.inf], "finite"), ([1, 1e301], "at most")],
)
def test_a_bad_point_names_its_curve(pa, point, bad, rule):
    column = column_of(pa, [*ROWS, [[0, 0], bad, [2, 2]]], point=point)
    with pytest.raises(ValueError, match=f"{rule}.* in curve 6, vertex 1"):
        ppha.refine_curves(pa.chunked_array([column[:1], column]), max_angle=60)


def test_points_of_different_widths_are_refused(pa):
    with pytest.raises(ValueError, match="2 at first, and 3 in curve 1, vertex 0"):
        ppha.refine_curves(pa.array([[[0, 0], [1, 1]], [[0, 0, 0], [1]]]))


@pytest.mark.parametrize("rows", [[1.0], [[1.0, 2]], [[["a"]]], [[[[0.0, 1]]]], [[{"x": "a"}]]])
def test_other_columns_are_refused(pa, rows):
    with pytest.raises(TypeError, match="a list of points for each curve"):
        ppha.refine_curves(pa.array(rows))


@pytest.mark.parametrize("container", [list, tuple, np.array])
def test_shapely_lines(container):
    assert_read_as(container(LINES[1:]), ROWS[1:])
    assert_read_as(container([shapely.LinearRing(ROWS[-1])]), ROWS[-1:])


def test_the_parts_of_a_multiline_and_lines_among_arrays():
    assert_read_as(shapely.MultiLineString(ROWS[::4]).geoms, ROWS[::4])
    assert_read_as([ROWS[0], *LINES[1:]], ROWS)


def test_a_geoseries():
    series = pytest.importorskip("geopandas").GeoSeries(LINES, index=list("abcde"))
    assert_read_as(series, ROWS)
    assert_read_as(series.array, ROWS)
    assert_read_as(series[1:2], [None])


def test_z_is_read_and_m_is_not():
    line = shapely.from_wkt("LINESTRING ZM (0 0 0 5, 2 3 6 50)")
    assert ppha.Curve(line).length == pytest.approx(7)
    assert ppha.Curves([line, shapely.LineString()]).length == pytest.approx([7, 0])
    assert ppha.Curve(shapely.from_wkt("LINESTRING M (0 0 0, 3 4 9)")).length == pytest.approx(5)


@pytest.mark.parametrize(
    ("other", "error", "message"),
    [
        (shapely.box(0, 0, 1, 1), TypeError, "got Polygon as curve 1"),
        (np.zeros((2, 2)), TypeError, "got ndarray as curve 1"),
        (
            shapely.LineString([(0, 0, 0), (1, 1, 1)]),
            ValueError,
            "curve 1 has, and curve 0 has not",
        ),
        (shapely.LineString([(0, 0), (1, np.inf)]), ValueError, "in curve 1, vertex 1"),
    ],
)
def test_other_geometry_is_refused(other, error, message):
    with pytest.raises(error, match=message):
        ppha.refine_curves([LINES[0], other])
