"""Each vector build gives the bits of the baseline build."""

import numpy as np
import pytest

import ppha
from specimens.options import POINT_SCHEMES, SCHEMES

from .. import samples
from ..support import BUILDS, assert_same_bits, build

pytestmark = [
    pytest.mark.parametrize("isa", BUILDS[1:]),
    pytest.mark.parametrize("dtype", ["f4", "f8"]),
]


def assert_builds_agree(isa, calls):
    results = []
    for name in (isa, "baseline"):
        with build(name):
            results.append([result for _, result in calls()])
    for ours, baseline in zip(*results, strict=True):
        assert_same_bits(ours, baseline)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_signals_gaps_and_curves(isa, dtype, scheme):
    assert_builds_agree(isa, lambda: samples.calls(scheme, dtype))


@pytest.mark.parametrize("scheme", POINT_SCHEMES)
def test_rules_that_take_lengths(isa, dtype, scheme):
    points, offsets = np.nan_to_num(samples.noise((700, 70), dtype)), [0, 2, 5, 9, 40, 700]

    def calls():
        for width in (1, 2, 3, 70):
            yield width, ppha.refine_curves(points[:, :width], offsets, 3, scheme=scheme)[0]

    assert_builds_agree(isa, calls)


@pytest.mark.parametrize("policy", ["propagate", "split", "omit"])
def test_interpolation(isa, dtype, policy):
    fp = samples.noise((700, 70), dtype)
    xp = np.cumsum(np.arange(700) ** 2 % 11 + 1)
    scattered = np.arange(5000) ** 2 % 3607

    def calls():
        for x in (scattered, scattered / 0.9, np.arange(9000) / 2.3):
            for lines in (fp[:, 0], fp[:, :3], fp):
                yield "interp", ppha.interp(x, xp, lines, nan_policy=policy, max_gap=9)
        yield "resize", ppha.resize(fp, (999, 201), monotone=policy == "split")

    assert_builds_agree(isa, calls)
