"""What was released still holds: the results, the signatures and the pickles.

Each JSON file and pickle was written by the commit in its name. A later JSON file holds only
what that commit added. Tests that need Shapely, pandas or xarray are skipped without them.
"""

import json
import pickle

import numpy as np
import pytest

import ppha

from .. import samples
from ..support import ROOT, assert_same_bits
from . import calls_0da6fd3, calls_3ac1b0a, calls_da56869, fingerprints


def kept(commit):
    return json.loads((ROOT / f"tests/data/released-{commit}.json").read_text())


FIRST = kept("f9d4a00")
LATER = {"da56869": calls_da56869, "3ac1b0a": calls_3ac1b0a, "0da6fd3": calls_0da6fd3}
EXACT = [(commit, calls) for commit in LATER for calls in LATER[commit].EXACT]
ROUNDED = [(commit, calls) for commit in LATER for calls in LATER[commit].ROUNDED]
SIGNATURES = [(f"ppha.{name}", listed) for name, listed in FIRST["parameters"].items()]
for commit in LATER:
    SIGNATURES += kept(commit)["parameters"].items()


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("case", FIRST["digests"])
def test_the_first_schemes_keep_their_bits(case):
    digests = [samples.digest(result) for _, result in samples.calls(*case.split())]
    assert digests == FIRST["digests"][case].split()


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize(("commit", "calls"), EXACT)
def test_results_keep_their_bits(commit, calls):
    digests = {name: fingerprints.bits(results) for name, results in calls()}
    assert digests == kept(commit)[calls.__name__]


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize(("commit", "calls"), ROUNDED)
def test_results_change_only_by_rounding(commit, calls):
    now, released = dict(calls()), kept(commit)[calls.__name__]
    assert list(now) == list(released)
    for name, results in now.items():
        outline, *expected = released[name].split()
        assert fingerprints.outline(results) == outline, name
        sums, rounding = fingerprints.sums(results)
        assert sums == pytest.approx(list(map(float, expected)), rel=0, abs=rounding), name


@pytest.mark.parametrize(("name", "listed"), SIGNATURES, ids=[name for name, _ in SIGNATURES])
def test_parameters_keep_their_order_and_defaults(name, listed):
    now, released = fingerprints.parameters(name), listed.split("; ") if listed else []
    # A parameter that had to be given may have gained a default.
    now = [bare if (bare := each.partition("=")[0]) in released else each for each in now]
    assert [each for each in now if each in released] == released
    assert all("=" in each for each in now if each not in released)
    by_position = [each for each in released if each.startswith("P")]
    assert now[: len(by_position)] == by_position


class AnyNumpy(pickle.Unpickler):
    """The pickles were written with numpy 2, which renamed numpy.core."""

    def find_class(self, module, name):
        if np.lib.NumpyVersion(np.__version__).major < 2:
            module = module.replace("numpy._core", "numpy.core")
        return super().find_class(module, name)


def unpickled(name):
    with (ROOT / f"tests/data/{name}.pickle").open("rb") as file:
        return AnyNumpy(file).load()


@pytest.mark.parametrize(
    ("commit", "x", "scheme"),
    [
        ("f9d4a00", np.arange(25.0) ** 2, "monotone"),
        ("da56869", np.arange(50, dtype="f4").reshape(25, 2) ** 2 % 17, "pph"),
        ("3ac1b0a", np.arange(75.0).reshape(25, 3) ** 2 % 13, "ppha"),
    ],
)
def test_a_pickled_stream_goes_on(commit, x, scheme):
    """Each stream had been pushed the first ten samples."""
    stream = unpickled(f"stream-{commit}")
    middle = stream.push(x[10:15])
    stream = pickle.loads(pickle.dumps(stream))
    rest = np.concatenate([middle, stream.push(x[15:]), stream.finish()])
    assert_same_bits(rest, ppha.refine(x, 2, scheme=scheme)[28:])


def uses(thing):
    """Return arrays that show what an object does, or the fields of a record."""
    match thing:
        case ppha.Stream():
            return [thing.push(np.ones((5, 2))), thing.finish()]
        case ppha.Interpolator():
            return [thing(calls_0da6fd3.X)]
        case ppha.Curve():
            return [thing.stations, *thing.sample(step=3.7), *thing.project([9, 1])]
        case ppha.Curves():
            return [thing.length, *thing.sample(step=3.7)]
    return [getattr(thing, name) for name in thing._fields]


def test_pickled_objects_and_records_do_as_new_ones_do():
    stored, new = unpickled("objects-0da6fd3"), calls_0da6fd3.pickled()
    assert list(stored) == list(new)
    for name, thing in stored.items():
        assert type(thing) is type(new[name])
        again = pickle.loads(pickle.dumps(thing))
        if name == "Interpolator of times":
            hours = np.arange(0, 4000, 7).astype("M8[h]")
            results = [[each(hours)] for each in (new[name], thing, again)]
        else:
            results = map(uses, (new[name], thing, again))
        for expected, *loaded in zip(*results, strict=True):
            np.testing.assert_allclose(loaded, [expected] * 2, rtol=0, atol=1e-11, err_msg=name)
