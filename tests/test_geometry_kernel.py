"""The compiled geometry loops: searches against Shapely's, and arrays that do not fit."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from ppha._kernel import geometry as kernel

from .support import rngs

POINTS, OFFSETS = np.arange(12.0).reshape(4, 3), np.array([0, 4])
ONE, FOUR = np.zeros(1, bool), np.zeros(4, bool)
ENTRY_POINTS = {
    "drop_repeats": lambda offsets: kernel.drop_repeats(POINTS.copy(), offsets.copy()),
    "cut_arcs": lambda offsets: kernel.cut_arcs(POINTS, offsets, ONE, FOUR),
    "to_wkb": lambda offsets: kernel.to_wkb(POINTS, offsets, np.array([[0, 0, 1, 0]])),
    "lengths_along": lambda offsets: kernel.lengths_along(POINTS, offsets),
    "means": lambda offsets: kernel.means(POINTS, offsets, ONE, FOUR, np.array([3])),
    "areas": lambda offsets: kernel.areas(POINTS, offsets, np.ones(1)),
    "restore_areas": lambda offsets: kernel.restore_areas(
        POINTS, offsets, ONE, *np.ones((2, 1)), 1, 1
    ),
    "nearest_segments": lambda offsets: kernel.nearest_segments(
        POINTS, offsets, FOUR, np.array([[0, 1, 1]]), np.zeros((1, 2))
    ),
    "Chains": lambda offsets: kernel.Chains(POINTS, offsets, ONE, np.array([0])),
}


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_offsets_that_leave_the_points_are_refused(name):
    ENTRY_POINTS[name](OFFSETS)
    for offsets in ([], [0, 5], [-1, 4], [0, 9, 4], [0, 3]):
        with pytest.raises(ValueError, match="do not fit"):
            ENTRY_POINTS[name](np.array(offsets, np.intp))


@given(rngs, st.integers(0, 40))
def test_the_tree_finds_every_overlap(rng, n):
    boxes = np.sort(rng.integers(0, 9, (n + 9, 2, 3)), axis=1).reshape(-1, 6).astype(float)
    asked, held = boxes[:9, None], boxes[9:]
    overlap = ((asked[..., :3] <= held[:, 3:]) & (held[:, :3] <= asked[..., 3:])).all(axis=-1)
    found = kernel.BoxTree(held).query(boxes[:9])
    assert sorted(zip(*found, strict=True)) == list(zip(*overlap.nonzero(), strict=True))


@given(rngs)
def test_the_nearest_segment_and_the_nearest_of_another_curve(rng):
    points, spot, frozen = rng.random((3, 9, 2)), rng.random((1, 2)), rng.random((3, 9)) < 0.2
    segments = shapely.linestrings(np.stack([points[:, :-1], points[:, 1:]], axis=2))
    distances = np.c_[shapely.distance(segments, shapely.points(spot)), np.full(3, np.inf)]
    free = np.where(frozen | np.roll(frozen, -1, axis=1), np.inf, distances)
    others = np.where(np.c_[:3] == distances.min(axis=1).argmin(), np.inf, free)
    expected = [np.flatnonzero(each < each.min() + 1e-14) for each in (free, others)]
    _, found = kernel.nearest_segments(
        points.reshape(-1, 2), 9 * np.arange(4), frozen.ravel(), np.array([[0, 3, 1]]), spot
    )
    np.testing.assert_array_equal(found, np.concatenate(expected))


@given(rngs, st.booleans())
def test_contacts_are_the_segments_that_meet(rng, on_a_grid):
    points = rng.normal(0, 3, (2, 40, 2)).cumsum(axis=1).reshape(-1, 2)
    points = points.round() if on_a_grid else points
    chains = kernel.Chains(points, np.array([0, 40, 80]), np.zeros(2, bool), np.array([0, 0]))
    a, b, joined = chains.contacts(True)

    wanted = rng.random(80) < 0.1
    pairs, local = (
        set(zip(a, b, strict=True)),
        list(zip(*chains.contacts(True, wanted)[:2], strict=True)),
    )
    assert {(i, j) for i, j in pairs if wanted[[i, i + 1, j, j + 1]].any()} <= set(local) <= pairs
    assert len(set(local)) == len(local)

    segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    segments[(shapely.length(segments) == 0) | (np.arange(79) == 39)] = None
    i, j = shapely.STRtree(segments).query(segments, "intersects")
    apart = (i < j) & shapely.disjoint(*shapely.boundary([segments[i], segments[j]]))
    assert set(zip(a[~joined], b[~joined], strict=True)) == set(
        zip(i[apart], j[apart], strict=True)
    )
