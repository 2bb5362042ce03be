"""Refine a Dask array lazily: overlap its chunks by the halo, then refine each."""

import math
from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np
from dask.array.overlap import ensure_minimum_chunksize
from dask.utils import parse_bytes

from .. import _checks, _grid
from .._engine import blocks
from .._engine.axes import refine_axis, refine_mask
from .._engine.blocks import replace
from .._engine.gaps import require_finite
from .._engine.memory import allocate
from .._types import HALO, Array, Settings
from . import samples

_MAX_CHUNKS = 10**6  # along one axis; merely listing more would seem to hang


def refine_lazily(x: Any, axis: Any, out: Any, settings: Settings) -> Any:
    if out is not None:
        raise TypeError("out cannot be used with a Dask array; write the result with its store()")
    dtype = _checks.result_dtype(x, "x")
    axes = _checks.axes(axis, x.ndim)
    if any(math.isnan(n) for n in x.shape):
        raise ValueError("x must have known chunk sizes; call x.compute_chunk_sizes() first")
    meta = da.utils.meta_from_array(x, dtype=dtype)
    if np.ma.isMaskedArray(meta):
        _checks.splittable(settings.mode, "a masked array")
    if not axes:
        axes, settings = (0,), settings._replace(levels=0)

    if settings.nan_policy == "raise":
        x = x.map_blocks(_checked_chunk, meta=da.utils.meta_from_array(x))
    for each in axes:
        x = _refine_axis(x, each, meta, settings)
    return x


def _refine_axis(x: Any, axis: int, meta: Array, settings: Settings) -> Any:
    n, levels = x.shape[axis], settings.levels
    wanted = _grid.outputs(n, levels, settings.mode)
    if x.size == 0:
        return da.empty_like(meta, shape=replace(x.shape, axis, len(wanted)), chunks=-1)

    filled = [tuple(size for size in chunks if size) for chunks in x.chunks]
    sizes = ensure_minimum_chunksize(min(HALO, n), filled[axis])
    x = x.rechunk(replace(filled, axis, tuple(sizes)))
    wraps = settings.mode == "wrap" and len(sizes) > 1
    if len(sizes) > 1:
        boundary = dict.fromkeys(range(x.ndim), "none") | {axis: "periodic" if wraps else "none"}
        x = da.overlap.overlap(x, {axis: HALO}, boundary)

    # A chunk whose outputs would exceed Dask's chunk size is read by several tasks.
    row_bytes = math.prod(replace(x.chunksize, axis, 1)) * meta.itemsize
    most = parse_bytes(dask.config.get("array.chunk-size")) // row_bytes
    if len(wanted) > max(most, 1) * max(_MAX_CHUNKS, len(sizes)):
        raise ValueError(
            f"levels={levels} is too deep: a size of {len(wanted)} samples along axis {axis} "
            f"needs more than {_MAX_CHUNKS} chunks of Dask's array.chunk-size"
        )
    sources, spans = [], []
    start = 0
    for source, size in enumerate(sizes):
        origin = (start - HALO if start or wraps else 0) << levels
        low = max(start << levels, wanted.start)
        high = min((start + size) << levels, wanted.stop)
        for part in blocks.cut(max(high - low, 0), most):
            sources.append(source)
            spans.append((low - origin + part.start, low - origin + part.stop))
        start += size

    x = x.blocks[(slice(None),) * axis + (sources,)]
    # The spans go in as an array, so that each task carries only its own.
    span_array = da.from_array(np.array(spans), chunks=(1, 2))
    dims = tuple(range(x.ndim))
    return da.blockwise(
        partial(_refine_chunk, axis=axis, settings=settings),
        dims,
        *(x, dims),
        *(span_array, (axis, x.ndim)),
        adjust_chunks={axis: tuple(stop - first for first, stop in spans)},
        align_arrays=False,
        concatenate=True,
        meta=meta,
        token="refine",
    )


def _checked_chunk(chunk: Array, block_info: Any = None) -> Array:
    data, mask, _ = samples(chunk, "x")
    require_finite(data, mask, tuple(start for start, _ in block_info[0]["array-location"]))
    return chunk


def _refine_chunk(chunk: Array, span: Array, axis: int, settings: Settings) -> Array:
    data, mask, dtype = samples(chunk, "x")
    if mask is not None:
        _checks.splittable(settings.mode, "a masked array")
    wanted = range(*span[0].tolist())
    result = allocate(replace(data.shape, axis, len(wanted)), dtype)
    refine_axis(data, mask, result, axis, wanted.start, settings)
    if mask is None:
        return result
    return np.ma.MaskedArray(result, refine_mask(mask, axis, wanted, settings.levels))
