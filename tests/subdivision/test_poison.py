"""No entry point reads or writes beyond its arrays, however short their axes are.

Each input is a view into a larger array of poison. A stray read then changes the result, and a
stray write changes the poison. Each call also runs on arrays that own their memory, where the
sanitizers see a stray access that has no effect on the result.
"""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from specimens.options import OPEN_MODES, POINT_SCHEMES

from ..support import assert_same_bits, curve_schemes, floats, modes, rngs, schemes

POISONS = (111, -7777)
MARGIN = 64  # numbers of poison before and after an array: more than any vector or halo

lengths = st.sampled_from([0, 1, 1, 2, 2, 3, 4, 5, 9])
widths = st.sampled_from([1, 2, 2, 3, 5])
shapes = st.lists(lengths, min_size=1, max_size=3).map(tuple)
depths = st.sampled_from([0, 1, 1, 2, 3, 6])
closures = st.sampled_from([None, True, False])
spreads = st.sampled_from([None, 0, -1])


def repetitive(rng, shape, dtype="f8"):
    """Return small numbers in which whole rows repeat, so that a ring may shrink to one point."""
    distinct = rng.integers(0, 4, (rng.integers(1, 4), *shape[1:]))
    return distinct[rng.integers(len(distinct), size=shape[0])].astype(dtype)


def in_poison(x, poison, spread=None):
    """Return a view that equals `x`, and its base. Along the axis `spread`, poison is between."""
    shape, index = list(x.shape), [slice(None)] * x.ndim
    if spread is not None:
        shape[spread] *= 2
        index[spread] = slice(None, None, 2)
    base = np.full(np.prod(shape, dtype=int) + 2 * MARGIN, poison, x.dtype)
    view = base[MARGIN:-MARGIN].reshape(shape)[tuple(index)]
    view[...] = x
    return view, base


def outcome(call, arrays):
    """Return the arrays that `call` gives, or the message with which it refuses its input."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # such data earns some advice
            result = call(*arrays)
    except ValueError as error:
        return str(error)
    return [np.asarray(each) for each in (result if isinstance(result, tuple) else [result])]


def assert_ignores_poison(call, *arrays, spread=None):
    expected = outcome(call, [each.copy() for each in arrays])
    for poison in POISONS:
        views, bases = zip(*(in_poison(each, poison, spread) for each in arrays), strict=True)
        before = [base.copy() for base in bases]
        actual = outcome(call, views)
        if isinstance(expected, str):
            assert actual == expected
        else:
            for got, wanted in zip(actual, expected, strict=True):
                assert_same_bits(got, wanted)
        for base, old in zip(bases, before, strict=True):
            assert_same_bits(base, old)
    return expected


def assert_writes_only_out(call, expected, spread):
    """Check `call(out)`, unless what is `expected` is a refusal."""
    if not isinstance(expected, str):
        out, base = in_poison(np.zeros_like(expected[0]), POISONS[0], spread)
        call(out)
        assert_same_bits(base, in_poison(expected[0], POISONS[0], spread)[1])


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("scheme", POINT_SCHEMES)
def test_a_ring_of_one_point_stays_at_that_point(scheme):
    big = np.array([[5.0, 7], [5, 7], [111, 222]])
    assert ppha.refine_curve(big[:2], 1, closed=True, scheme=scheme).tolist() == [[5, 7]] * 3


@given(rngs, shapes, floats, depths, schemes, modes, st.booleans(), spreads)
def test_refine(rng, shape, dtype, levels, scheme, mode, splits, spread):
    x = repetitive(rng, shape, dtype)
    axes = rng.permutation(x.ndim)[: rng.integers(1, 3)].tolist()
    options = {"axis": axes[0] if len(axes) == 1 else axes, "scheme": scheme, "mode": mode}
    if splits:
        options["nan_policy"] = "split"
        x[x == 3] = np.nan
    expected = assert_ignores_poison(lambda x: ppha.refine(x, levels, **options), x, spread=spread)
    assert_writes_only_out(lambda out: ppha.refine(x, levels, out=out, **options), expected, spread)


@given(rngs, shapes, floats, depths, schemes, st.sampled_from([*OPEN_MODES, "valid"]), spreads)
def test_stream(rng, shape, dtype, levels, scheme, mode, spread):
    def streamed(*chunks):
        stream = ppha.Stream(levels, scheme=scheme, mode=mode)
        return (*map(stream.push, chunks), stream.finish())

    chunks = [repetitive(rng, (n, *shape[1:]), dtype) for n in (shape[0], 1, 0, 1)]
    assert_ignores_poison(streamed, *chunks[: rng.integers(1, 5)], spread=spread)


curve_options = st.sampled_from(
    [{}, {}, {}, {"spacing": 0.7}, {"max_angle": 60}, {"step": 0.7}, {"size": 3}]
)


@given(rngs, lengths, widths, floats, depths, curve_schemes, closures, curve_options, spreads)
def test_refine_curve(rng, n, width, dtype, levels, scheme, closed, options, spread):
    def refined(points):
        return ppha.refine_curve(points, levels, scheme=scheme, closed=closed, **options)

    assert_ignores_poison(refined, repetitive(rng, (n, width), dtype), spread=spread)


@given(
    rngs,
    st.lists(lengths, max_size=3),
    widths,
    floats,
    depths,
    curve_schemes,
    closures,
    curve_options,
    spreads,
)
def test_refine_curves(rng, sizes, width, dtype, levels, scheme, closed, options, spread):
    def refined(points, offsets):
        return ppha.refine_curves(
            points, offsets, levels, scheme=scheme, closed=closed, corners=corners, **options
        )

    points = repetitive(rng, (sum(sizes), width), dtype)
    corners = rng.random(len(points)) < rng.choice([0, 0.4])
    assert_ignores_poison(refined, points, np.cumsum([0, *sizes]), spread=spread)


samplings = st.sampled_from([{"step": 0.7}, {"size": 3}, {"tolerance": 0.05}])
shapings = st.sampled_from([{}, {}, {"spacing": 0.7}, {"max_angle": 60}])


def leading(rng, width):
    """Draw a value for `dims`."""
    return [None, 1, min(2, width), width][rng.integers(4)]


@given(
    rngs,
    st.sampled_from([(), (), (0,), (1,), (2,), (1, 2)]),
    lengths,
    widths,
    floats,
    st.none() | depths,
    curve_schemes,
    closures,
    samplings,
    spreads,
)
def test_resampled_stacks(rng, stack, n, width, dtype, levels, scheme, closed, sampling, spread):
    options = {"scheme": scheme, "closed": closed, "dims": leading(rng, width), **sampling}
    points = repetitive(rng, (math.prod(stack) * n, width), dtype).reshape(*stack, n, width)
    assert_ignores_poison(
        lambda points: ppha.refine_curve(points, levels, **options), points, spread=spread
    )


@given(
    rngs,
    st.lists(lengths, max_size=3),
    widths,
    floats,
    st.none() | depths,
    curve_schemes,
    closures,
    samplings,
    spreads,
)
def test_lists_of_curves(rng, sizes, width, dtype, levels, scheme, closed, sampling, spread):
    def refined(*curves):
        return tuple(ppha.refine_curves(list(curves), levels=levels, **options))

    options = {"scheme": scheme, "closed": closed, "dims": leading(rng, width)}
    if levels is None or rng.random() < 0.7:
        options |= sampling
    curves = [repetitive(rng, (n, width), dtype) for n in [*sizes, 2]]
    assert_ignores_poison(refined, *curves, spread=spread)


@given(rngs, lengths, lengths, widths, floats, closures, shapings, samplings, spreads)
def test_curve(rng, n, n_asked, width, dtype, closed, shaping, sampling, spread):
    def everything(points, s, targets):
        curve = ppha.Curve(points, closed=closed, dims=dims, **shaping)
        at_s = curve(s), curve.tangent(s), curve.curvature(s)
        return *at_s, *curve.sample(**sampling), *curve.project(targets), curve.beziers()

    dims = leading(rng, width)
    points = repetitive(rng, (n, width), dtype)
    s = rng.integers(0, 3, n_asked) / 2
    targets = repetitive(rng, (n_asked, dims or width), dtype)
    assert_ignores_poison(everything, points, s, targets, spread=spread)


@given(rngs, st.lists(lengths, max_size=3), widths, floats, closures, shapings, samplings, spreads)
def test_curves(rng, sizes, width, dtype, closed, shaping, sampling, spread):
    def sampled(points, offsets):
        curves = ppha.Curves(points, offsets, closed=closed, dims=dims, **shaping)
        return curves.length, *curves.sample(**sampling)

    dims = leading(rng, width)
    points = repetitive(rng, (sum(sizes), width), dtype)
    assert_ignores_poison(sampled, points, np.cumsum([0, *sizes]), spread=spread)


interp_options = st.sampled_from(
    [
        *[{}, {}, {"monotone": True}, {"period": 5}, {"nan_policy": "omit"}, {"max_gap": 0.7}],
        *[{"extrapolate": how} for how in (True, "tangent")],
        *[{"method": method} for method in ("linear", "nearest", "previous", "next")],
    ]
)


@given(rngs, shapes, lengths, floats, interp_options, spreads)
def test_interp(rng, shape, n_positions, dtype, options, spread):
    fp, axis = repetitive(rng, shape, dtype), int(rng.integers(len(shape)))
    xp = rng.choice([0.0, 0.5, 0.5, 1], shape[axis]).cumsum()
    x = rng.integers(-2, 12, n_positions) / 4

    def interpolated(x, xp, fp, out=None):
        return ppha.interp(x, xp, fp, axis=axis, out=out, **options)

    expected = assert_ignores_poison(interpolated, x, xp, fp, spread=spread)
    assert_writes_only_out(lambda out: interpolated(x, xp, fp, out), expected, spread)


@given(rngs, shapes, lengths, floats, interp_options, st.integers(0, 3), spreads)
def test_interpolator(rng, shape, n_positions, dtype, options, nu, spread):
    fp, axis = repetitive(rng, shape, dtype), int(rng.integers(len(shape)))
    xp = rng.choice([0.0, 0.5, 0.5, 1], shape[axis]).cumsum()
    x = rng.integers(-2, 12, n_positions) / 4

    def values(x, xp, fp, out=None):
        return ppha.Interpolator(xp, fp, axis=axis, **options)(x, nu, out=out)

    def integrals(x, xp, fp):
        f = ppha.Interpolator(xp, fp, axis=axis, **options)
        return f(0.25), f.antiderivative()(x), f.integrate(-0.5, 1.75)

    expected = assert_ignores_poison(values, x, xp, fp, spread=spread)
    assert_writes_only_out(lambda out: values(x, xp, fp, out), expected, spread)
    assert_ignores_poison(integrals, x, xp, fp, spread=spread)


@given(rngs, shapes, floats, st.sampled_from(["centers", "corners"]), spreads)
def test_resize(rng, shape, dtype, align, spread):
    x = repetitive(rng, shape, dtype)
    size = tuple(rng.choice([1, 1, 2, 7], rng.integers(1, x.ndim + 1)).tolist())

    def resized(x, out=None):
        return ppha.resize(x, size, align=align, out=out)

    expected = assert_ignores_poison(resized, x, spread=spread)
    assert_writes_only_out(lambda out: resized(x, out), expected, spread)


@given(
    rngs,
    st.sampled_from([2, 2, 3, 4, 5]),
    st.sampled_from([2, 3]),
    st.booleans(),
    st.integers(0, 3),
    curve_schemes,
    st.sampled_from([{}, {"spacing": 0.7}, {"keep_area": True}, {"shared_borders": True}]),
)
def test_refine_geometry(rng, n, width, is_ring, levels, scheme, options):
    """Shapely owns the coordinates, so no poison can surround them: they must stay near home."""
    shapely = pytest.importorskip("shapely")
    points = 1000 + repetitive(rng, (n + is_ring, width))
    shape = shapely.Polygon(points) if is_ring else shapely.LineString(points)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        result = ppha.refine_geometry(shape, levels, scheme=scheme, **options)
    assert (np.abs(shapely.get_coordinates(result, include_z=width == 3) - 1001.5) < 6).all()
