"""Each vector build gives the bits of the baseline build."""

import pytest

from ppha import _kernel

from . import samples
from .support import BUILDS, SCHEMES, assert_same_bits, build

pytestmark = [
    pytest.mark.parametrize("isa", BUILDS[1:]),
    pytest.mark.parametrize("dtype", ["f4", "f8"]),
]


def assert_builds_agree(monkeypatch, isa, calls):
    results = []
    for name in (isa, "baseline"):
        monkeypatch.setattr(_kernel, "active", build(name))
        results.append([result for _, result in calls()])
    for ours, baseline in zip(*results, strict=True):
        assert_same_bits(ours, baseline)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_signals_gaps_and_curves(monkeypatch, isa, dtype, scheme):
    assert_builds_agree(monkeypatch, isa, lambda: samples.calls(scheme, dtype))
