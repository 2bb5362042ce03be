"""`dtype` in `refine` and `resize`: results are rounded and clipped, a block at a time."""

from functools import partial

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage import data

import ppha
from specimens.memory import peak_allocation

from ..support import assert_same_bits, out_layouts, rngs, rough, tiny_blocks

CALLS = {
    "refine": partial(ppha.refine, levels=2, axis=1, scheme="four-point"),
    "refine two axes": partial(ppha.refine, axis=(0, 1), mode="wrap"),
    "resize": partial(ppha.resize, size=31, axis=1),
    "resize two axes": partial(ppha.resize, size=(23, 31)),
}
INTEGERS = ["u1", "i1", "i2", "u2", ">i2", "i4", "u4", "i8", "u8"]
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def rounded(values, dtype):
    """Round and clip in Python's integers, which cannot overflow."""
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    exact = [min(max(round(each), low), high) for each in values.ravel().tolist()]
    return np.array(exact, dtype).reshape(values.shape)


@every_call
@given(rngs, st.sampled_from(INTEGERS), out_layouts)
def test_floats_are_rounded_and_clipped(call, rng, dtype, out_layout):
    x = (rough(rng, (7, 9)) - 4) * (np.iinfo(dtype).max / 3)
    expected = rounded(call(x), dtype)
    assert_same_bits(call(x, dtype=dtype), expected)
    out = out_layout(np.zeros_like(expected))
    with tiny_blocks():
        assert call(x, dtype=dtype, out=out, workers=2) is out
    assert_same_bits(out, expected)


@every_call
@pytest.mark.parametrize(
    ("given_as", "asked", "computed"),
    [("u1", "u1", "f4"), ("i2", "i2", "f4"), ("i4", "i2", "f8"), ("i2", "i4", "f8")],
)
def test_only_narrow_integers_are_computed_in_float32(call, rng, given_as, asked, computed):
    x = rng.integers(0, np.iinfo(given_as).max, (30, 40), given_as)
    assert_same_bits(call(x, dtype=asked), rounded(call(x.astype(computed)), asked))


@every_call
def test_floats_of_another_precision(call, rng):
    x = rough(rng, (7, 9))
    assert_same_bits(call(x, dtype="f4"), call(x).astype("f4"))
    assert_same_bits(call(x.astype("f4"), dtype=float), call(x.astype("f4").astype("f8")))
    assert_same_bits(call(x.astype("u1"), dtype="f4"), call(x.astype("u1").astype("f4")))


def test_a_photograph_comes_back_as_it_came():
    photo = data.chelsea()
    assert_same_bits(ppha.resize(photo, photo.shape[:2], dtype=photo.dtype), photo)
    larger = ppha.resize(photo, (3 * 300, 3 * 451), dtype=photo.dtype)
    assert_same_bits(larger[1::3, 1::3], photo)


@every_call
@pytest.mark.parametrize("bad", [np.nan, np.inf, -1.7e308])
def test_what_would_be_nan_is_refused_before_anything_is_written(call, bad):
    x = np.ones((7, 9))
    out = np.full_like(call(x), 77, "u1")
    x[6, 8] = bad
    with tiny_blocks(), pytest.raises(ValueError, match=r"dtype=uint8.*index \(6, 8\)"):
        call(x, dtype="u1", out=out, nan_policy="split")
    assert (out == 77).all()
    with pytest.raises(ValueError, match="dtype=uint8"):
        call(da.from_array(x, 4), dtype="u1").compute()


@every_call
def test_a_mask_covers_a_nan(call, rng):
    x = np.ma.masked_invalid(np.where(rng.random((7, 9)) < 0.1, np.nan, rough(rng, (7, 9))))
    result, floats = call(x, dtype="i2"), call(x)
    np.testing.assert_array_equal(result.mask, floats.mask)
    assert_same_bits(result.compressed(), rounded(floats.compressed(), "i2"))
    x.fill_value = -9
    assert call(x, dtype="i2").fill_value == -9
    assert call(x, dtype="u1").filled().dtype == "u1"


@every_call
@pytest.mark.parametrize("dtype", ["u1", "i4", "f4"])
def test_every_container_gives_the_same(call, rng, dtype, tmp_path):
    x = rng.integers(0, 256, (20, 30), "u1")
    lazy = call(da.from_array(x, 7), dtype=dtype)
    assert lazy.dtype == dtype
    assert_same_bits(lazy.compute(), call(x, dtype=dtype))
    h5py = pytest.importorskip("h5py")
    with h5py.File(tmp_path / "x.h5", "w") as file:
        assert_same_bits(call(file.create_dataset("x", data=x), dtype=dtype), call(x, dtype=dtype))


@pytest.mark.parametrize(
    "call",
    [
        partial(ppha.refine, np.zeros((1 << 20, 2), "i2"), 4),
        partial(ppha.resize, np.zeros((900, 900, 3), "u1"), (3000, 4000)),
    ],
    ids=["audio", "image"],
)
def test_there_is_no_float_copy_of_the_result(call):
    out = call(dtype="i2")
    assert peak_allocation(lambda: call(dtype="i2", out=out)) < out.nbytes / 8


@every_call
@pytest.mark.parametrize("dtype", [bool, "f2", complex, "U1", "M8[s]", "nonsense", 3.5])
def test_other_dtypes_are_refused(call, dtype):
    with pytest.raises(TypeError, match="dtype must be float32, float64 or an integer type"):
        call(np.ones((7, 9)), dtype=dtype)


@every_call
def test_an_imaginary_part_is_not_dropped(call):
    with pytest.raises(TypeError, match="dtype must be None if x is complex"):
        call(np.ones((7, 9), complex), dtype=float)
