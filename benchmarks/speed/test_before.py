"""Beside another checkout, which `--before=DIR` names. No row should be slower."""

from functools import partial

import numpy as np
import pytest

import ppha

from ..peers import LEVELS, SHAPES, N, on_build, random_walk, repeated
from .test_curves import polygons, tracks
from .test_outlines import classes
from .test_pipelines import X, lazy, split, streamed

AS_FAST = 0.95  # two runs of the same code differ by up to this much


def refined(x, levels=LEVELS, **options):
    return lambda package: partial(package.refine, x, levels, **options)


def smoothed(n, **options):
    return lambda package: partial(package.refine_geometry, polygons(n), 3, **options)


CALLS = {
    "2^20 float64, 4 levels": refined(X),
    "float32": refined(X.astype("f4")),
    "monotone": refined(X, scheme="monotone"),
    "workers=2": refined(X, workers=2),
    "1,000 channels, 1 level": refined(random_walk((4 * N // 1000, 1000)), 1),
    "16 samples, per call": lambda package: repeated(package.refine, X[:16], 3),
    "16 points, per call": lambda package: repeated(package.refine_curve, X[:32].reshape(16, 2), 3),
    "1,024 samples": refined(X[:1024]),
    "Stream": lambda package: partial(streamed, package),
    "split": split,
    "Dask": lambda package: lazy(package, random_walk(4 * N), 1),
    "100,000 curves": lambda package: lambda: len(package.refine_curves(*tracks(), 3)[0]),
    "one long curve": lambda package: lambda: len(package.refine_curve(tracks()[0], 3)),
    "polygons, per polygon": smoothed(10_000),
    "the same, keep_valid=False": smoothed(10_000, keep_valid=False),
    "the same, shared_borders=True": smoothed(2_000, shared_borders=True),
}


@pytest.mark.parametrize("isa", ppha.build_info()["available"])
def test_the_kernel(compare_own, before, isa):
    call = refined(X, out=np.empty(N << LEVELS))
    now, then = (on_build(isa, call(package), package) for package in (ppha, before))
    compare_own(f"reused out, {isa} build", now, "before", then, faster=AS_FAST)


@pytest.mark.parametrize("case", CALLS)
def test_calls(compare_own, before, case):
    compare_own(case, CALLS[case](ppha), "before", CALLS[case](before), faster=AS_FAST)


def test_an_image(compare_own, before):
    """The target for `refine` on images: no slower than 3ac1b0a."""
    call = refined(random_walk((1024, 1024), "f4"), 2, axis=(0, 1))
    compare_own("1024² float32 image, 2 levels", call(ppha), "before", call(before), faster=1)


@pytest.mark.parametrize(("shape", "axis", "levels"), [row[:3] for row in SHAPES], ids=str)
def test_shapes(compare_own, before, shape, axis, levels):
    call = refined(random_walk(shape, axis=axis), levels, axis=axis)
    compare_own(f"{shape}, {axis=}, {levels=}", call(ppha), "before", call(before), faster=AS_FAST)


def test_a_traced_coverage(compare_own, before):
    now, then = (
        partial(package.refine_geometry, classes(), 3, shared_borders=True)
        for package in (ppha, before)
    )
    compare_own("traced classes, shared_borders=True, per polygon", now, "before", then, faster=2)
