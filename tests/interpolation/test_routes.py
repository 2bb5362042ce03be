"""Which way a call takes. These are the only tests of interpolation that shut a way off."""

import pickle
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import ppha
from ppha._interpolator.calls import Calls

from ..support import assert_same_bits
from .inputs import FP, XP

CONTAINERS = {
    "array": np.array,
    "list": np.ndarray.tolist,
    "unpickled": lambda values: pickle.loads(pickle.dumps(values)),
    "strided": lambda values: values.repeat(2)[::2],
    "float32": lambda values: values.astype("f4"),
    "integers": lambda values: values.astype("i2"),
    "range": lambda values: range(2, 2 + 3 * len(values), 3),
    "Series": pd.Series,
    "Index": pd.Index,
}
POSITIONS = [
    2.5,
    3,
    np.float64(-1),
    [1, 2.5],
    np.ones((2, 2)),
    np.arange(6.0).reshape(2, 3).T,
    np.ma.array([1, 2], mask=[True, False]),
    np.ma.array([1.5, 2]),
]


def assert_unchecked_gives_the_same_bits(**arguments):
    expected = ppha.interp(**arguments, workers=None)  # which takes Python's checks
    with mock.patch("ppha._interp.interp.interpolate", side_effect=AssertionError):
        result = ppha.interp(**arguments)
    assert type(result) is type(expected)
    assert_same_bits(result, expected)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"left": 1, "method": "linear"},
        {"extrapolate": "tangent", "nan_policy": "omit"},
        {"max_gap": 1.5},
        {"method": "next", "tolerance": 0.4},
        {"fp": np.ones((2, 6, 3), "f4"), "axis": -2},
    ],
    ids=lambda options: ",".join(options),
)
def test_plain_numbers_go_straight_to_the_kernel(options):
    for x in POSITIONS:
        assert_unchecked_gives_the_same_bits(**{"x": x, "xp": XP, "fp": FP, **options})


@pytest.mark.parametrize("kind", CONTAINERS)
def test_so_do_the_usual_containers(kind):
    x, xp, fp = map(CONTAINERS[kind], (np.arange(9.0), XP, FP))
    assert_unchecked_gives_the_same_bits(x=x, xp=xp, fp=fp)


@pytest.mark.parametrize(
    "options",
    [{}, {"period": 9}, {"nan_policy": "omit"}, {"extrapolate": True}, {"left": [1, 2, 3]}],
    ids=str,
)
@pytest.mark.parametrize("nu", [0, 1])
def test_so_do_the_calls_of_an_interpolator(options, nu):
    f = ppha.Interpolator(XP, np.c_[FP, FP, np.where(XP == 3, np.nan, FP)], **options)
    expected = [f(x, nu, workers=None) for x in POSITIONS]
    with mock.patch.multiple(Calls, evaluate=None, integral=None):
        for x, values in zip(POSITIONS, expected, strict=True):
            assert_same_bits(f(x, nu), values)
        integral = f.derivative(nu).integrate(0.5, 11)
    assert_same_bits(integral, f.derivative(nu).integrate(np.array(0.5), np.array(11)))
