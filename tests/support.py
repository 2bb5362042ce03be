"""Awkward inputs and strict comparisons, shared by all tests."""

import json
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import strategies as st

import ppha
from specimens.options import CURVE_SCHEMES, MODES, SCHEMES

BUILDS = ["baseline", "avx2", "avx512"]
ROOT = Path(__file__).parent.parent

schemes = st.sampled_from(SCHEMES)
curve_schemes = st.sampled_from(CURVE_SCHEMES)
modes = st.sampled_from(MODES)
floats = st.sampled_from(["f4", "f8"])
rngs = st.integers(0, 2**32).map(np.random.default_rng)


def vectors(kind):
    """Return exact results, computed in rational arithmetic."""
    cases = json.loads((ROOT / "tests/data/vectors.json").read_text())
    return [case for case in cases if case["kind"] == kind]


def interpolating_vectors(function):
    cases = json.loads((ROOT / "tests/data/vectors-interpolating.json").read_text())
    return [case for case in cases if case["function"] == function]


def build(isa):
    """Return a context that uses this build, or skip the test if the machine does not run it."""
    if isa not in ppha.build_info()["available"]:
        pytest.skip(f"this machine does not run {isa}")
    return mock.patch.multiple(ppha._kernel, **ppha._kernel.load(isa))


def rough(rng, shape, dtype="f8"):
    """Return noise with flat stretches and ties, which reach every case of the rule."""
    dtype = np.dtype(dtype)
    values = np.where(rng.random(shape) < 0.5, rng.integers(0, 3, shape), 9 * rng.random(shape))
    if dtype.kind == "c":
        values = values + 1j * rough(rng, shape)
    return values.astype(dtype)


def with_holes(rng, x, share=0.1):
    holes = rng.random(x.shape) < share
    return np.where(holes, rng.choice([np.nan, np.inf, -np.inf], x.shape).astype(x.dtype), x)


def _unaligned(x):
    moved = np.zeros(x.nbytes + 1, "u1")[1:].view(x.dtype).reshape(x.shape)
    moved[...] = x
    return moved


def _field(x):
    records = np.zeros(x.shape, [("value", x.dtype), ("tag", "u4")])
    records["value"] = x
    return records["value"]


def _inset(x):
    return np.pad(x, 1)[(slice(1, -1),) * x.ndim]


WRITEABLE_LAYOUTS = {
    "plain": np.array,
    "fortran": lambda x: np.array(x, order="F"),
    "reversed": lambda x: np.flip(np.flip(x).copy()),
    "first axis reversed": lambda x: x[::-1].copy()[::-1],
    "strided": lambda x: np.repeat(x, 2, axis=-1)[..., ::2],
    "inset": _inset,
    "unaligned": _unaligned,
    "field": _field,
}
LAYOUTS = {
    **WRITEABLE_LAYOUTS,
    "swapped": lambda x: x.astype(x.dtype.newbyteorder()),
    "read-only": lambda x: np.frombuffer(x.tobytes(), x.dtype).reshape(x.shape),
}
layouts = st.sampled_from(sorted(LAYOUTS)).map(LAYOUTS.get)
out_layouts = st.sampled_from(sorted(WRITEABLE_LAYOUTS)).map(WRITEABLE_LAYOUTS.get)


@st.composite
def shapes_and_axes(draw, mode, most=14):
    """Draw a shape and some of its axes, long enough for the mode."""
    ndim = draw(st.integers(1, 3))
    axes = draw(st.lists(st.integers(0, ndim - 1), min_size=1, unique=True))
    least = [6 if mode == "valid" and axis in axes else 1 for axis in range(ndim)]
    return tuple(draw(st.integers(low, most)) for low in least), tuple(axes)


def assert_same_bits(actual, expected):
    """Compare dtype, shape, mask and every bit, except the sign and payload of a NaN."""
    assert actual.dtype == expected.dtype
    assert actual.shape == expected.shape
    assert np.ma.isMaskedArray(actual) == np.ma.isMaskedArray(expected)
    np.testing.assert_array_equal(np.ma.getmaskarray(actual), np.ma.getmaskarray(expected))
    for part in (np.real, np.imag):
        a, b = part(np.asarray(actual)), part(np.asarray(expected))
        np.testing.assert_array_equal(a, b)
        np.testing.assert_array_equal(np.signbit(a[a == a]), np.signbit(b[b == b]))


def assert_close(actual, expected):
    """Allow only rounding error, measured against the largest value."""
    assert actual.dtype == expected.dtype
    assert actual.shape == expected.shape
    scale = np.abs(expected[np.isfinite(expected)]).max(initial=1)
    np.testing.assert_allclose(actual, expected, 0, 32 * np.finfo(actual.dtype).eps * scale)


@contextmanager
def tiny_blocks():
    """Make small arrays take the blocks, slabs and threads that large ones do."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ppha._engine.blocks.MAX_OUTPUTS", 203)
        patch.setattr("ppha._engine.blocks.MAX_INPUTS", 150)
        patch.setattr("ppha._engine.blocks._MAX_CHANNELS", 5)
        patch.setattr("ppha._engine.blocks.ONE_BLOCK", 0)
        patch.setattr("ppha._engine.passes._SLAB_OUTPUTS", 50)
        patch.setattr("ppha._engine.threads._MIN_OUTPUTS_PER_THREAD", 1)
        yield


def run_python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
