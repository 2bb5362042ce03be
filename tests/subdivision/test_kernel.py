"""The rule and its tiling, on every build that this machine runs."""

from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
import specimens.options
from ppha import _kernel, reference
from ppha._base.schemes import SCHEMES, CurveScheme, Scheme

from .. import support
from ..support import assert_close, assert_same_bits, floats, modes, rngs, rough, schemes

pytestmark = pytest.mark.usefixtures("every_build")


@pytest.mark.parametrize("case", support.vectors("signal"))
def test_exact_vectors(case):
    for refine in (ppha.refine, reference.refine):
        result = refine(case["x"], case["levels"], scheme=case["scheme"], mode=case["mode"])
        assert_close(result, np.array(case["expected"], float))


@pytest.mark.parametrize("case", support.interpolating_vectors("refine"))
def test_exact_vectors_of_the_interpolating_schemes(case):
    for refine in (ppha.refine, reference.refine):
        result = refine(case["x"], case["levels"], scheme=case["scheme"], mode=case["mode"])
        assert_close(result, np.array(case["result"], float))


@given(st.data(), rngs, schemes, modes, st.integers(0, 2), support.layouts)
def test_any_array_matches_the_reference(data, rng, scheme, mode, levels, layout):
    shape, axes = data.draw(support.shapes_and_axes(mode))
    dtype = data.draw(st.sampled_from(["f2", "f4", "f8", "c8", "c16", "i2", "u1", "i8", "?"]))
    x = rough(rng, shape, dtype)
    options = {"axis": axes, "scheme": scheme, "mode": mode}
    result = ppha.refine(layout(x), levels, **options)
    assert_close(result, reference.refine(x, levels, **options))
    assert_same_bits(result, ppha.refine(x, levels, **options))


@given(
    rngs,
    schemes,
    modes,
    floats,
    st.integers(1, 6),
    st.sampled_from([64, 256, 544, 1088, 2176, 4352, 8704]),
    st.integers(-9, 9),
    st.sampled_from([1, 1, 2, 3, 7, 8, 9, 15, 16, 17, 33, 65]),
)
def test_lengths_around_tile_and_vector_edges(rng, scheme, mode, dtype, levels, edge, off, width):
    x = rough(rng, (max((edge >> levels) + off, 6), width), dtype)
    result = ppha.refine(x, levels, scheme=scheme, mode=mode)
    assert_close(result, reference.refine(x, levels, scheme=scheme, mode=mode))
    alone = ppha.refine(x[:, -1].copy(), levels, scheme=scheme, mode=mode)
    assert_same_bits(result[:, -1], alone)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("width", [31, 32, 63, 64, 255, 256, 257, 511, 512, 513, 2049])
def test_widths_around_strip_edges(rng, dtype, width):
    x = rough(rng, (37, width), dtype)
    assert_same_bits(ppha.refine(x, 3), ppha.refine(x.T.copy(), 3, axis=1).T)


@pytest.mark.parametrize("scheme", ["ppha", "pph"])
@pytest.mark.parametrize("levels", [1, 2, 3, 6])
@pytest.mark.parametrize(("first", "count"), [(0, 1), (3, 1), (2, 2), (64, 901), (65, 900)])
def test_a_strip_writes_the_outputs_asked_for_and_no_others(rng, scheme, levels, first, count):
    x, out = rough(rng, (600, 67), "f4"), np.full((count + 2, 69), np.nan, "f4")
    lines = ppha.refine(x.T.copy(), levels, axis=1, scheme=scheme).T
    first += 4 << levels  # clear of the ghosts
    _kernel.subdivision.refine_lines(x, None, first, out[1:-1, 1:-1], 0, levels, SCHEMES[scheme])
    assert_same_bits(out[1:-1, 1:-1], lines[first : first + count])
    assert np.isnan(out).sum() == out.size - 67 * count


@pytest.mark.parametrize("scheme", specimens.options.SCHEMES)
@pytest.mark.parametrize(("shape", "levels"), [((5,), 16), ((7, 9), 12)])
def test_depth_equals_level_after_level(rng, scheme, shape, levels):
    x = rough(rng, shape)
    stepwise = np.pad(x, [(3, 3)] + [(0, 0)] * (x.ndim - 1), "wrap")
    for _ in range(levels):
        stepwise = ppha.refine(stepwise, scheme=scheme, mode="valid")
    result = ppha.refine(x, levels, scheme=scheme, mode="wrap")
    start = np.abs(
        ppha.positions(len(x) + 6, levels, scheme=scheme, mode="valid")
        - 3
        - ppha.positions(1, levels, scheme=scheme)[0]
    ).argmin()
    assert_same_bits(result, stepwise[start:][: len(result)])


@given(st.data(), rngs, schemes, modes, st.integers(1, 2), support.layouts, support.out_layouts)
def test_blocks_workers_and_out_keep_the_bits(data, rng, scheme, mode, levels, layout, out_layout):
    shape, axes = data.draw(support.shapes_and_axes(mode, most=9))
    x = rough(rng, shape, data.draw(st.sampled_from(["f4", "f8", "c16", "i2"])))
    expected = x
    for axis in axes:
        expected = ppha.refine(expected, levels, axis=axis, scheme=scheme, mode=mode)
    out = out_layout(np.zeros_like(expected))
    options = {"axis": axes, "scheme": scheme, "mode": mode}
    with support.tiny_blocks():
        workers = data.draw(st.integers(1, 3))
        assert ppha.refine(layout(x), levels, out=out, workers=workers, **options) is out
    assert_same_bits(out, expected)


@given(
    rngs,
    st.sampled_from(specimens.options.INTERPOLATING),
    floats,
    st.integers(0, 8),
    st.integers(1, 40),
)
def test_interpolating_schemes_hold_every_sample(rng, scheme, dtype, levels, n):
    x = support.with_holes(rng, rough(rng, n, dtype) * rng.choice([-1, 1], n).astype(dtype))
    for mode in specimens.options.PADDED_MODES:
        result = ppha.refine(x, levels, scheme=scheme, mode=mode)
        assert len(result) == (n << levels if mode == "wrap" else ((n - 1) << levels) + 1)
        assert_same_bits(result[:: 2**levels], x)


@given(rngs, schemes, modes, floats, st.integers(1, 5), st.integers(1, 40))
def test_mirrors_exactly(rng, scheme, mode, dtype, levels, n):
    n += 5 * (mode == "valid")
    x = rough(rng, n, dtype) * rng.choice([-1, 1], n).astype(dtype)  # with negative zeros
    forwards = ppha.refine(x, levels, scheme=scheme, mode=mode)
    backwards = ppha.refine(x[::-1], levels, scheme=scheme, mode=mode)[::-1]
    if mode == "wrap" and scheme in specimens.options.INTERPOLATING:  # the seam's outputs come last
        backwards = np.roll(backwards, 1 - 2**levels)
    assert_same_bits(backwards, forwards)


@given(rngs, schemes, modes, st.sampled_from([("f8", 600), ("f4", 80)]), st.sampled_from([-1, 1]))
def test_scales_exactly_by_powers_of_two(rng, scheme, mode, dtype_and_power, sign):
    dtype, power = dtype_and_power
    factor = np.dtype(dtype).type(2.0 ** (sign * power))
    for x in (rough(rng, 30, dtype), np.array([0, 1, 4, 9, 16], dtype)):
        scaled = ppha.refine(x * factor, 2, scheme=scheme, mode=mode)
        assert_same_bits(scaled, ppha.refine(x, 2, scheme=scheme, mode=mode) * factor)


@given(rngs, floats, st.integers(1, 7), st.sampled_from([0, 1, 5e6]), st.integers(0, 30))
def test_monotone_keeps_order_and_range(rng, dtype, levels, shift, decades):
    steps = rough(rng, 40) * 10.0 ** -rng.integers(0, decades + 1, 40)
    rising = (shift + steps.cumsum()).astype(dtype)
    assert (np.diff(ppha.refine(rising, levels, scheme="monotone")) >= 0).all()
    x = (shift + steps).astype(dtype)
    result = ppha.refine(x, levels, scheme="monotone")
    assert x.min() <= result.min() <= result.max() <= x.max()


@given(rngs, schemes, modes, floats, st.integers(1, 4), st.integers(1, 30), st.integers(1, 2))
def test_non_finite_outputs_match_the_reference(rng, scheme, mode, dtype, levels, n, width):
    x = support.with_holes(rng, rough(rng, (n + 5 * (mode == "valid"), width), dtype), 0.15)
    expected = reference.refine(x, levels, scheme=scheme, mode=mode)
    assert_close(ppha.refine(x, levels, scheme=scheme, mode=mode), expected)


@given(rngs, schemes, st.sampled_from(specimens.options.OPEN_MODES), st.integers(0, 19))
def test_non_finite_samples_stay_local(rng, scheme, mode, place):
    x = rough(rng, 20)
    clean = ppha.refine(x, 4, scheme=scheme, mode=mode)
    x[place] = rng.choice([np.nan, np.inf, -np.inf])
    spoilt = ppha.refine(x, 4, scheme=scheme, mode=mode)
    distance = np.abs(np.arange(len(clean)) // 16 - place)
    assert not np.isfinite(spoilt[distance == 0]).any()
    assert_same_bits(spoilt[distance > 3], clean[distance > 3])


@pytest.mark.parametrize(
    "run",
    [(-1, 4, 0, 8, 0), (1, 4, 0, 8, 0), (0, 4, -1, 8, 0), (0, 4, 10, 8, 0), (0, 4, 0, 8, 1)],
)
def test_kernel_refuses_runs_outside_its_buffers(run):
    ghosts, x, out = np.ones((3, 2, 1, 1)), np.ones((4, 1)), np.zeros((8, 1))
    runs = np.array([(*run, 0)], np.intp)
    with pytest.raises(ValueError, match="outside its buffers"):
        _kernel.subdivision.refine_runs(x, ghosts, runs, out, 1, SCHEMES["ppha"])
    assert not out.any()


def test_an_unknown_rule_is_no_other_rule():
    x, out, scheme = np.ones((4, 1)), np.zeros((8, 1)), SCHEMES["ppha"]._replace(rule="cubic")
    with pytest.raises(KeyError, match="cubic"):
        _kernel.subdivision.refine_lines(x, None, 0, out, 0, 1, scheme)


def test_every_scheme_is_tested_and_typed():
    assert list(get_args(Scheme)) == specimens.options.SCHEMES
    assert list(get_args(CurveScheme)) == specimens.options.CURVE_SCHEMES


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize(("width", "n_ghosts"), [(2, 2), (2, 4), (5, 3)])
def test_the_kernel_refuses_ghosts_that_do_not_fit(width, n_ghosts):
    x, out = np.ones((9, width)), np.zeros((4, width))
    with pytest.raises(ValueError, match="ghosts do not match"):
        _kernel.subdivision.refine_lines(
            x, lambda near, far: [0.0] * n_ghosts, 0, out, 0, 1, SCHEMES["vector"]
        )
