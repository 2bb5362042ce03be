"""Which way a call takes. Only these tests of curves reach for private names."""

import pickle
from functools import partial
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from ppha import _kernel

from .. import support
from ..support import assert_same_bits, curve_schemes, rngs, rough

pytestmark = pytest.mark.filterwarnings("ignore:.*show its kinks")

SQUARE = np.array([(0.0, 0), (4, 0), (4, 4), (0, 4), (0, 0)])


@given(rngs, curve_schemes, support.floats, st.sampled_from([0.05, 0.7, 5]))
def test_tracing_short_curves_once_gives_the_bits_of_tracing_twice(rng, scheme, dtype, step):
    offsets = np.append(0, rng.integers(0, 9, 6).cumsum())
    points = rough(rng, (offsets[-1], 2), dtype)
    options = {"closed": rng.random(6) < 0.5, "corners": rng.random(len(points)) < 0.1}
    call = partial(ppha.refine_curves, points, offsets, 2, scheme=scheme, step=step, **options)
    with mock.patch("ppha._curves.resampling._FEW_EDGES", -1):
        expected = call()
    for actual, wanted in zip(call(), expected, strict=True):
        assert_same_bits(actual, wanted)


def test_short_curves_are_traced_once(monkeypatch):
    monkeypatch.setattr("ppha._curves.resampling._by_step", None)
    assert len(ppha.refine_curves([SQUARE, SQUARE], levels=2, step=1)) == 2


@pytest.mark.parametrize("options", [{}, {"size": 20}, {"closed": True}], ids=str)
@pytest.mark.parametrize("points", [SQUARE, SQUARE[::-1], pickle.loads(pickle.dumps(SQUARE))])
def test_a_short_curve_takes_the_short_cut(monkeypatch, points, options):
    monkeypatch.setattr("ppha._curves.curves.checked_options", None)
    monkeypatch.setattr("ppha._refine.ghosts.array_of_lines", None)
    assert len(ppha.refine_curve(points, 2, **options)) == options.get("size", 17)


@given(rngs, st.sampled_from("fdFD"), support.layouts, st.integers(2, 40))
def test_a_small_batch_needs_no_parts_and_has_their_bits(rng, dtype, layout, size):
    offsets = np.append(0, rng.integers(1, 9, 6).cumsum())
    points, closed = layout(rough(rng, (offsets[-1], 2), dtype)), rng.random(6) < 0.5
    call = partial(ppha.refine_curves, points, offsets, 0, closed=closed, size=size)
    with mock.patch("ppha._curves.resampling.Parts", None):
        result = call()
    with mock.patch("ppha._curves.resampling._by_size_at_once", None):
        expected = call(workers=2)
    for actual, wanted in zip(result, expected, strict=True):
        assert_same_bits(actual, wanted)


@pytest.mark.parametrize("far", [1, 1e3, 1e12])
def test_the_work_of_the_limit_does_not_follow_the_ratio_of_the_edges(monkeypatch, far):
    choose, n_rows = _kernel.resampling.choose_depths, []

    def spy(*arguments):
        n_rows.append(choose(*arguments))
        return n_rows[-1]

    monkeypatch.setattr(_kernel.resampling, "choose_depths", spy)
    walk = np.random.default_rng(0).normal(size=(1000, 2)).cumsum(axis=0)
    ppha.refine_curve(np.r_[walk, walk[-1:] + far], None, size=1000)
    assert 0 < sum(n_rows) < 50 * (1000 + 1000)
