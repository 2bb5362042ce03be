"""Arrays on disk are read a block at a time, and `out` may be a file too."""

import mmap
import os
import tempfile
from contextlib import ExitStack
from multiprocessing.shared_memory import SharedMemory
from pathlib import Path

import dask
import netCDF4
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.lib.stride_tricks import as_strided, sliding_window_view

import ppha
from ppha._containers import files, overlap
from specimens.memory import peak_allocation

from .. import support
from ..support import assert_same_bits, rngs, rough
from .calls import FUNCTIONS, any_call

kinds = pytest.mark.parametrize("kind", ["h5py", "zarr", "netCDF4", "xarray"])
needs_maps = pytest.mark.skipif(not overlap._MAPS.exists(), reason="reads Linux's memory maps")


def stored(kind, x, chunks, stack):
    path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "x"
    if kind == "h5py":
        h5py = pytest.importorskip("h5py")
        return stack.enter_context(h5py.File(path, "w")).create_dataset("v", data=x, chunks=chunks)
    if kind == "zarr":
        zarr = pytest.importorskip("zarr")
        array = zarr.open_array(path, mode="w", shape=x.shape, dtype=x.dtype, chunks=chunks)
        array[...] = x
        return array
    with netCDF4.Dataset(path, "w") as file:
        dims = [file.createDimension(f"d{i}", n) for i, n in enumerate(x.shape)]
        file.createVariable("v", x.dtype, dims, chunksizes=chunks, fill_value=-99)[:] = x
    opener = netCDF4.Dataset if kind == "netCDF4" else xr.open_dataset
    return stack.enter_context(opener(path))["v"]


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@kinds
@settings(max_examples=40)
@given(st.data(), rngs, st.sampled_from(FUNCTIONS))
def test_blocks_give_the_result_in_memory(kind, data, rng, function):
    shape, axes = data.draw(support.shapes_and_axes("valid", 10))
    x = rough(rng, shape, rng.choice(["f4", "f8"]))
    call = any_call(rng, function, shape, axes, has_mask := rng.random() < 0.6)
    if has_mask and kind == "netCDF4":
        x = np.ma.array(x, mask=rng.random(shape) < 0.1)
    chunks = tuple(int(rng.integers(n // 3, n + 1)) or 1 for n in shape)
    with ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "_BLOCK_SAMPLES", max(x.size // 6, 1))
        patch.setattr(files, "_MIN_ROWS", 1)
        result, expected = call(stored(kind, x, chunks, stack)), call(x)
    assert_same_bits(np.ma.filled(result, np.nan), np.ma.filled(expected, np.nan))
    if np.ma.is_masked(x):
        np.testing.assert_array_equal(np.ma.getmaskarray(result), np.ma.getmaskarray(expected))


@kinds
@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_file_is_not_loaded_whole(kind, function, stack, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_BLOCK_SAMPLES", 1 << 15)
    x = np.sin(np.arange(2.0**20)).reshape(-1, 256)
    n, source = len(x), stored(kind, x, (128, 256), stack)
    call = {
        "refine": lambda x, out: ppha.refine(x, nan_policy="raise", out=out),
        "interp": lambda x, out: ppha.interp(np.arange(2 * n) / 2, range(n), x, out=out),
        "resize": lambda x, out: ppha.resize(x, 2 * n, out=out),
    }[function]
    out = np.memmap(tmp_path / "out", x.dtype, "w+", shape=(2 * n, 256))
    call(source, out)  # first, so that what a library sets up on first use is not counted
    assert np.array_equal(out, call(x, None))
    assert peak_allocation(lambda: call(source, out)) < x.nbytes / 3


def test_thin_chunks_are_not_read_again_for_every_row(stack, monkeypatch):
    x = stored("h5py", np.ones((96, 50)), (1, 50), stack)
    read = type(x).__getitem__
    sizes = []

    def read_and_count(dataset, key):
        block = read(dataset, key)
        sizes.append(block.size)
        return block

    monkeypatch.setattr(files, "_BLOCK_SAMPLES", 50)
    monkeypatch.setattr(type(x), "__getitem__", read_and_count)
    assert (ppha.refine(x) == 1).all()
    assert x.size < sum(sizes) < 1.25 * x.size


@kinds
def test_raise_finds_the_index_before_anything_is_written(kind, stack, monkeypatch):
    monkeypatch.setattr(files, "_BLOCK_SAMPLES", 8)
    x, out = np.ones((30, 4)), np.zeros((60, 4))
    x[21, 3] = np.inf
    with pytest.raises(ValueError, match=r"inf at index \(21, 3\)"):
        ppha.refine(stored(kind, x, (2, 4), stack), nan_policy="raise", out=out)
    assert not out.any()


def test_packed_empty_scalar_and_text_variables(tmp_path):
    with netCDF4.Dataset(tmp_path / "x.nc", "w") as file:
        file.createDimension("x", 4), file.createDimension("none", None)
        packed = file.createVariable("packed", "i2", "x")
        packed.scale_factor, packed.add_offset = np.float32(0.5), np.float32(100)
        packed[:] = np.ma.masked_equal([101, 102.5, 0, 90], 0)
        assert_same_bits(ppha.refine(packed), ppha.refine(packed[:]))
        assert ppha.refine(file.createVariable("empty", "f4", ("none", "x"))).shape == (0, 4)
        with pytest.raises(ValueError, match="at least one dimension"):
            ppha.refine(file.createVariable("scalar", "f4"))
        with pytest.raises(TypeError, match="x must hold"):
            ppha.refine(file.createVariable("text", str, "x"))


def test_a_bad_call_computes_nothing_of_a_lazy_data_array():
    x = xr.DataArray(np.arange(8.0)).chunk(2)
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("a task ran")):
        for call in (
            lambda: ppha.refine(x, axis=1),
            lambda: ppha.resize(x, 3, axis=1),
            lambda: ppha.interp([1], range(8), x, axis=1),
            lambda: ppha.refine(x, out=np.empty(3)),
        ):
            with pytest.raises(ValueError, match=r"axis 1 is out of range|out must have"):
                call()
    assert_same_bits(ppha.refine(x), ppha.positions(8))


def test_out_must_not_be_the_values_of_a_loaded_data_array(stack):
    x = stored("xarray", np.arange(8.0), (8,), stack).load()
    with pytest.raises(ValueError, match="out must not overlap x"):
        ppha.resize(x, 8, out=x.values)


def test_out_must_not_overlap_itself():
    windows = sliding_window_view(np.zeros(9), 2, writeable=True)
    for out in (windows, as_strided(np.zeros(2), (8, 2), (0, 8))):
        with pytest.raises(ValueError, match="out must not overlap itself"):
            ppha.refine(np.ones((4, 2)), out=out)


def by_name(path, _):
    return np.memmap(path, "f8"), np.memmap(path, "f8")


def by_hard_link(path, _):
    os.link(path, link := path.with_suffix(".link"))
    return np.memmap(path, "f8"), np.memmap(link, "f8")


def nameless(_, stack):
    file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    return np.memmap(file, "f8", "w+", shape=1024), np.memmap(file, "f8")


def by_mmap(path, stack):
    number = stack.enter_context(path.open("r+b")).fileno()
    return (as_strided(np.frombuffer(mmap.mmap(number, 0))) for _ in range(2))


def shared(_, stack):
    first = SharedMemory(create=True, size=8192)
    second = SharedMemory(first.name)
    for step in (first.unlink, first.close, second.close):
        stack.callback(step)
    return (np.ndarray(1024, buffer=each.buf) for each in (first, second))


def assert_overlap_is_seen(x, out):
    x[:] = np.arange(1024)
    for call in (
        lambda: ppha.refine(x[:8], out=out[7:23]),
        lambda: ppha.resize(x[900:800:-1], 5, out=out[797:802]),
        lambda: ppha.interp(x[:4], [0, 1], [0, 1], out=out[:4]),
    ):
        with pytest.raises(ValueError, match="out must not overlap x"):
            call()
    assert_same_bits(np.asarray(x), np.arange(1024.0))
    assert_same_bits(np.asarray(ppha.refine(x[:8], out=out[8:24])), ppha.positions(8))


@needs_maps
@pytest.mark.parametrize("maps", [by_name, by_hard_link, nameless, by_mmap, shared])
def test_out_must_not_be_a_second_map_of_the_samples(maps, tmp_path, stack):
    np.zeros(1024).tofile(tmp_path / "x")
    assert_overlap_is_seen(*maps(tmp_path / "x", stack))


@pytest.mark.parametrize("maps", [by_name, by_hard_link])
def test_named_files_are_told_apart_on_any_system(maps, tmp_path, stack, monkeypatch):
    monkeypatch.setattr(overlap, "_MAPS", tmp_path / "absent")
    np.zeros(1024).tofile(tmp_path / "x")
    x, out = maps(tmp_path / "x", stack)
    if maps is by_hard_link and (tmp_path / "x").stat().st_ino == 0:
        pytest.skip("this drive does not number its open files, so a hard link cannot be seen")
    assert_overlap_is_seen(x, out)


@pytest.mark.parametrize("has_maps", [True, False])
def test_maps_at_an_offset_and_of_other_files(tmp_path, monkeypatch, has_maps):
    if not has_maps:
        monkeypatch.setattr(overlap, "_MAPS", tmp_path / "absent")
    start = 2 * mmap.ALLOCATIONGRANULARITY + 1
    x, other = (np.memmap(tmp_path / name, "f8", "w+", shape=start + 16) for name in "ab")
    x[:] = 3
    out = np.memmap(tmp_path / "a", "f8", offset=8 * start)
    assert ppha.refine(x[:8], out=other[:16]).tolist() == [3] * 16
    assert ppha.refine(x[start - 8 : start], out=out).tolist() == [3] * 16
    with pytest.raises(ValueError, match="out must not overlap x"):
        ppha.refine(x[start - 7 : start + 1], out=out)


def test_a_file_system_may_number_no_file(tmp_path, monkeypatch):
    """Some drives on Windows give every file the inode 0."""
    stat = os.stat

    def stat_without_inode(path, **options):
        mode, _, *others = stat(path, **options)
        return os.stat_result((mode, 0, *others))

    monkeypatch.setattr(overlap, "_MAPS", tmp_path / "absent")
    monkeypatch.setattr(os, "stat", stat_without_inode)
    x = np.memmap(tmp_path / "x", "f8", "w+", shape=1024)
    out = np.memmap(tmp_path / "out", "f8", "w+", shape=16)
    x[:] = 3
    assert ppha.refine(x[:8], out=out).tolist() == [3] * 16
    assert_overlap_is_seen(x, np.memmap(tmp_path / "x", "f8"))
