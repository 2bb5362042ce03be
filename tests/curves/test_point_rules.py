"""The schemes that take lengths over a point's coordinates: "vector" and "through"."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
import shapely
import skimage
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import ppha
import ppha.pandas
import ppha.xarray
from ppha import _kernel, analysis, reference
from ppha._base.schemes import SCHEMES
from specimens.options import POINT_SCHEMES

from .. import support
from ..support import assert_close, assert_same_bits, floats, rngs, rough

pytestmark = pytest.mark.filterwarnings("ignore:points is read as")

point_schemes = st.sampled_from(POINT_SCHEMES)
ZIGZAG = np.array([(0, 0), (3, 4), (6, 0), (9, 4), (12, 0)])


def polygon(n, phase=0):
    angle = 2 * np.pi * np.arange(n) / n + phase
    return np.c_[np.cos(angle), np.sin(angle)]


def turns(points):
    edges = np.diff(points @ [1, 1j])
    return np.angle(edges[1:] / edges[:-1])


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize(
    "case", json.loads((support.ROOT / "tests/data/vectors-curves.json").read_text())
)
def test_vectors(case):
    for refine in (ppha.refine_curve, reference.refine_curve):
        result = refine(
            case["points"], case["levels"], closed=case["closed"], scheme=case["scheme"]
        )
        assert_close(result, np.array(case["result"]))


@pytest.mark.usefixtures("every_build")
@given(
    rngs,
    support.curve_schemes | point_schemes,
    floats,
    st.booleans(),
    st.sampled_from(
        [(2, 1), (3, 11), (9, 7), (68, 3), (69, 3), (137, 2), (300, 1), (999, 2), (5, 0)]
    ),
    st.sampled_from([1, 2, 2, 2, 3, 4, 11, 70]),
    support.layouts,
)
def test_any_curve_matches_the_reference(rng, scheme, dtype, closed, size, width, layout):
    (n, levels), options = size, {"closed": closed, "scheme": scheme}
    points = rough(rng, (n, width), dtype)
    points[-1] += 10  # so that it does not repeat the first
    result = ppha.refine_curve(layout(points), levels, **options)
    assert_close(result, reference.refine_curve(points, levels, **options))


@given(rngs, point_schemes, floats, st.integers(2, 200), st.integers(1, 4), st.integers(1, 4))
def test_mirrors_exactly(rng, scheme, dtype, n, width, levels):
    points = rough(rng, (n, width), dtype) * rng.choice([-1, 1], (n, width)).astype(dtype)
    corners = rng.random(n) < 0.1
    refine = partial(ppha.refine_curve, levels=levels, closed=False, scheme=scheme)
    backwards = refine(points[::-1], corners=corners[::-1])
    assert_same_bits(backwards[::-1], refine(points, corners=corners))


@given(rngs, point_schemes, st.booleans(), st.integers(2, 5))
def test_commutes_with_rotation(rng, scheme, closed, width):
    points, rotation = (
        rng.normal(size=(12, width)),
        np.linalg.qr(rng.normal(size=(width, width)))[0],
    )
    refine = partial(ppha.refine_curve, levels=3, closed=closed, scheme=scheme)
    assert_close(refine(points @ rotation), refine(points) @ rotation)


@pytest.mark.parametrize("scheme", POINT_SCHEMES)
def test_a_complex_number_is_two_coordinates(scheme):
    result = ppha.refine_curve(ZIGZAG @ [[1], [1j]], 2, scheme=scheme)
    assert_same_bits(result.view(float), ppha.refine_curve(ZIGZAG, 2, scheme=scheme))


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("scheme", POINT_SCHEMES)
@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize(("dtype", "power"), [("f8", 900), ("f4", 80)])
def test_squares_neither_overflow_nor_underflow(rng, scheme, width, dtype, power):
    points, factor = rough(rng, (30, width), dtype), np.dtype(dtype).type(2.0**power)
    refine = partial(ppha.refine_curve, levels=2, closed=False, scheme=scheme)
    plain, both = refine(points), refine(np.concatenate([points / factor, points * factor]))
    assert np.isfinite(both).all()
    assert_same_bits(both[:100], plain[:100] / factor)
    assert_same_bits(both[-100:], plain[-100:] * factor)


@pytest.mark.parametrize("scheme", POINT_SCHEMES)
@pytest.mark.parametrize("size", [0, 5e-324, 1e-310])
def test_a_curve_of_no_length_or_next_to_none(scheme, size):
    result = ppha.refine_curve(ZIGZAG * size, 3, closed=False, scheme=scheme)
    np.testing.assert_allclose(
        result, size * ppha.refine_curve(ZIGZAG, 3, scheme=scheme), 0, size * 4
    )


def test_a_regular_polygon_becomes_a_circle():
    ring = ppha.refine_curve(polygon(200), 5, closed=True, scheme="vector")
    curvature = turns(ring) / np.hypot(*np.diff(ring, axis=0)[1:].T)
    np.testing.assert_allclose(curvature, 1, atol=1e-3)


def test_a_square_keeps_one_area_at_any_angle():
    squares = [polygon(4, phase) for phase in np.linspace(0, np.pi / 2, 10)]
    rings = [ppha.refine_curve(each, 5, closed=True, scheme="vector") for each in squares]
    assert np.ptp(shapely.area(shapely.polygons(rings))) < 1e-13


@pytest.mark.parametrize("scheme", POINT_SCHEMES)
def test_fourth_order_on_a_circle(scheme):
    rings = [ppha.refine_curve(polygon(n), 4, closed=True, scheme=scheme) for n in (64, 128)]
    coarse, fine = (np.abs(np.hypot(*ring.T) - 1).max() for ring in rings)
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.05)


def test_through_smooths_a_zigzag():
    sharpest = {
        (scheme, levels): np.abs(turns(ppha.refine_curve(ZIGZAG, levels, scheme=scheme))).max()
        for scheme in ("pph", "through")
        for levels in (4, 10)
    }
    assert sharpest["pph", 10] == pytest.approx(np.abs(turns(ZIGZAG)).max())
    assert sharpest["through", 10] < sharpest["through", 4] / 10


@pytest.mark.parametrize(("scheme", "is_simple"), [("four-point", False), ("through", True)])
def test_a_short_edge_between_long_ones(scheme, is_simple):
    result = ppha.refine_curve([(0, 0), (10, 0), (10.5, 0.5), (10.5, 10)], 6, scheme=scheme)
    assert shapely.LineString(result).is_simple == is_simple


@pytest.mark.parametrize("scheme", POINT_SCHEMES)
@pytest.mark.parametrize(
    "call",
    [
        partial(ppha.refine, ZIGZAG),
        partial(reference.refine, ZIGZAG),
        partial(ppha.positions, 5),
        ppha.Stream,
        partial(analysis.regularity, np.arange(9)),
        partial(analysis.approximation_order, np.exp),
        partial(analysis.overshoot, np.arange(9)),
        pd.DataFrame(ZIGZAG).ppha.refine,
        partial(xr.DataArray(np.arange(9.0), dims="x").ppha.refine, dim="x"),
    ],
)
def test_signals_point_to_the_curve_functions(call, scheme):
    with pytest.raises(ValueError, match=f"scheme='{scheme}' is for .* use refine_curve"):
        call(scheme=scheme)


@pytest.mark.usefixtures("every_build")
def test_the_kernel_refuses_scattered_coordinates():
    x, out = np.ones((9, 4))[:, ::2], np.zeros((4, 2))
    with pytest.raises(ValueError, match="must be contiguous"):
        _kernel.subdivision.refine_lines(x, None, 6, out, 0, 1, SCHEMES["vector"])


@pytest.mark.parametrize(
    ("scheme", "area", "crossings"), [("vector", 1.2, 12), ("through", 1.37, 19)]
)
def test_where_the_manual_says_that_they_lose(scheme, area, crossings):
    refine = partial(ppha.refine_curve, levels=4, scheme=scheme)
    square = refine([(0, 0), (1, 0), (1, 1), (0, 1)], closed=True)
    assert shapely.Polygon(square).area == pytest.approx(area, abs=0.005)

    coins = skimage.data.coins()
    contours = [c for value in (80.5, 120.5) for c in skimage.measure.find_contours(coins, value)]
    assert sum(not shapely.LineString(refine(each)).is_simple for each in contours) == crossings

    arcs = (refine(polygon(n)[: n // 4]) for n in (256, 512))
    coarse, fine = (np.abs(np.hypot(*arc.T) - 1).max() for arc in arcs)
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.05)
