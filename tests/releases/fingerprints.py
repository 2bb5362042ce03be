"""What is kept of a release's signatures and results.

With a build of that commit on the path, `python -m tests.releases.fingerprints COMMIT` prints
tests/data/released-COMMIT.json, from the calls in calls_COMMIT.py.
"""

import hashlib
import inspect
import json
import sys
from importlib import import_module
from operator import attrgetter

import numpy as np
import pytest

from .. import samples


def parameters(name):
    """Describe those of a function of ppha, or of an accessor such as `pandas.Series.ppha.x`."""
    library, _, rest = name.partition(".")
    if ".ppha." in name:
        pytest.importorskip(library)
        import_module(f"ppha.{library}")
    function = attrgetter(rest)(import_module(library))
    listed = inspect.signature(function).parameters.values()
    return [f"{each.kind.name[0]} {each.replace(annotation=each.empty)}" for each in listed]


def bits(results):
    """Hash arrays and text."""
    parts = [each if isinstance(each, str) else samples.digest(each) for each in results]
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:12]


def outline(results):
    """Hash all but the values: text, dtypes, shapes, masks and where the NaNs are."""
    parts = [each for each in results if isinstance(each, str)]
    for each in _arrays(results):
        parts += [0 * np.asarray(each) + 0, np.ma.getmaskarray(each), str(np.ma.isMA(each))]
    return bits(parts)


def sums(results):
    """Return sums of all the values under scattered signs, and how far rounding may move them."""
    values = np.concatenate([np.nan_to_num(np.asarray(each)).ravel() for each in _arrays(results)])
    counts = np.arange(1, len(values) + 1, dtype=np.int64)
    signs = counts**2 * np.array([[7919], [104729]]) % 10007 % 2 * 2 - 1
    error = np.finfo(values.dtype).eps * np.abs(values).max() * len(values) ** 0.5
    return (signs * values.astype("f8")).sum(axis=1).tolist(), 16 * float(error)


def _arrays(results):
    return [each for each in results if not isinstance(each, str)]


def record(release):
    """Return all that is kept of the functions and calls that a `calls_` module lists."""
    kept = {"parameters": {name: "; ".join(parameters(name)) for name in release.FUNCTIONS}}
    for calls in release.EXACT:
        kept[calls.__name__] = {name: bits(results) for name, results in calls()}
    for calls in release.ROUNDED:
        kept[calls.__name__] = {
            name: " ".join([outline(results), *map(repr, sums(results)[0])])
            for name, results in calls()
        }
    return kept


if __name__ == "__main__":
    print(json.dumps(record(import_module(f".calls_{sys.argv[1]}", __package__)), indent=1))
