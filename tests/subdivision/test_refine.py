"""`refine` and `positions` on the inputs that users have."""

import numpy as np
import pandas as pd
import pytest
import pywt

import ppha
from ppha import reference
from specimens.memory import peak_allocation
from specimens.options import MODES, PADDED_MODES, SCHEMES

from ..support import assert_close, assert_same_bits, rough


@pytest.mark.parametrize("scheme", ["ppha", "monotone", "pph"])
@pytest.mark.parametrize("n_low", range(1, 16))
def test_a_jump_anywhere_does_not_ring(scheme, n_low):
    result = ppha.refine([0] * n_low + [1] * (16 - n_low), 6, scheme=scheme)
    assert 0 <= result[0] < result[-1] <= 1
    assert (np.diff(result) >= 0).all()


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("value", [100, 0.1, 1e300, 5e-324])
def test_constants_are_exact(scheme, mode, value):
    assert set(ppha.refine([value] * 8, 4, scheme=scheme, mode=mode)) == {value}


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("mode", ["extrapolate", "odd", "valid"])
@pytest.mark.parametrize("levels", range(5))
def test_a_ramp_lands_on_positions(scheme, mode, levels):
    result = ppha.refine(np.arange(8), levels, scheme=scheme, mode=mode)
    np.testing.assert_array_equal(result, ppha.positions(8, levels, mode=mode, scheme=scheme))


def test_positions_take_start_and_step():
    assert ppha.positions(2, 1, start=10, step=-4).tolist() == [11, 9, 7, 5]
    assert ppha.positions(0, 10**9).shape == (0,)


def test_monotone_spike_never_dips():
    assert ppha.refine([1e-9, 1e-9, 3e7, 1e-9, 1e-9], 6, scheme="monotone").min() == 1e-9


@pytest.mark.parametrize(
    "x", [np.array([-32768, -32768, 32767, 32767], "i2"), np.array([255, 0, 0, 255], "u1")]
)
def test_integers_do_not_wrap_around(x):
    assert_same_bits(ppha.refine(x, 3), ppha.refine(x.astype(float), 3))


def test_a_huge_step_leaves_a_distant_one_alone():
    unit = np.repeat([0.0, 1.0], [10, 60])
    both = unit + 1e12 * (np.arange(70) >= 60)
    assert_same_bits(ppha.refine(both, 4)[: 50 * 16], ppha.refine(unit, 4)[: 50 * 16])


@pytest.mark.parametrize(
    ("given", "returned"),
    [
        *[(dtype, "f8") for dtype in ["?", "i1", "u8", "f8"]],
        *[(dtype, "f4") for dtype in ["f2", "f4", ">f4"]],
        ("c8", "c8"),
        (">c16", "c16"),
    ],
)
@pytest.mark.parametrize("n", [0, 5])
def test_result_dtype(given, returned, n):
    result = ppha.refine(np.ones(n, given), 2)
    assert_same_bits(result, np.ones(4 * n, returned))


def test_complex_parts_are_refined_separately(rng):
    z = rough(rng, 20, "c16")
    z.imag[9] = np.inf
    assert_same_bits(ppha.refine(z, 2).real, ppha.refine(z.real, 2))
    assert_same_bits(ppha.refine(z, 2).imag, ppha.refine(z.imag, 2))


def test_containers_refine_as_the_plain_array(rng, tmp_path):
    x = rough(rng, 30)
    np.save(tmp_path / "x.npy", x)
    mapped = np.load(tmp_path / "x.npy", mmap_mode="r")
    for container in (x.tolist(), tuple(x), pd.Series(x, index=range(5, 35)), mapped):
        result = ppha.refine(container, 2)
        assert type(result) is np.ndarray
        assert_same_bits(result, ppha.refine(x, 2))


@pytest.mark.parametrize("axis", [0, 1])
def test_zero_strides(rng, axis):
    x = np.broadcast_to(rough(rng, 20), (9, 20))
    assert_same_bits(ppha.refine(x, 2, axis=axis), ppha.refine(x.copy(), 2, axis=axis))


@pytest.mark.parametrize("options", [{"levels": 0}, {"axis": ()}, {"levels": 0, "mode": "valid"}])
def test_nothing_to_do_gives_a_copy(options):
    x = np.array([-0.0, np.inf, 2.0])
    for refine in (ppha.refine, reference.refine):
        result = refine(x, **options)
        assert_same_bits(result, x)
        assert not np.shares_memory(result, x)


@pytest.mark.parametrize("mode", MODES)
def test_empty_input_gives_empty_output(mode):
    assert ppha.refine([], 10**9, mode=mode).shape == (0,)
    assert ppha.refine(np.empty((0, 6)), axis=(1, 0), mode=mode).size == 0


@pytest.mark.parametrize("mode", PADDED_MODES)
@pytest.mark.parametrize("n", [1, 2, 3])
def test_the_shortest_inputs_give_one_defined_result(mode, n):
    x = [3.0, -1.0, 7.0][:n]
    first = ppha.refine(x, 3, mode=mode)
    assert_close(first, reference.refine(x, 3, mode=mode))
    for _ in range(5):
        ppha.refine(np.full(50, np.nan), 3)  # leaves NaN in freed scratch memory
        assert_same_bits(ppha.refine(x, 3, mode=mode), first)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_real_recordings(scheme):
    for x, axis in ((pywt.data.ecg(), 0), (pywt.data.camera(), (0, 1))):
        kept = x.copy()
        result = ppha.refine(x, 2, axis=axis, scheme=scheme, workers=2)
        assert_close(result, reference.refine(x, 2, axis=axis, scheme=scheme))
        np.testing.assert_array_equal(x, kept)


def test_monotone_keeps_a_photograph_in_range():
    image = pywt.data.camera()
    result = ppha.refine(image, 2, axis=(0, 1), scheme="monotone")
    assert image.min() <= result.min() <= result.max() <= image.max()


@pytest.mark.parametrize(
    ("shape", "axis", "levels", "order"),
    [
        ((1 << 21,), 0, 1, "C"),
        ((4,), 0, 20, "C"),
        ((300_000, 4), 1, 1, "C"),
        ((4, 300_000), 0, 1, "C"),
        ((110, 100, 120), 2, 1, "F"),
    ],
)
def test_input_is_not_copied_whole(shape, axis, levels, order):
    x = np.ones(shape, order=order)
    out = ppha.refine(x, levels, axis=axis)
    assert peak_allocation(lambda: ppha.refine(x, levels, axis=axis, out=out)) < 4e6


@pytest.mark.parametrize("dtype", ["f4", "f8", ">f8", "i2"])
@pytest.mark.parametrize("scheme", ["ppha", "monotone", "pph"])
@pytest.mark.parametrize("mode", [None, "edge", "symmetric", "odd", "wrap", "valid"])
def test_a_short_line_gives_the_bits_of_a_column(rng, dtype, scheme, mode):
    for n in range(6 if mode == "valid" else 0, 9):
        columns = (100 * rng.normal(size=(n, 2))).astype(dtype)
        for levels in (0, 1, 3):
            whole = ppha.refine(columns, levels, scheme=scheme, mode=mode)
            line = ppha.refine(columns[:, 0], levels, scheme=scheme, mode=mode)
            assert line.dtype == whole.dtype
            assert line.tobytes() == whole[:, 0].tobytes()


@pytest.mark.parametrize(
    "options",
    [
        {"levels": True},
        {"levels": 1.0},
        {"levels": [1]},
        {"levels": 70},
        {"axis": False},
        {"axis": 1},
        {"workers": True},
        {"workers": 0},
        {"scheme": "vector"},
        {"mode": "valid"},
        {"nan_policy": "raise"},
    ],
    ids=str,
)
def test_a_short_line_is_refused_as_a_list_is(options):
    samples = [1.0, np.nan, 3.0]
    ppha.refine(np.array(samples))  # so that the right call is remembered
    with pytest.raises((TypeError, ValueError)) as for_list:
        ppha.refine(samples, **options)
    with pytest.raises(for_list.type) as for_array:
        ppha.refine(np.array(samples), **options)
    assert str(for_array.value) == str(for_list.value)


def test_a_short_line_comes_back_in_the_dtype_asked_for():
    assert_same_bits(ppha.refine(np.array([0.0, 4]), dtype="i2"), np.array([-1, 1, 3, 5], "i2"))
