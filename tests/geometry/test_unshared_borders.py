"""The warning about borders that run together but are not shared."""

import re

import numpy as np
import pytest
import shapely
import skimage
from matplotlib import cbook
from shapely import box

import ppha
from specimens import claims
from specimens.shapes import polygonised

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("gap", [0.0005, -0.0005, 1e-9])
@pytest.mark.parametrize("scale", [1, 1e-6, 1e6])
@pytest.mark.parametrize("sides", [(0, 40), (7, 30), (13, 55)], ids=["alike", "inside", "shifted"])
def test_it_says_where_and_its_advice_works(gap, scale, sides):
    low, high = shapely.transform(
        [box(0, 0, 40, 20), box(sides[0], 20 + gap, sides[1], 50)], lambda xy: xy * scale
    )
    with pytest.warns(UserWarning, match="items [12] and [12] run within") as caught:
        ppha.refine_geometry([None, low, shapely.GeometryCollection([high])], shared_borders=True)
    assert [each.filename for each in caught] == [__file__]
    text = str(caught[0].message)
    spots = np.array(re.findall(r"\(([-\d.e+]+), ([-\d.e+]+)\)", text), float)
    np.testing.assert_allclose(spots[:, 1], [20 * scale] * 2, rtol=1e-4)

    tolerance = float(re.search(r"shapely\.snap\(one, other, (.*)\)", text)[1])
    high = shapely.snap(high, low, tolerance)
    low = shapely.snap(low, high, tolerance)
    low, high = ppha.refine_geometry([low, high], 2, shared_borders=True)
    assert low.touches(high)
    assert low.intersection(high).length > 20 * scale


def test_many_open_borders_give_one_warning():
    countries = claims.countries()
    countries[::2] = shapely.transform(countries[::2], lambda xy: xy.round(5))
    with pytest.warns(UserWarning, match="not shared") as caught:
        ppha.refine_geometry(countries, shared_borders=True, keep_valid=False)
    assert len(caught) == 1
    ppha.refine_geometry(countries)


def test_the_two_open_borders_of_natural_earth_are_those_that_shapely_finds():
    countries = claims.countries()
    open_edges = shapely.coverage_invalid_edges(countries, gap_width=1e-3)
    assert np.flatnonzero(~shapely.is_empty(open_edges)).tolist() == [4, 27, 76, 163]
    for chosen, message in ((slice(None), "4 and 27"), (slice(30, None), "46 and 133")):
        with pytest.warns(UserWarning, match=f"items {message}"):
            ppha.refine_geometry(countries[chosen], shared_borders=True)


def terrain_contours(tolerance):
    heights = cbook.get_sample_data("jacksboro_fault_dem.npz")["elevation"][:150, :150]
    found = [
        c for z in np.arange(250.5, 1100, 10) for c in skimage.measure.find_contours(heights, z)
    ]
    return shapely.get_parts(shapely.MultiLineString(found).simplify(tolerance))


CLEAN = {
    "countries": lambda: np.delete(claims.countries(), [27, 76]),  # see the test above
    "a classification": lambda: polygonised(skimage.data.camera()[100:200, 200:300] // 32),
    "a thin polygon between two": lambda: box(0, [0, 20, 20.0005], 40, [20, 20.0005, 50]),
    "a thin polygon alone": lambda: box(0, 0, 40, 0.0005),
    "a plain gap": lambda: box(0, [0, 20.1], 40, [20, 50]),
    "corners that nearly touch": lambda: box([0, 20], [0, 20.0005], [20, 40], [20, 40]),
    "rounding": lambda: box(0, [0, np.nextafter(20, 21)], 40, [20, 50]),
    "contours": lambda: terrain_contours(0),
    "simplified contours": lambda: terrain_contours(0.5),
}


@pytest.mark.parametrize("case", CLEAN)
def test_clean_input_does_not_warn(case):
    assert shapely.is_valid(ppha.refine_geometry(CLEAN[case](), shared_borders=True)).all()
