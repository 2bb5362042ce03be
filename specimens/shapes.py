"""Traced shapes, and checks of topology, for the geometry tests and benchmarks."""

import numpy as np
import shapely
from rasterio import features
from shapely import affinity


def _polar(radius):
    angle = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    return shapely.Polygon(radius(angle)[:, None] * np.c_[np.cos(angle), np.sin(angle)] + 50.3)


TRUE_SHAPES = {
    "disc": _polar(lambda angle: np.full_like(angle, 40)),
    "flower": _polar(lambda angle: 36 + 9 * np.cos(7 * angle)),
    "tilted rectangle": affinity.rotate(shapely.box(15.2, 30.4, 85.2, 70.4), 25),
}


def rasterised(shape):
    """Return the outline of the pixels whose centres are in the shape, which is within 0 to 100."""
    rows, columns = np.indices((100, 100))
    return shapely.simplify(traced(shapely.contains_xy(shape, columns + 0.5, rows + 0.5))[1], 0)


def mean_distance(polygon, true):
    """Return the distance of an outline from the true one, averaged over its length."""
    points = shapely.line_interpolate_point(polygon.exterior, np.arange(999) / 999, normalized=True)
    return shapely.distance(points, true.exterior).mean()


def traced(labels):
    """Return each label's region of a raster, with a vertex at every pixel corner."""
    rows, columns = np.indices(labels.shape)
    pixels = shapely.box(columns, rows, columns + 1, rows + 1)
    return np.array([shapely.union_all(pixels[labels == label]) for label in np.unique(labels)])


def polygonised(labels, mask=None):
    """Return each patch of a raster as GDAL traces it, with a vertex only where it turns."""
    shapes = features.shapes(labels.astype(np.int32), mask)
    return np.array([shapely.geometry.shape(shape) for shape, _ in shapes])


def jagged(n):
    """Return a valid ring of spikes, some of which cross when they are smoothed."""
    rng = np.random.default_rng(0)
    star = rng.normal(n / 6, 3, n) * np.exp(2j * np.pi * np.sort(rng.random(n)))
    return shapely.Polygon(np.c_[star.real, star.imag])


def laps(n):
    """Return the points of a noisy track round a circle, 160 to a lap."""
    angle = 2 * np.pi * np.arange(n) / 160
    noise = np.random.default_rng(0).normal(0, 1, (n, 2))
    return 100 * np.c_[np.cos(angle), np.sin(angle)] + noise


def holed_box(hole):
    return shapely.Polygon(shapely.box(0, 0, 10, 10).exterior, [shapely.box(*hole).exterior])


def holes_per_part(geometries):
    return shapely.get_num_interior_rings(shapely.get_parts(geometries)).tolist()


def assert_valid_and_alike(results, inputs):
    assert shapely.is_valid(results).all()
    np.testing.assert_array_equal(shapely.get_type_id(results), shapely.get_type_id(inputs))
    assert holes_per_part(results) == holes_per_part(inputs)


def assert_same_coverage(results, inputs):
    assert_valid_and_alike(results, inputs)
    assert shapely.coverage_is_valid(results)
    before, after = (sorted(holes_per_part(shapely.union_all(each))) for each in (inputs, results))
    assert after == before  # a new gap would be a new hole or part of the union
