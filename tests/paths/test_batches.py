"""`Curves`, and what both kinds of object promise: the same bits, no change, and pickles."""

import copy
import pickle
import pickletools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppha import Curve, Curves

from ..support import BUILDS, ROOT, build
from .inputs import assert_alike, mixed_batch, scribble, wander

WAYS = [{"step": 0.9}, {"size": 13}, {"tolerance": 0.02}]


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("options", [{}, {"dims": 2}, {"max_angle": 50}, {"spacing": 1.5}], ids=str)
def test_each_curve_has_the_bits_of_its_own(rng, options):
    lines, closed = mixed_batch(rng, 3)
    tangents = rng.normal(size=(len(lines), 2, options.get("dims", 3)))
    tangents[closed[:, None] | (rng.random((len(lines), 2)) < 0.5)] = np.nan
    curves = Curves(lines, closed=closed, tangents=tangents, workers=3, **options)
    singles = [
        Curve(line, closed=is_ring, tangents=pair, **options)
        for line, is_ring, pair in zip(lines, closed, tangents, strict=True)
    ]
    assert curves.length.tolist() == [each.length for each in singles]
    assert curves.closed.tolist() == [each.closed for each in singles]
    for way in WAYS[:: 2 if "max_angle" in options else 1]:
        *fields, offsets = curves.sample(**way)
        for i, (view, single) in enumerate(zip(curves, singles, strict=True)):
            expected = single.sample(**way)
            assert_alike([field[offsets[i] : offsets[i + 1]] for field in fields], expected)
            assert_alike(view.sample(**way), expected)
            assert_array_equal(view.stations, single.stations)


def test_the_three_forms_of_a_batch(rng):
    stack = np.array([wander(rng, 6) for _ in range(4)])
    expected = Curves(stack, corners=[[2], None, None, [1]]).sample(step=1)
    assert expected.offsets.dtype == np.int64
    assert_alike(Curves(list(stack), corners=[[2], [], [], [1]]).sample(step=1), expected)
    ragged = Curves(stack.reshape(-1, 2), range(0, 25, 6), corners=[2, 19])
    assert_alike(ragged.sample(step=1), expected)
    assert_array_equal(ragged[-1].stations, ragged[3].stations)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("options", [{}, {"closed": True}, {"spacing": 1}, {"dims": 1}], ids=str)
def test_empty_curves_give_no_outputs(rng, options):
    points = wander(rng, 40)
    curves = Curves(points, [0, 0, 20, 20, 40, 40], **options)
    assert (curves.length > 0).tolist() == [False, True, False, True, False]
    for way in ({"step": 1}, {"tolerance": 1}):
        assert_array_equal(np.diff(curves.sample(**way).offsets) > 0, curves.length > 0)
    with pytest.warns(UserWarning, match="empty curve"):
        assert curves.sample(size=3).offsets.tolist() == [0, 0, 3, 3, 6, 6]
    for way in WAYS:
        nothing = Curves([], **options).sample(**way)
        assert (nothing.points.shape, nothing.offsets.tolist()) == ((0, 2), [0])


@pytest.mark.parametrize("isa", BUILDS[1:])
def test_every_build_gives_the_same_bits(rng, isa):
    batches = [[wander(rng, 150, dims), scribble(rng, 30, dims)] for dims in (1, 2, 3, 9)]

    def results():
        for lines in batches:
            for closed in (False, True):
                curves = Curves(lines, closed=closed)
                for way in WAYS:
                    yield from curves.sample(**way)
                yield from (curves[0].beziers(), *curves[0].project(lines[1]))
                yield from curves.project(lines[0] + 1)
                yield from curves.project(lines[0] + 1, 0, near="previous", extend=True)

    with build(isa):
        ours = list(results())
    with build("baseline"):
        assert_alike(ours, list(results()))


def test_a_curve_keeps_no_view_of_its_arguments_and_cannot_be_changed(rng):
    points, offsets = wander(rng, 9, 3), np.array([0, 9])
    closed, corners, tangents = np.array([False]), np.arange(9) == 4, np.ones((1, 2, 2))
    curves = Curves(points, offsets, closed=closed, corners=corners, tangents=tangents, dims=2)
    before = curves.sample(step=1)
    for array in (points, offsets, closed, corners, tangents, curves.closed):
        array[...] = 1
    assert_alike(curves.sample(step=1), before)
    assert_alike(copy.deepcopy(curves).sample(step=1), before)
    for array in (curves.length, curves[0].stations):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)
    for name in ("length", "closed", "other"):
        with pytest.raises(AttributeError):
            setattr(curves[0], name, 1)


def test_one_curve_serves_several_threads(rng):
    points = wander(rng, 2000)
    shared, alone = Curve(points), Curve(points)

    def use(curve):
        return (*curve.project(points + 0.5), *curve.sample(tolerance=0.1))

    with ThreadPoolExecutor(4) as pool:
        for results in pool.map(use, [shared] * 8):
            assert_alike(results, use(alone))


def stored_objects():
    """Return what tests/data/paths-1.pickle holds."""
    track = np.array([(0, 0, 0), (4, 0, 1), (6, 2, 3), (6, 6, 4), (1, 7, 9), (0, 3, 11)], "f4")
    batch = Curves([track, track[1:5]], closed=[True, False], spacing=2, max_angle=70, workers=2)
    return [Curve(track, corners=[3], tangents=((1, -1), None), dims=2), batch, batch[1]]


def test_pickles_give_the_same_bits_and_name_only_the_class():
    for original in stored_objects():
        data = pickle.dumps(original)
        assert_alike(pickle.loads(data).sample(step=1), original.sample(step=1))
        texts = [text for _, text, _ in pickletools.genops(data) if isinstance(text, str)]
        assert [text for text in texts if "." in text] == [type(original).__module__]


def test_stored_pickles_load():
    stored = pickle.loads((ROOT / "tests/data/paths-1.pickle").read_bytes())
    for (loaded, values), fresh in zip(stored, stored_objects(), strict=True):
        samples = loaded.sample(step=3)
        assert_alike(samples, fresh.sample(step=3))
        # These were made on x86-64, and hold on every processor.
        assert [samples.s.tolist(), samples.tangent.tolist(), samples.curvature.tolist()] == values[
            1:
        ]
        assert_allclose(samples.points, values[0], rtol=1e-14)  # `interp` may change by rounding


def test_a_pickle_of_a_later_format_is_refused():
    state = {**Curve([(0, 0)]).__getstate__(), "version": 3}
    with pytest.raises(ValueError, match="version 3 of its format"):
        Curve.__new__(Curve).__setstate__(state)
