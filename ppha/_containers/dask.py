"""Take a Dask array through passes lazily: each chunk of the result reads a window of rows."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import dask
import dask.array as da
import numpy as np
from dask.utils import parse_bytes

from .._base import checks
from .._base.types import Array
from .._engine import blocks
from .._engine.blocks import replace
from .._engine.passes import Pass, dtype_between, result_shape
from .arrays import InMemory
from .masks import join, unwrap_mask
from .source import Job, Source

_MAX_CHUNKS = 10**6  # along one axis; merely listing more would seem to hang


class Lazy(Source):
    """Samples in a Dask array, whose result is a Dask array too."""

    def __init__(self, x: Any, name: str) -> None:
        _require_usable(x, name)
        self._x = x
        self.name = name
        self.shape = x.shape
        self.given_dtype = x.dtype
        self.dtype = checks.result_dtype(x, name)

    def run(self, job: Job, out: Any = None, others: Mapping[str, Array] | None = None) -> Any:
        _refuse_out(out)
        x = self._x
        meta = da.utils.meta_from_array(x, dtype=job.result_dtype(self))
        if job.refuses_mask or job.refuses_non_finite:
            check = partial(_checked_chunk, name=self.name, job=job._replace(passes=()))
            x = x.map_blocks(check, meta=da.utils.meta_from_array(x))
        if math.prod(job.shape) == 0:
            return da.empty_like(meta, shape=job.shape, chunks=-1)
        for each in job.passes:
            is_last = each is job.passes[-1]
            dtype = meta.dtype if is_last else dtype_between(each, x.dtype, meta.dtype)
            x = _apply(each, x, meta.astype(dtype))
        return x if job.flat_shape is None else _evenly_chunked(x.reshape(job.shape))


def at_positions(
    interp: Callable[..., Any], x: Any, xp: Any, fp: Any, axis: int, must_be_finite: bool, out: Any
) -> Any:
    """Call `interp` on each chunk of the lazy positions `x`, with all of `fp` along the axis."""
    _refuse_out(out)
    _require_usable(x, "x")
    xp = xp.compute() if isinstance(xp, da.Array) else copy.deepcopy(xp)
    if not isinstance(fp, da.Array):
        fp = _in_chunks(fp, "fp", -1)
    meta = interp(np.empty(0, x.dtype), xp, fp)  # refuses bad arguments now
    fp = Lazy(fp, "fp").run(Job((), fp.shape, refuses_non_finite=must_be_finite))
    fp_dims = tuple(range(fp.ndim))
    x_dims = tuple(range(fp.ndim, fp.ndim + x.ndim))
    result_dims = fp_dims[:axis] + x_dims + fp_dims[axis + 1 :]
    whole_xp = dask.delayed(xp, pure=True, traverse=False)  # pure: named by what it holds
    return da.blockwise(
        interp,
        result_dims,
        *(x, x_dims),
        *(whole_xp, None),
        *(fp.rechunk({axis: -1}), fp_dims),
        concatenate=True,
        meta=da.utils.meta_from_array(meta, len(result_dims)),
    )


def along_own_positions(
    interp: Callable[..., Any], x: Array, xp: Any, fp: Any, axis: int, out: Any
) -> Any:
    """Call `interp` on whole lines of `xp` and `fp`, which have one shape, and where they start."""
    _refuse_out(out)
    for name, each in (("xp", xp), ("fp", fp)):
        if isinstance(each, da.Array):
            _require_usable(each, name)
    chunks = replace((fp if isinstance(fp, da.Array) else xp).chunksize, axis, -1)
    xp = _in_chunks(xp, "xp", chunks)
    fp = _in_chunks(fp, "fp", chunks)
    ones = (1,) * fp.ndim  # one sample, so that bad arguments are refused now
    meta = interp(x.reshape(-1)[:1], np.zeros(ones, xp.dtype), np.zeros_like(fp._meta, shape=ones))
    result = da.map_blocks(
        partial(_own_chunk, partial(interp, x.reshape(-1).copy())),
        xp,
        fp,
        chunks=replace(fp.chunks, axis, (x.size,)),
        meta=da.utils.meta_from_array(meta),
    )
    return _evenly_chunked(result.reshape(fp.shape[:axis] + x.shape + fp.shape[axis + 1 :]))


def _in_chunks(x: Any, name: str, chunks: Any) -> Any:
    """Return a Dask array. Other data is copied, for the caller may change it before it is used."""
    if not isinstance(x, da.Array):
        return da.from_array(unwrap_mask(x, name).copy(), chunks, asarray=False)
    return x.rechunk(chunks)


def _own_chunk(interp: Callable[..., Any], xp: Any, fp: Any, block_info: Any = None) -> Any:
    return interp(xp, fp, origin=_origin(block_info))


def _origin(block_info: Any) -> list[int]:
    """Return the index at which a task's chunk starts in the whole array."""
    return [start for start, _ in block_info[0]["array-location"]]


def _evenly_chunked(x: Any) -> Any:
    return x.rechunk(x.chunksize) if x.size else x


def _refuse_out(out: Any) -> None:
    if out is not None:
        raise TypeError("out cannot be used with a Dask array; write the result with store()")


def _require_usable(x: Any, name: str) -> None:
    if dask.config.get("array.query-planning", None):
        raise NotImplementedError(
            f"{name} is a Dask array, but ppha does not work with Dask's experimental "
            "array.query-planning; turn it off before importing dask.array"
        )
    if any(math.isnan(n) for n in x.shape):
        raise ValueError(
            f"{name} must have known chunk sizes; call {name}.compute_chunk_sizes() first"
        )


class _Read(NamedTuple):
    """Some rows of one chunk of the input."""

    chunk: int
    rows: slice


def _apply(step: Pass, x: Any, meta: Array) -> Any:
    """Return the pass's result, in chunks of one size and a remainder, as Zarr needs."""
    axis = step.axis
    n = x.shape[axis]
    size = _result_chunk_length(step, x, meta.itemsize)
    cuts = (step.part(start, min(start + size, step.size)) for start in range(0, step.size, size))
    windows, parts = zip(*cuts, strict=True)

    # Input chunks at least half as long as a window, so that a task reads few of them.
    length = min(max(x.chunksize[axis], max(map(len, windows)) // 2), n)
    x = x.rechunk(replace(x.chunksize, axis, length))
    reads = [_reads(window, n, length) for window in windows]
    tasks = np.empty(len(parts), object)
    for i, part in enumerate(parts):
        tasks[i] = partial(_chunk, part, meta.dtype, [read.rows for read in reads[i]])

    # Argument k is each task's k-th chunk. A task that reads fewer gets its last one again.
    dims = tuple(range(x.ndim))
    arguments = [da.from_array(tasks, chunks=1), (axis,)]  # each task carries only its own part
    for k in range(max(map(len, reads))):
        sources = [each[min(k, len(each) - 1)].chunk for each in reads]
        arguments += [x.blocks[(slice(None),) * axis + (sources,)], dims]
    return da.blockwise(
        _run_task,
        dims,
        *arguments,
        adjust_chunks={axis: tuple(part.size for part in parts)},
        align_arrays=False,
        meta=meta,
        token="ppha",
    )


def _result_chunk_length(step: Pass, x: Any, itemsize: int) -> int:
    """Scale the input's chunks as the pass scales the axis, then halve them to Dask's limit."""
    axis = step.axis
    row_bytes = math.prod(replace(x.chunksize, axis, 1)) * itemsize
    most = max(parse_bytes(dask.config.get("array.chunk-size")) // row_bytes, 1)
    length = _divided_up(step.size * x.chunksize[axis], x.shape[axis])
    while length > most:
        length = _divided_up(length, 2)
    if step.size > length * max(_MAX_CHUNKS, x.numblocks[axis] + 1):
        raise ValueError(
            f"{step.cause} is too large: a size of {step.size} samples along axis {axis} "
            f"needs more than {_MAX_CHUNKS} chunks of Dask's array.chunk-size"
        )
    return length


def _divided_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor


def _reads(rows: range, n: int, length: int) -> list[_Read]:
    """List the chunks that hold the rows, on an axis of `n` rows in chunks of this length."""
    return [
        _Read(i, slice(max(span.start - i * length, 0), span.stop - i * length))
        for span in blocks.periodic_spans(rows, n)
        for i in range(span.start // length, _divided_up(span.stop, length))
    ]


def _run_task(task: Array, *chunks: Any) -> Any:
    return task[0](chunks)


def _chunk(step: Pass, dtype: np.dtype[Any], cuts: list[slice], chunks: Sequence[Any]) -> Any:
    """Join the rows of a window from their chunks, and take it through the pass."""
    parts = [
        unwrap_mask(chunk[blocks.along(step.axis, cut.start, cut.stop)], "x")
        for cut, chunk in zip(cuts, chunks, strict=False)
    ]
    window = InMemory(join(parts, step.axis), "x")
    return window.run(Job([step], result_shape(window.shape, [step]), dtype=dtype))


def _checked_chunk(chunk: Any, name: str, job: Job, block_info: Any = None) -> Any:
    InMemory(chunk, name).check(job, _origin(block_info))
    return chunk
