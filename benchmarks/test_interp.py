"""`interp` and `resize`, on uneven samples and on an image. Set-up is included."""

from functools import partial

import numpy as np
import pytest
from scipy import interpolate

import ppha

from .peers import on_build, opencv_cubic, random_walk, repeated, uneven

N = 1 << 19
HEADLINE = "2^19 samples, 12 sorted outputs each"


def by_pyakima(x, xp, fp):
    return pytest.importorskip("pyakima").AkimaSpline(xp, fp)(x)


PEERS = {
    "np.interp": np.interp,
    "PCHIP": lambda x, xp, fp: interpolate.PchipInterpolator(xp, fp)(x),
    "cubic spline": lambda x, xp, fp: interpolate.CubicSpline(xp, fp)(x),
    "makima": lambda x, xp, fp: interpolate.Akima1DInterpolator(xp, fp, method="makima")(x),
    "pyakima": by_pyakima,
}


def problem(n, outputs_each):
    xp = uneven(n)
    return np.linspace(xp[0], xp[-1], outputs_each * n), xp, random_walk(n)


def both(compare, case, arguments, peer, **target):
    compare(
        case, partial(ppha.interp, *arguments), peer, partial(PEERS[peer], *arguments), **target
    )


@pytest.mark.parametrize("peer", PEERS)
def test_sorted(compare, peer):
    both(compare, HEADLINE, problem(N, 12), peer, faster={"np.interp": 1.5, "PCHIP": 5}.get(peer))


@pytest.mark.parametrize("peer", ["np.interp", "PCHIP"])
@pytest.mark.parametrize("outputs_each", [4, 1])
def test_fewer_outputs(compare, outputs_each, peer):
    both(compare, f"the same, {outputs_each} each", problem(N, outputs_each), peer)


@pytest.mark.parametrize("peer", ["np.interp", "PCHIP"])
def test_random_order(compare, peer):
    x, xp, fp = problem(N, 1)
    arguments = np.random.default_rng(0).permutation(x), xp, fp
    both(
        compare, "the same, 1 each in random order", arguments, peer, faster={"PCHIP": 1}.get(peer)
    )


def test_small_call(compare):
    ours, theirs = (repeated(each, *problem(16, 8)) for each in (ppha.interp, np.interp))
    compare("16 samples to 128, per call", ours, "np.interp", theirs, within=6)


def test_resize(compare):
    image = random_walk((1024, 1024), np.float32)
    ours, cubic = partial(ppha.resize, image, (3500, 3500)), opencv_cubic(image, 3500)
    compare("resize, 1024² float32 to 3500²", ours, "OpenCV cubic", cubic, within=1)


def test_ten_times_the_size(compare_own):
    many, few = (partial(ppha.interp, *problem(n, 12)) for n in (10 * N, N))
    compare_own("ten times the size", many, HEADLINE, few, within=1.2)


@pytest.mark.parametrize("isa", ppha.build_info()["available"][:-1])
def test_builds(compare_own, isa):
    call = partial(ppha.interp, *problem(N, 12))
    compare_own(f"{isa} build", on_build(isa, call), HEADLINE, call, cost=True)
