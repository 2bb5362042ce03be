"""The compiled geometry loops: searches against Shapely's, and arrays that do not fit."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from ppha._geometry.searches import Boxes, spots_near
from ppha._kernel import geometry as kernel
from ppha._kernel import polylines

from ..support import rngs

POINTS, OFFSETS = np.arange(12.0).reshape(4, 3), np.intp([0, 4])
ONE, FOUR = np.zeros(1, bool), np.zeros(4, bool)
ENTRY_POINTS = {
    "drop_repeats": lambda offsets: polylines.drop_repeats(POINTS.copy(), offsets.copy()),
    "cut_arcs": lambda offsets: polylines.cut_arcs(POINTS, offsets, ONE, FOUR, 2),
    "lengths_along": lambda offsets: polylines.lengths_along(POINTS, offsets, 2),
    "turns": lambda offsets: polylines.turns(POINTS, offsets, ONE, 3),
    "means": lambda offsets: polylines.means(POINTS, offsets, ONE, FOUR, np.intp([3]), 2),
    "areas": lambda offsets: kernel.areas(POINTS, offsets, np.ones(1)),
    "restore_areas": lambda offsets: kernel.restore_areas(
        POINTS, offsets, ONE, *np.ones((2, 1)), 1
    ),
    "Chains": lambda offsets: kernel.Chains(POINTS, offsets, ONE),
}


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_offsets_that_leave_the_points_are_refused(name):
    ENTRY_POINTS[name](OFFSETS)
    for offsets in ([], [0, 5], [-1, 4], [0, 9, 4], [0, 3]):
        with pytest.raises(ValueError, match="do not fit"):
            ENTRY_POINTS[name](np.array(offsets, np.intp))


def random_boxes(rng, n):
    x, y = rng.integers(0, 9, (2, 2, n))
    groups, exemptions = rng.integers(0, 3, (2, n), np.intp)
    return Boxes.around(x + 1j * y, groups, exemptions)


@given(rngs, st.integers(0, 40))
def test_the_tree_finds_every_overlap_that_is_not_exempt(rng, n):
    asked, held = random_boxes(rng, 9), random_boxes(rng, n)
    each = asked.take(np.arange(9)[:, None])
    overlap = (each.left <= held.right) & (held.left <= each.right)
    overlap &= (each.bottom <= held.top) & (held.bottom <= each.top)
    overlap &= each.groups == held.groups
    overlap &= (each.exemptions == 0) | (each.exemptions != held.exemptions)
    found = kernel.BoxTree(held).overlaps(asked)
    assert sorted(zip(*found, strict=True)) == list(zip(*overlap.nonzero(), strict=True))


@given(
    rngs, st.sampled_from([3, 40]), st.integers(0, 90), st.sampled_from([2.0**-900, 1, 2.0**900])
)
def test_a_segment_finds_the_spots_on_it_and_no_others(rng, n_segments, n, scale):
    ends, spots = rng.integers(0, 7, (n_segments, 2, 2)), rng.integers(0, 7, (n, 2))
    on = shapely.distance(shapely.linestrings(ends)[:, None], shapely.points(spots)) < 1e-9
    found = spots_near((ends @ [1, 1j]).T * scale, spots @ [1, 1j] * scale, 1e-14 * scale)
    assert sorted(zip(*found, strict=True)) == list(zip(*on.nonzero(), strict=True))


@given(rngs, st.integers(0, 300))
def test_points_at_one_place_get_the_number_of_the_first(rng, n):
    points = rng.choice([-0.0, 0.0, 1.0, 1 + 2e-16, 1e300, 5e-324, *range(2, 9)], (n, 3))
    firsts = {}
    expected = [firsts.setdefault((x, y), i) for i, (x, y, _) in enumerate(points.tolist())]
    assert kernel.first_at_place(points).tolist() == expected


@given(rngs)
def test_the_nearest_segment_that_can_move(rng):
    points, spots, frozen = rng.random((3, 9, 2)), rng.random((3, 2)), rng.random((3, 9)) < 0.2
    frozen[:, :2] = False
    segments = shapely.linestrings(np.stack([points[:, :-1], points[:, 1:]], axis=2))
    distances = shapely.distance(segments, shapely.points(spots)[:, None])
    distances[frozen[:, :-1] | frozen[:, 1:]] = np.inf
    chains = kernel.Chains(points.reshape(-1, 2), np.intp([0, 9, 18, 27]), np.zeros(3, bool))
    found = np.divmod(chains.nearest(np.intp([0, 1, 2]), spots, frozen.ravel()), 9)
    np.testing.assert_allclose(distances[found], distances.min(axis=1), atol=1e-14)


@given(rngs, st.booleans())
def test_contacts_are_the_segments_that_meet(rng, on_a_grid):
    points = rng.normal(0, 3, (2, 40, 2)).cumsum(axis=1).reshape(-1, 2)
    points = points.round() if on_a_grid else points
    chains = kernel.Chains(points, np.intp([0, 40, 80]), np.zeros(2, bool))
    a, b, joined = kernel.contacts(chains, *np.zeros((2, 2), np.intp), True)

    pairs = sorted(zip(a, b, strict=True))
    for groups, exemptions, kept in (
        ([0, 1], [0, 0], [(i, j) for i, j in pairs if (i < 40) == (j < 40)]),
        ([0, 0], [1, 0], [(i, j) for i, j in pairs if j >= 40]),
    ):
        found = kernel.contacts(chains, np.intp(groups), np.intp(exemptions), True)
        assert sorted(zip(*found[:2], strict=True)) == kept

    segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    segments[(shapely.length(segments) == 0) | (np.arange(79) == 39)] = None
    i, j = shapely.STRtree(segments).query(segments, "intersects")
    apart = (i < j) & shapely.disjoint(*shapely.boundary([segments[i], segments[j]]))
    assert set(zip(a[~joined], b[~joined], strict=True)) == set(
        zip(i[apart], j[apart], strict=True)
    )
