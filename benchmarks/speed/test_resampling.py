"""Resampling curves."""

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


@cache
def lanes(n_curves, dtype=float, n_points=30):
    """Return winding plane curves, whose edges differ in length by up to three times."""
    rng = np.random.default_rng(0)
    headings = rng.normal(0, 0.3, (n_curves, n_points)).cumsum(axis=1)
    edges = rng.uniform(0.5, 1.5, headings.shape) * np.exp(1j * headings)
    points = edges.cumsum(axis=1).reshape(-1, 1).view(float).astype(dtype)
    return points, np.arange(n_curves + 1) * n_points


def per_curve(points, offsets, levels, **options):
    def call():
        ppha.refine_curves(points, offsets, levels, **options)
        return len(offsets) - 1

    return call


@pytest.mark.parametrize("size", [20, 32])
def test_beside_dipy(compare, size):
    """Each side reads and returns one array of all the points."""
    peer = pytest.importorskip("dipy.tracking.streamline").set_number_of_points
    ours = per_curve(*packed_streamlines(), 0, size=size)
    case = f"30,000 streamlines, level 0, {size=}"
    compare(
        case,
        ours,
        "dipy",
        lambda: len(peer(streamlines(), nb_points=size)),
        faster=1.5,
        per="curve",
    )


def test_short_curves_beside_dipy(compare):
    peer = pytest.importorskip("dipy.tracking.streamline").set_number_of_points
    points, offsets = lanes(50_000, "f4")
    points = np.c_[points, points[:, 0] * points[:, 1] / 30]
    curves = pytest.importorskip("nibabel").streamlines.ArraySequence(points.reshape(-1, 30, 3))
    ours = per_curve(points, offsets, 0, size=32)
    case = "50,000 curves of 30 float32 points in space, level 0, size=32"
    compare(case, ours, "dipy", lambda: len(peer(curves, nb_points=32)), faster=1.5, per="curve")


def evenly_by_hand(points, offsets, size):
    """Resample plane curves in the plain way, for Numba."""
    out = np.empty((len(offsets) - 1, size, 2), points.dtype)
    along = np.zeros(np.diff(offsets).max())
    for curve in range(len(out)):
        p = points[offsets[curve] : offsets[curve + 1]]
        for i in range(1, len(p)):
            dx, dy = p[i, 0] - p[i - 1, 0], p[i, 1] - p[i - 1, 1]
            along[i] = along[i - 1] + np.sqrt(dx * dx + dy * dy)
        i, step = 0, along[len(p) - 1] / (size - 1)
        for k in range(size):
            while i < len(p) - 2 and along[i + 1] < k * step:
                i += 1
            share = (k * step - along[i]) / max(along[i + 1] - along[i], 1e-300)
            for column in range(2):
                out[curve, k, column] = p[i, column] + share * (p[i + 1, column] - p[i, column])
    return out


def test_beside_numba(compare):
    peer = pytest.importorskip("numba").njit(evenly_by_hand, fastmath=True, error_model="numpy")
    curves = lanes(50_000, "f4")
    expected = ppha.refine_curves(*curves, 0, size=32)[0]
    np.testing.assert_allclose(peer(*curves, 32).reshape(-1, 2), expected, atol=1e-4)
    case = "50,000 curves of 30 float32 points, level 0, size=32"
    ours = per_curve(*curves, 0, size=32)
    compare(case, ours, "a Numba loop", lambda: len(peer(*curves, 32)), faster=1.5, per="curve")


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_small_batches(compare_own, dtype):
    points, offsets = lanes(50_000, dtype)
    calls = [per_curve(each, offsets[:251], 0, size=32) for each in np.split(points, 200)]
    compare_own(
        f"250 curves of 30 {dtype} points a call, level 0, size=32",
        lambda: sum(call() for call in calls),
        "50,000 in one call",
        per_curve(points, offsets, 0, size=32),
        within=1.3,
        per="curve",
    )


@pytest.mark.parametrize("form", ["Arrow", "Shapely"])
def test_reading(compare_own, form):
    points, offsets = lanes(50_000)
    if form == "Arrow":
        pa = pytest.importorskip("pyarrow")
        vertices = pa.FixedSizeListArray.from_arrays(points.ravel(), 2)
        column = pa.LargeListArray.from_arrays(offsets, vertices)
    else:
        column = as_lines(points, offsets)
    compare_own(
        f"50,000 curves of 30 points from {form} to a list, level 0, size=32",
        lambda: len(ppha.refine_curves(column, levels=0, size=32)),
        "points and offsets",
        per_curve(points, offsets, 0, size=32),
        cost=True,
        per="curve",
    )


@pytest.mark.parametrize("scheme", ["monotone", "vector", "through"])
@pytest.mark.parametrize("name", ["lanes", "random walks", "streamlines"])
def test_the_limit_beside_before(compare, before, name, scheme):
    points, offsets = packed_streamlines(10) if name == "streamlines" else lanes(2000)
    if name == "random walks":
        points = random_walk(points.shape)
    compare(
        f"{name}, {scheme}, levels=None, size=32",
        per_curve(points, offsets, None, scheme=scheme, size=32),
        "the other checkout",
        lambda: len(before.refine_curves(points, offsets, None, scheme=scheme, size=32)[1]) - 1,
        faster=2,
        per="curve",
    )


def test_a_list_beside_dipy(compare):
    peer = pytest.importorskip("dipy.tracking.streamline").set_number_of_points
    curves = list(streamlines())
    compare(
        "the same as a list of arrays",
        lambda: len(ppha.refine_curves(curves, levels=0, size=20)),
        "dipy",
        lambda: len(peer(curves, nb_points=20)),
        per="curve",
    )


@pytest.mark.parametrize(("levels", "within"), [(3, 2), (None, None)])
def test_beside_the_refining_alone(compare_own, levels, within):
    ours = per_curve(*packed_streamlines(30), levels, scheme="vector", size=20)
    alone = per_curve(*packed_streamlines(30), 3, scheme="vector")
    case = f"9,000 streamlines, vector, {levels=}, size=20"
    compare_own(case, ours, "3 levels, not resampled", alone, within=within, cost=True, per="curve")


def by_hand(points, levels, size):
    xy = ppha.refine_curve(points, levels).view(complex)[:, 0]
    along = np.append(0, np.abs(np.diff(xy)).cumsum())
    return np.interp(np.linspace(0, along[-1], size), along, xy)


def test_one_small_curve(compare):
    points = random_walk((16, 2))
    ours = repeated(partial(ppha.refine_curve, size=20), points, 2)
    theirs = repeated(by_hand, points, 2, 20)
    case = "16 points, 2 levels, size=20"
    compare(case, ours, "refine_curve, then np.interp", theirs, faster=1.5, per="call")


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
        f"{name}, {levels=}, {tolerance=}, {share:.0%} of the peer's points",
        per_curve(points, offsets, levels, scheme="vector", tolerance=tolerance),
        "refine_curves, then shapely.simplify",
        lambda: len(simplified()),
        faster=3,
        per="curve",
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
