"""Peak allocation, as tracemalloc sees it: numpy's arrays, and not GEOS's memory."""

from functools import partial

import numpy as np
import pytest

import ppha
from specimens.memory import peak_allocation

from .. import report
from ..peers import LEVELS, N, random_walk
from .test_curves import n_points, polygons, tracks
from .test_interp import photograph, problem


def record(case, call, result_bytes, *, allocated_result=True, limit=None):
    extra = (peak_allocation(call) - result_bytes * allocated_result) / 1e6
    target = report.verdict(f"≤ {limit}", extra <= limit) if limit else ""
    report.MEMORY.append((case, f"{result_bytes / 1e6:.0f}", f"{extra:.2f}", target))


@pytest.mark.parametrize(
    ("shape", "axis", "levels", "workers"),
    [
        ((N,), 0, LEVELS, 1),
        ((10 * N,), 0, LEVELS, 2),
        ((16,), 0, 20, 1),
        ((1024, 1024), 0, LEVELS, 1),
        ((100_000, 32), 1, LEVELS, 1),
    ],
    ids=str,
)
def test_arrays(shape, axis, levels, workers):
    x = random_walk(shape)
    call = partial(ppha.refine, x, levels, axis=axis, workers=workers)
    record(f"{shape}, {axis=}, {levels=}, {workers=}", call, x.nbytes << levels, limit=4 * workers)


@pytest.mark.parametrize(("n", "workers"), [(N // 2, 1), (5 * N, 2)])
def test_interp(n, workers):
    x, xp, fp = problem(n, 12)
    call = partial(ppha.interp, x, xp, fp, workers=workers)
    record(f"interp, {n:,} samples, {workers=}", call, x.nbytes, limit=4 * workers)


def test_resize():
    call = partial(ppha.resize, random_walk((1024, 1024), "f4"), (3500, 3500))
    record("resize, 1024² float32 to 3500²", call, 4 * 3500**2, limit=4)


def test_pixels():
    call = partial(ppha.resize, photograph(), (3500, 3500), dtype="u1")
    record("resize, 1024² RGB uint8 to 3500²", call, 3 * 3500**2, limit=8)


def test_file_to_file(tmp_path):
    random_walk(16 * N).tofile(tmp_path / "in")
    x = np.memmap(tmp_path / "in", float, "r")
    out = np.memmap(tmp_path / "out", float, "w+", shape=4 * x.size)
    call = partial(ppha.refine, x, 2, out=out)
    record("memory map to memory map", call, out.nbytes, allocated_result=False, limit=4)
    for path in tmp_path.iterdir():
        path.unlink()


@pytest.mark.parametrize("n", [10_000, 100_000])
def test_curves(n):
    call = partial(ppha.refine_curves, *tracks(n), 3)
    record(f"{n:,} curves", call, call()[0].nbytes)


@pytest.mark.parametrize("sampling", [{"size": 20}, {"step": 3}], ids=str)
@pytest.mark.parametrize(("n", "levels"), [(100_000, 3), (5_000, 6), (1, 18), (10_000, None)])
def test_resampled_curves(n, levels, sampling):
    call = partial(ppha.refine_curves, *tracks(n), levels, **sampling)
    ((name, value),) = sampling.items()
    case = f"{n:,} curve(s), {levels=}, {name}={value}"
    record(case, call, sum(each.nbytes for each in call()), limit=8)


@pytest.mark.parametrize("n", [10_000, 100_000])
def test_polygons(n):
    call = partial(ppha.refine_geometry, polygons(n), 3)
    record(f"{n:,} polygons", call, 16 * n_points(call()), allocated_result=False)
