"""What commit f9d4a00 released still holds: its results, its signatures and its pickles.

released.json was written by that commit: the digests of `samples.calls`, and its parameters.
"""

import inspect
import json
import pickle
from operator import attrgetter

import numpy as np
import pytest

import ppha

from . import samples
from .support import ROOT, assert_same_bits

RELEASED = json.loads((ROOT / "tests/released.json").read_text())


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("case", RELEASED["digests"])
def test_results_keep_their_bits(case):
    digests = [samples.digest(result) for _, result in samples.calls(*case.split())]
    assert digests == RELEASED["digests"][case].split()


@pytest.mark.parametrize("name", RELEASED["parameters"])
def test_parameters_keep_their_order_and_defaults(name):
    parameters = inspect.signature(attrgetter(name)(ppha)).parameters.values()
    now = [f"{each.kind.name[0]} {each.replace(annotation=each.empty)}" for each in parameters]
    released = RELEASED["parameters"][name].split("; ")
    assert [each for each in now if each in released] == released
    assert all(each.startswith("K") and "=" in each for each in now if each not in released)


def test_a_pickled_stream_goes_on():
    x = np.arange(25.0) ** 2
    stream = pickle.loads((ROOT / "tests/stream-f9d4a00.pickle").read_bytes())
    middle = stream.push(x[10:15])
    stream = pickle.loads(pickle.dumps(stream))
    rest = np.concatenate([middle, stream.push(x[15:]), stream.finish()])
    assert_same_bits(rest, ppha.refine(x, 2, scheme="monotone")[28:])
