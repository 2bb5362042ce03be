"""A stream gives the bits of one call, however the samples are cut."""

import pickle
import pickletools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from specimens.memory import peak_allocation
from specimens.options import OPEN_MODES

from .. import support
from ..support import assert_same_bits, rngs, rough, schemes


@given(
    rngs,
    schemes,
    st.sampled_from([None, *OPEN_MODES, "valid"]),
    st.integers(0, 4),
    st.lists(st.sampled_from([0, 1, 1, 2, 3, 7, 40]), min_size=1, max_size=12),
    st.sampled_from([(), (1,), (2,), (3, 4)]),
    st.sampled_from(["f4", "f8", "i2", "c16"]),
    support.layouts,
)
def test_any_cuts_give_the_one_shot_result(rng, scheme, mode, levels, sizes, tail, dtype, layout):
    sizes = [*sizes, max(6 - sum(sizes), 0) if mode == "valid" else 0]
    x = rough(rng, (sum(sizes), *tail), dtype)
    if x.dtype.kind == "f":
        x = support.with_holes(rng, x, 0.02)
    stream = ppha.Stream(levels, scheme=scheme, mode=mode)
    parts = [stream.push(layout(chunk)) for chunk in np.split(x, np.cumsum(sizes)[:-1])]
    expected = ppha.refine(x, levels, scheme=scheme, mode=mode)
    assert_same_bits(np.concatenate([*parts, stream.finish()]), expected)


def test_lags_by_three_samples(rng):
    x = rough(rng, 20)
    stream = ppha.Stream(3)
    parts = [*map(stream.push, np.split(x, [1, 1, 3, 10])), stream.finish()]
    assert [len(part) // 8 for part in parts] == [0, 0, 0, 7, 10, 3]
    assert_same_bits(np.concatenate(parts), ppha.refine(x, 3))


def test_the_callers_buffer_may_be_reused(rng):
    x, buffer = rough(rng, 20), np.empty(2)
    stream, parts = ppha.Stream(2), []
    for buffer[:] in x.reshape(-1, 2):
        parts.append(stream.push(buffer))
    assert_same_bits(np.concatenate([*parts, stream.finish()]), ppha.refine(x, 2))


def test_memory_is_constant():
    stream, chunk = ppha.Stream(2), np.ones(1000)
    peak = peak_allocation(lambda: [len(stream.push(chunk)) for _ in range(500)])
    assert peak < 20 * chunk.nbytes


@pytest.mark.parametrize(
    ("chunk", "error", "message"),
    [
        (np.ones((4, 3), "f4"), ValueError, r"chunk must have the stream's channel shape \(2,\)"),
        (np.ones((0, 3), "f4"), ValueError, "channel shape"),
        (np.ones(2, "f4"), ValueError, "channel shape"),
        (np.ones((4, 2)), TypeError, "chunk must refine to the stream's dtype float32"),
        (np.ones((4, 2), "c8"), TypeError, "dtype float32"),
        (np.ma.masked_all((4, 2), "f4"), ValueError, "chunk must have no masked values"),
        ([["a", "b"]], TypeError, "chunk must hold"),
        (1.0, ValueError, "chunk must have at least one dimension"),
    ],
)
def test_a_refused_chunk_leaves_the_stream_as_it_was(rng, chunk, error, message):
    x = rough(rng, (20, 2), "f4")
    stream = ppha.Stream(2)
    head = stream.push(x[:9])
    with pytest.raises(error, match=message):
        stream.push(chunk)
    parts = [head, stream.push([]), stream.push(x[9:]), stream.finish()]
    assert_same_bits(np.concatenate(parts), ppha.refine(x, 2))


def test_valid_refuses_to_finish_too_early_and_goes_on():
    stream = ppha.Stream(mode="valid")
    stream.push([0, 1, 4])
    with pytest.raises(ValueError, match="mode='valid' needs at least 4"):
        stream.finish()
    assert stream.push([9]).tolist() == [1.5625, 3.0625]


def test_a_finished_stream_takes_no_more():
    stream = ppha.Stream()
    assert stream.finish().shape == (0,)
    with pytest.raises(ValueError, match="cannot push after finish"):
        stream.push([1])
    with pytest.raises(ValueError, match="cannot finish after finish"):
        stream.finish()


def test_wrap_is_refused_with_the_reason():
    with pytest.raises(ValueError, match="first outputs would need the last samples"):
        ppha.Stream(mode="wrap")


def test_a_pickle_names_no_class_but_its_own():
    stream = ppha.Stream(2)
    stream.push(np.arange(9.0))
    data = pickle.dumps(stream, protocol=3)
    names = {name for code, name, _ in pickletools.genops(data) if code.name == "GLOBAL"}
    assert names == {"ppha._stream Stream"}


def test_a_pickle_of_a_later_version_is_refused():
    stream = ppha.Stream()
    with pytest.raises(ValueError, match="version 3 of its format"):
        stream.__setstate__({**stream.__getstate__(), "version": 3})
