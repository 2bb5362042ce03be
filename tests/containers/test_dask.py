"""A Dask array gives the bits of one call, however it is chunked."""

import os

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st

import ppha
from specimens.options import MODES, PADDED_MODES, SCHEMES

from .. import support
from ..support import assert_same_bits, modes, rngs, rough, run_python, schemes
from .calls import any_call


def chunked(rng, x):
    """Cut every axis at random places, into chunks that may have one sample or none."""
    cuts = [np.sort(rng.integers(0, n + 1, rng.integers(0, 6 // x.ndim + 1))) for n in x.shape]
    chunks = [np.diff([0, *cut, n]).tolist() for cut, n in zip(cuts, x.shape, strict=True)]
    return da.from_array(x, tuple(map(tuple, chunks)), asarray=False)


def refuse(*_, **__):
    pytest.fail("a task ran")


def assert_even(lazy):
    for *usual, last in lazy.chunks:
        assert len(set(usual)) <= 1
        assert 0 < last <= max(usual, default=last)


def assert_computes_to(lazy, expected):
    assert (lazy.shape, lazy.dtype) == (expected.shape, expected.dtype)
    assert_same_bits(lazy.compute(scheduler="sync"), expected)


@given(st.data(), rngs, schemes, modes, st.integers(0, 3))
def test_any_chunks_give_the_one_shot_result(data, rng, scheme, mode, levels):
    shape, axes = data.draw(support.shapes_and_axes(mode))
    x = rough(rng, shape, rng.choice(["f4", "f8", "i2", "c16"]))
    policies = ["propagate", "raise"] + ["split", "mask"] * (mode in PADDED_MODES)
    policy = rng.choice(policies)
    if policy == "mask":
        x, policy = np.ma.array(x, mask=rng.random(shape) < 0.1), "propagate"
    elif policy != "raise" and x.dtype.kind != "i":
        x = support.with_holes(rng, x, 0.03)
    options = {"axis": axes, "scheme": scheme, "mode": mode, "nan_policy": policy}
    lazy = ppha.refine(chunked(rng, x), levels, **options)
    assert_computes_to(lazy, ppha.refine(x, levels, **options))


@settings(max_examples=100)
@given(st.data(), rngs, st.sampled_from(["interp", "resize"]), st.booleans())
def test_any_chunks_interpolate_as_one_call_does(data, rng, function, has_gaps):
    shape, axes = data.draw(support.shapes_and_axes("valid"))
    x = rough(rng, shape, rng.choice(["f4", "i2", "c16"]))
    x = np.ma.array(x, mask=rng.random(shape) < 0.1) if has_gaps else x
    call = any_call(rng, function, shape, axes, has_gaps)
    lazy, expected = call(chunked(rng, x)), call(x)
    assert lazy.shape == expected.shape
    if expected is np.ma.masked:
        assert np.ma.is_masked(lazy.compute(scheduler="sync"))
    elif expected.shape and expected.size:
        assert_computes_to(lazy, expected)
    else:
        assert_same_bits(np.asarray(lazy.compute(scheduler="sync")), np.asarray(expected))


@pytest.mark.parametrize("lazy_samples", [False, True])
def test_lazy_positions(rng, lazy_samples):
    x, xp, fp = rng.uniform(-1, 10, (5, 6)), np.arange(9), rough(rng, (2, 9, 3))
    samples = da.from_array(fp, 2) if lazy_samples else fp
    with dask.config.set(scheduler=refuse):
        lazy = ppha.interp(da.from_array(x, 4), xp, samples, right=7, axis=1)
    assert_computes_to(lazy, ppha.interp(x, xp, fp, right=7, axis=1))


@pytest.mark.parametrize(
    "call",
    [
        lambda x: ppha.refine(x, 2, axis=(0, 1)),
        lambda x: ppha.refine(x, 2, mode="valid"),
        lambda x: ppha.refine(x, 1, scheme="pph", nan_policy="raise"),
        lambda x: ppha.refine(x, 0),
        lambda x: ppha.resize(x, (777, 3)),
        lambda x: ppha.interp(np.geomspace(1, 1000, 300), range(1001), x),
        lambda x: ppha.interp(np.arange(1500).reshape(50, 30) / 2, range(1001), x),
    ],
)
def test_zarr_takes_the_chunks(rng, call, tmp_path):
    zarr = pytest.importorskip("zarr")
    x = rough(rng, (1001, 5))
    for chunks in ((100, 5), ((300, 1, 700), (1, 3, 1))):
        lazy = call(da.from_array(x, chunks))
        assert_even(lazy)
    lazy.to_zarr(str(tmp_path / "fine.zarr"))
    assert_same_bits(zarr.open_array(tmp_path / "fine.zarr")[...], call(x))


def test_large_chunks_are_cut_evenly():
    lazy = ppha.refine(da.ones((20000, 20000)), 2, axis=(0, 1))
    assert_even(lazy)
    assert np.prod(lazy.chunksize) * 8 <= 128 * 2**20


def test_query_planning_is_refused():
    script = "import dask.array as da, ppha; ppha.refine(da.ones(9, chunks=4))"
    run = run_python("-c", script, env={**os.environ, "DASK_ARRAY__QUERY_PLANNING": "True"})
    assert "NotImplementedError: x is a Dask array, but" in run.stderr
    assert "array.query-planning; turn it off" in run.stderr


@pytest.mark.parametrize("mode", PADDED_MODES)
@pytest.mark.parametrize("n", [0, 1, 2, 3, 5, 6, 7, 20])
def test_chunks_of_one_sample(rng, mode, n):
    x = rough(rng, (n, 2))
    lazy = ppha.refine(da.from_array(x, 1), 2, axis=(0, 1), mode=mode)
    assert_computes_to(lazy, ppha.refine(x, 2, axis=(0, 1), mode=mode))


@pytest.mark.parametrize("mode", MODES)
def test_output_chunks_stay_within_the_configured_size(rng, mode):
    x = rough(rng, (20, 3))
    with dask.config.set({"array.chunk-size": "16KiB"}):
        lazy = ppha.refine(da.from_array(x, (8, 2)), 11, mode=mode)
    sizes = [block.compute(scheduler="sync").shape[0] for block in lazy.blocks[:, 0].blocks]
    assert tuple(sizes) == lazy.chunks[0]
    assert 512 < max(sizes) <= 1024
    assert_computes_to(lazy, ppha.refine(x, 11, mode=mode))


@pytest.mark.parametrize("policy", ["propagate", "raise", "split"])
def test_nothing_is_computed(policy):
    with dask.config.set(scheduler=refuse):
        lazy = ppha.refine(da.ones((10**5, 10**5)), 2, axis=(0, 1), nan_policy=policy)
    assert lazy.shape == (4 * 10**5, 4 * 10**5)


def test_different_calls_do_not_share_tasks(rng):
    x = rough(rng, 30)
    lazy = da.from_array(x, 10)
    results = dask.compute(*(ppha.refine(lazy, scheme=scheme) for scheme in SCHEMES))
    for result, scheme in zip(results, SCHEMES, strict=True):
        assert_same_bits(result, ppha.refine(x, scheme=scheme))


def test_raise_names_the_index_in_the_whole_array():
    x = np.ones((30, 4))
    x[21, 3] = np.nan
    lazy = ppha.refine(da.from_array(x, (10, 2)), nan_policy="raise")
    with pytest.raises(ValueError, match=r"nan at index \(21, 3\)"):
        lazy.compute()


def test_bad_arguments():
    x = da.arange(20.0, chunks=5)
    with pytest.raises(TypeError, match="out cannot be used with a Dask array"):
        ppha.refine(x, out=np.empty(40))
    with pytest.raises(ValueError, match="x must have known chunk sizes"):
        ppha.refine(x[x > 3])
    with pytest.raises(TypeError, match="x must hold"):
        ppha.refine(x.astype(object))
    with pytest.raises(ValueError, match="masked array"):
        ppha.refine(da.ma.masked_less(x, 3), mode="valid").compute()
    for levels in (55, 10**9):
        with pytest.raises(ValueError, match=r"levels=.*size of"):
            ppha.refine(x, levels)


def test_on_a_cluster_of_processes(rng):
    x = support.with_holes(rng, rough(rng, (300, 40)), 0.01)
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster):
        for options in ({"mode": "wrap"}, {"nan_policy": "split"}):
            lazy = ppha.refine(da.from_array(x, (70, 17)), 2, axis=(0, 1), **options)
            assert_same_bits(lazy.compute(), ppha.refine(x, 2, axis=(0, 1), **options))
