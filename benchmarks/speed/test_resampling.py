"""Resampling curves. An output is a point, or where it says a curve or a call."""

from functools import cache, partial

import numpy as np
import pytest
import shapely
from skimage import data, measure

import ppha

from ..peers import random_walk, repeated
from .test_curves import as_lines, tracks


@cache
def streamlines(copies=100):
    """Return dipy's 300 float32 streamlines of a fornix, repeated, in its own container."""
    nibabel = pytest.importorskip("nibabel")
    path = pytest.importorskip("dipy.data").get_fnames(name="fornix")
    return nibabel.streamlines.ArraySequence(
        list(nibabel.streamlines.load(path).streamlines) * copies
    )


@cache
def packed_streamlines(copies=100):
    curves = streamlines(copies)
    return curves.get_data(), np.cumsum([0, *map(len, curves)])


@cache
def contours():
    curves = [each for each in measure.find_contours(data.coins(), 110) if len(each) > 10]
    return np.concatenate(curves), np.cumsum([0, *map(len, curves)])


def per_curve(points, offsets, levels, **options):
    def call():
        ppha.refine_curves(points, offsets, levels, **options)
        return len(offsets) - 1

    return call


def test_beside_dipy(compare):
    """Each side reads and returns one array of all the points."""
    peer = pytest.importorskip("dipy.tracking.streamline").set_number_of_points
    ours = per_curve(*packed_streamlines(), 0, size=20)
    case = "30,000 streamlines, level 0, size=20, per curve"
    compare(case, ours, "dipy", lambda: len(peer(streamlines(), nb_points=20)), faster=1.5)


def test_a_list_beside_dipy(compare):
    peer = pytest.importorskip("dipy.tracking.streamline").set_number_of_points
    curves = list(streamlines())
    compare(
        "the same as a list of arrays, per curve",
        lambda: len(ppha.refine_curves(curves, levels=0, size=20)),
        "dipy",
        lambda: len(peer(curves, nb_points=20)),
    )


@pytest.mark.parametrize(("levels", "within"), [(3, 2), (None, None)])
def test_beside_the_refining_alone(compare_own, levels, within):
    ours = per_curve(*packed_streamlines(30), levels, scheme="vector", size=20)
    alone = per_curve(*packed_streamlines(30), 3, scheme="vector")
    case = f"9,000 streamlines, vector, {levels=}, size=20, per curve"
    compare_own(case, ours, "3 levels, not resampled", alone, within=within, cost=True)


def by_hand(points, levels, size):
    xy = ppha.refine_curve(points, levels).view(complex)[:, 0]
    along = np.append(0, np.abs(np.diff(xy)).cumsum())
    return np.interp(np.linspace(0, along[-1], size), along, xy)


def test_one_small_curve(compare):
    points = random_walk((16, 2))
    ours = repeated(partial(ppha.refine_curve, size=20), points, 2)
    theirs = repeated(by_hand, points, 2, 20)
    case = "16 points, 2 levels, size=20, per call"
    compare(case, ours, "refine_curve, then np.interp", theirs, faster=1.5)


def test_one_long_curve(compare):
    points, size = tracks(25_000)[0], 1 << 22
    compare(
        "one long curve, 3 levels, size=2**22",
        lambda: len(ppha.refine_curve(points, 3, size=size)),
        "refine_curve, then np.interp",
        lambda: len(by_hand(points, 3, size)),
    )


@pytest.mark.parametrize(("levels", "tolerance"), [(2, 0.1), (4, 0.01), (4, 0.1), (4, 1)])
@pytest.mark.parametrize("name", ["contours", "tracks"])
def test_tolerance(compare, name, levels, tolerance):
    """Shapely has its quickest setting. It builds lines, which it needs, and is not read back."""
    points, offsets = contours() if name == "contours" else tracks(500)
    refine = partial(ppha.refine_curves, points, offsets, levels, scheme="vector")

    def simplified():
        return shapely.simplify(as_lines(*refine()), tolerance, preserve_topology=False)

    share = len(refine(tolerance=tolerance)[0]) / shapely.get_num_coordinates(simplified()).sum()
    assert share <= 1
    compare(
        f"{name}, {levels=}, {tolerance=}, {share:.0%} of the peer's points, per curve",
        per_curve(points, offsets, levels, scheme="vector", tolerance=tolerance),
        "refine_curves, then shapely.simplify",
        lambda: len(simplified()),
        faster=3,
    )


@pytest.mark.parametrize("n_points", [5, 18])
def test_step_beside_before(compare, before, n_points):
    """`step` traces short curves once, and others twice. The second way is at its worst at 18."""
    points, offsets = random_walk((180_000, 2)), np.arange(0, 180_001, n_points)
    compare(
        f"curves of {n_points} points, 1 level, step=1",
        lambda: len(ppha.refine_curves(points, offsets, step=1)[0]),
        "the other checkout",
        lambda: len(before.refine_curves(points, offsets, step=1)[0]),
    )
