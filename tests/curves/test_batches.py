"""Batches as people hold them: stacks and lists."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha

from .. import support
from ..support import assert_same_bits, curve_schemes, rngs, rough

LINE = np.array([(0, 0), (1, 2), (3, 1), (4, 4)], float)
RING = LINE[[0, 1, 2, 0]]
even_options = st.sampled_from(
    [
        {"levels": 0},
        {"levels": 2, "closed": False},
        {"levels": 2, "closed": False, "corners": [2], "dims": 1},
        {"levels": 2, "size": 9},
        {"levels": None, "size": 9, "closed": True, "spacing": 2},
    ]
)


@given(rngs, curve_schemes, even_options, st.sampled_from("fdDi"), support.layouts)
def test_a_stack_equals_its_curves(rng, scheme, options, dtype, layout):
    stack = rough(rng, (2, 3, 5, 2), dtype)
    result = ppha.refine_curve(layout(stack), scheme=scheme, **options)
    assert result.shape[:2] == (2, 3)
    for index in np.ndindex(2, 3):
        assert_same_bits(result[index], ppha.refine_curve(stack[index], scheme=scheme, **options))


@pytest.mark.parametrize("options", [{}, {"closed": True}, {"corners": [1]}, {"size": 7}], ids=str)
def test_an_empty_stack_has_the_shape_of_a_full_one(options):
    stack = np.array([LINE], "f4")
    result = ppha.refine_curve(stack[:0], 2, **options)
    assert_same_bits(result, ppha.refine_curve(stack, 2, **options)[:0])


@pytest.mark.parametrize("name", ["step", "tolerance", "spacing", "max_angle"])
def test_a_stack_refuses_what_could_make_it_ragged(name):
    with pytest.raises(ValueError, match=f"with {name}, .* use refine_curves"):
        ppha.refine_curve([LINE, LINE], **{name: 1})


def test_a_stack_of_lines_and_rings_is_refused_unless_it_is_told_which():
    with pytest.raises(ValueError, match=r"curves 0 and 2 .* closed=False .* refine_curves"):
        ppha.refine_curve([LINE, LINE, RING])
    assert ppha.refine_curve([LINE, LINE, RING], closed=False).shape == (3, 8, 2)
    assert ppha.refine_curve([RING, RING]).shape == (2, 7, 2)


def test_ragged_curves_are_sent_to_refine_curves():
    with pytest.raises(ValueError, match="use refine_curves"):
        ppha.refine_curve([LINE, LINE[:3]])


@pytest.mark.parametrize(
    "call",
    [
        ppha.refine_curve,
        ppha.refine_curves,
        lambda contour: ppha.refine_curves((contour, contour)),
        lambda contour: ppha.refine_curves(contour, [0, 4]),
    ],
)
def test_a_contour_from_opencv_must_be_squeezed(call):
    with pytest.raises(ValueError, match="OpenCV, squeeze it"):
        call(LINE.astype(np.int32)[:, None])


def as_objects(curves):
    array = np.empty(len(curves), object)
    for index, curve in enumerate(curves):
        array[index] = curve
    return array


@pytest.mark.parametrize("container", [list, tuple, iter, as_objects])
@pytest.mark.parametrize("options", [{}, {"step": 1}, {"levels": None, "tolerance": 0.1}], ids=str)
def test_a_list_gives_a_list(container, options):
    curves = [LINE, RING.astype(int).tolist(), LINE[:0], LINE[:1], LINE[::-1].astype(">f8")]
    results = ppha.refine_curves(container(curves), **options)
    assert type(results) is list
    for curve, result in zip(curves, results, strict=True):
        assert_same_bits(result, ppha.refine_curve(curve, **options))


def test_each_curve_of_a_list_has_its_own_corners_and_flag():
    corners, closed = [[-2], None, [False, True, False, False]], [False, True, True]
    results = ppha.refine_curves([LINE] * 3, corners=corners, closed=closed)
    for result, own_corners, flag in zip(results, corners, closed, strict=True):
        assert_same_bits(result, ppha.refine_curve(LINE, corners=own_corners, closed=flag))


def test_a_list_has_one_dtype():
    assert ppha.refine_curves([LINE.astype("f4"), []])[0].dtype == "f4"
    assert ppha.refine_curves([LINE.astype("f4"), LINE])[0].dtype == "f8"


@pytest.mark.parametrize("options", [{}, {"size": 5, "dims": 3}, {"step": 1}, {"tolerance": 1}])
def test_no_curves_give_none(options):
    assert ppha.refine_curves([], **options) == []


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"offsets": 2}, TypeError, "write levels=2"),
        ({"points": LINE}, ValueError, "Give offsets"),
        ({"points": 3}, TypeError, "sequence of curves"),
        ({"points": [LINE, np.ones((4, 3))]}, ValueError, "same number of columns; got 2 and 3"),
        ({"points": [LINE, LINE.astype(str)]}, TypeError, r"points\[1\] must hold"),
        ({"points": [LINE, np.ma.masked_equal(LINE, 2)]}, ValueError, r"points\[1\] .* no masked"),
        ({"points": [LINE, LINE * [1, np.nan]]}, ValueError, "nan in curve 1, vertex 0"),
        ({"corners": [1, 2]}, ValueError, "for each of 2 curve"),
        ({"corners": [[1]]}, ValueError, "for each of 2 curve"),
        ({"corners": [[1], [4]]}, ValueError, "out of range for 4 points"),
    ],
)
def test_bad_lists(arguments, error, message):
    with pytest.raises(error, match=message):
        ppha.refine_curves(**{"points": [LINE, RING], **arguments})


@pytest.mark.parametrize("call", [ppha.refine_curve, ppha.refine_curves])
def test_a_batch_with_channels_first_gets_a_warning(call):
    with pytest.warns(UserWarning, match="2 points in 30 dimensions; transpose"):
        call([np.ones((2, 30))] * 4)


@pytest.mark.parametrize("call", [ppha.refine_curve, ppha.refine_curves])
def test_an_oversize_stack_is_refused_at_once(call):
    with pytest.raises(MemoryError, match="that this process may use"):
        call(np.broadcast_to(LINE.astype("f4")[:2], (10**13, 2, 2)), size=2)


@pytest.mark.parametrize("options", [{}, {"step": 1}, {"tolerance": 1}, {"spacing": 1}], ids=str)
@pytest.mark.parametrize("levels", [0, 2])
def test_curves_with_no_points(options, levels):
    (result,) = ppha.refine_curves([[]], levels=levels, dims=3, **options)
    assert result.shape == (0, 3)
    unaligned = np.frombuffer(bytes(9), float, offset=1)[:0].reshape(0, 2)
    result, offsets = ppha.refine_curves(unaligned, [0, 0], levels, closed=True, dims=3, **options)
    assert (result.shape, offsets.tolist()) == ((0, 2), [0, 0])
    assert ppha.refine_curve(unaligned, levels, closed=True, **options).shape == (0, 2)
    assert ppha.Curves(unaligned, [0, 0]).length.tolist() == [0]


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("options", [{}, {"closed": True}, {"dims": 1}, {"levels": 1}], ids=str)
def test_size_finds_any_point_that_is_not_finite(bad, options):
    offsets = [0, 3, 4, 9]
    for row, column in np.ndindex(9, 2):
        points = np.arange(18, dtype="f4").reshape(9, 2)
        points[row, column] = bad
        curve = np.searchsorted(offsets, row, "right") - 1
        with pytest.raises(ValueError, match=f"must be finite; got {bad} in curve {curve},"):
            ppha.refine_curves(points, offsets, **{"levels": 0, **options}, size=4)
