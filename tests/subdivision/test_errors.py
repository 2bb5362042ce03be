"""Bad arguments to `refine` and `positions` are named, and nothing is written."""

import os

import numpy as np
import pytest

import ppha
from ppha import reference

X = np.arange(8.0)


@pytest.mark.parametrize("refine", [ppha.refine, reference.refine])
@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"x": 3.0}, ValueError, "x must have at least one dimension"),
        ({"x": None}, TypeError, "x must hold"),
        ({"x": ["a", "b"]}, TypeError, "x must hold"),
        ({"x": X.astype(object)}, TypeError, "x must hold"),
        ({"x": np.zeros(4, "M8[s]")}, TypeError, "x must hold"),
        ({"x": np.zeros(4, "m8[s]")}, TypeError, "x must hold"),
        ({"x": X.astype(np.longdouble)}, TypeError, "x must hold"),
        ({"x": X.astype(np.clongdouble)}, TypeError, "x must hold"),
        ({"x": [[1, 2], [3]]}, ValueError, "x must be a rectangular array"),
        ({"levels": -1}, ValueError, "levels must be at least 0"),
        ({"levels": 1.5}, TypeError, "levels must be an integer"),
        ({"levels": True}, TypeError, "levels must be an integer"),
        ({"levels": np.True_}, TypeError, "levels must be an integer"),
        ({"levels": 40}, MemoryError, r"shape \(8796093022208,\).*65,536 GiB"),
        ({"levels": 10**9}, ValueError, r"levels=.*size of 8 \* 2\*\*1000000000"),
        ({"x": X[:6], "levels": 10**9, "mode": "valid"}, ValueError, "levels=.*too deep"),
        ({"scheme": "cubic"}, ValueError, "scheme .*'ppha', 'monotone', 'linear', 'chaikin'"),
        ({"scheme": X}, ValueError, "scheme must be one of"),
        ({"mode": "reflect"}, ValueError, "mode .*'extrapolate', .*'valid'"),
        ({"axis": 1}, ValueError, "axis 1 is out of range"),
        ({"axis": (0, -1)}, ValueError, "axis must not name an axis twice"),
        ({"axis": None}, TypeError, "axis must be an integer"),
        ({"x": X[:3], "mode": "valid"}, ValueError, "mode='valid' needs at least 4"),
        ({"x": X[:4], "mode": "valid", "levels": 2}, ValueError, "at least 5"),
        ({"x": X[:5], "mode": "valid", "levels": 9}, ValueError, "at least 6"),
    ],
)
def test_bad_arguments(refine, arguments, error, message):
    with pytest.raises(error, match=message):
        refine(**{"x": X, **arguments})


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"workers": 0}, ValueError, "workers must be positive"),
        ({"workers": -os.cpu_count() - 1}, ValueError, "workers must be positive"),
        ({"workers": 1.0}, TypeError, "workers must be an integer"),
        ({"nan_policy": "omit"}, ValueError, "nan_policy must be one of"),
        ({"out": [0.0] * 16}, TypeError, "out must be a numpy array"),
        ({"out": np.zeros(15)}, ValueError, r"out must have the result's shape \(16,\)"),
        ({"out": np.zeros(16, "f4")}, TypeError, "out must have the result's dtype float64"),
        ({"out": np.frombuffer(bytes(128))}, ValueError, "out must be writeable"),
        ({"out": np.ndarray(16, float, np.zeros(1), 0, (0,))}, ValueError, "overlap itself"),
    ],
)
def test_a_refused_call_leaves_out_alone(arguments, error, message):
    arguments = {"out": np.zeros(16), **arguments}
    with pytest.raises(error, match=message):
        ppha.refine(X, **arguments)
    assert not np.any(arguments["out"])


def test_out_may_interleave_with_x_but_not_overlap_it():
    both = np.zeros((16, 2))
    both[:8, 0] = X
    with pytest.raises(ValueError, match="out must not overlap x"):
        ppha.refine(both[:8, 0], out=both[:, 0])
    ppha.refine(both[:8, 0], out=both[:, 1])
    np.testing.assert_array_equal(both[:, 1], ppha.positions(8))


def test_overlap_through_two_maps_of_one_file(tmp_path):
    np.arange(24.0).tofile(tmp_path / "data")
    x = np.memmap(tmp_path / "data", float, "r", shape=8)
    whole = np.memmap(tmp_path / "data", float, "r+")
    with pytest.raises(ValueError, match="out must not overlap x"):
        ppha.refine(x, out=whole[7:23])
    ppha.refine(x, out=whole[8:])
    np.testing.assert_array_equal(whole, np.r_[X, ppha.positions(8)])


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"n": -1}, ValueError, "n must be at least 0"),
        ({"n": 2.0}, TypeError, "n must be an integer"),
        ({"start": "0"}, TypeError, "start must be a real number"),
        ({"step": np.nan}, ValueError, "step must be finite"),
        ({"start": 10**400}, ValueError, "start must be finite"),
        ({"mode": "same"}, ValueError, "mode must be one of"),
        ({"levels": 40}, MemoryError, "size of"),
    ],
)
def test_bad_arguments_to_positions(arguments, error, message):
    with pytest.raises(error, match=message):
        ppha.positions(**{"n": 8, **arguments})


@pytest.mark.parametrize("levels", [True, 1.0])
def test_what_only_equals_a_remembered_level_is_refused(levels):
    ppha.refine(np.ones(5), 1)
    with pytest.raises(TypeError, match="levels must be an integer"):
        ppha.refine(np.ones(5), levels)
