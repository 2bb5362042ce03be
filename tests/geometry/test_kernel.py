"""The compiled geometry loops: searches against Shapely's, and arrays that do not fit."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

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


@given(rngs, st.integers(0, 40))
def test_the_tree_finds_every_overlap_outside_a_tangle(rng, n):
    boxes = np.sort(rng.integers(0, 9, (n + 9, 2, 3)), axis=1).reshape(-1, 6)
    boxes = np.c_[boxes, rng.integers(0, 3, n + 9)].astype(float)
    asked, held = boxes[:9, None], boxes[9:]
    overlap = ((asked[..., :3] <= held[:, 3:6]) & (held[:, :3] <= asked[..., 3:6])).all(axis=-1)
    overlap &= (asked[..., 6] == 0) | (asked[..., 6] != held[:, 6])
    found = kernel.BoxTree(held).query(boxes[:9])
    assert sorted(zip(*found, strict=True)) == list(zip(*overlap.nonzero(), strict=True))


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
    a, b, joined = chains.contacts(*np.zeros((2, 2), np.intp), True)

    pairs = sorted(zip(a, b, strict=True))
    for groups, tangles, kept in (
        ([0, 1], [0, 0], [(i, j) for i, j in pairs if (i < 40) == (j < 40)]),
        ([0, 0], [1, 0], [(i, j) for i, j in pairs if j >= 40]),
    ):
        found = chains.contacts(np.intp(groups), np.intp(tangles), True)
        assert sorted(zip(*found[:2], strict=True)) == kept

    segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    segments[(shapely.length(segments) == 0) | (np.arange(79) == 39)] = None
    i, j = shapely.STRtree(segments).query(segments, "intersects")
    apart = (i < j) & shapely.disjoint(*shapely.boundary([segments[i], segments[j]]))
    assert set(zip(a[~joined], b[~joined], strict=True)) == set(
        zip(i[apart], j[apart], strict=True)
    )
