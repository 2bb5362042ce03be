"""Take a Dask array through passes lazily: each chunk of the result reads a window of rows."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np
from dask.utils import parse_bytes

from .. import _checks
from .._engine import blocks
from .._engine.blocks import replace
from .._engine.conversion import working_dtype
from .._engine.passes import Pass, result_shape
from .._types import Array
from .arrays import InMemory
from .masks import join, unwrap_mask
from .source import Job, Source

_MAX_CHUNKS = 10**6  # along one axis; merely listing more would seem to hang


class Lazy(Source):
    def __init__(self, x: Any, name: str) -> None:
        _require_usable(x, name)
        self._x, self.name = x, name
        self.shape, self.dtype = x.shape, _checks.result_dtype(x, name)

    def run(self, job: Job, out: Any = None, others: Mapping[str, Array] | None = None) -> Any:
        _refuse_out(out)
        x, meta = self._x, da.utils.meta_from_array(self._x, dtype=job.result_dtype(self))
        if job.refuses_mask or job.refuses_non_finite:
            check = partial(_checked_chunk, name=self.name, job=job._replace(passes=()))
            x = x.map_blocks(check, meta=da.utils.meta_from_array(x))
        if math.prod(job.shape) == 0:
            return da.empty_like(meta, shape=job.shape, chunks=-1)
        for each in job.passes:
            dtype = meta.dtype if each is job.passes[-1] else working_dtype(x.dtype, meta.dtype)
            x = _apply(each, x, meta.astype(dtype))
        return x if job.made is None else _evenly_chunked(x.reshape(job.shape))


def at_positions(
    interp: Callable[..., Any], x: Any, xp: Any, fp: Any, axis: int, must_be_finite: bool, out: Any
) -> Any:
    """Call `interp` on each chunk of the lazy positions `x`, with all of `fp` along the axis."""
    _refuse_out(out)
    _require_usable(x, "x")
    xp = xp.compute() if isinstance(xp, da.Array) else copy.deepcopy(xp)
    if not isinstance(fp, da.Array):
        fp = da.from_array(unwrap_mask(fp, "fp").copy(), chunks=-1, asarray=False)
    meta = interp(np.empty(0, x.dtype), xp, fp)  # refuses bad arguments now
    fp = Lazy(fp, "fp").run(Job((), fp.shape, refuses_non_finite=must_be_finite))
    x_dims, fp_dims = tuple(range(fp.ndim, fp.ndim + x.ndim)), tuple(range(fp.ndim))
    dims = fp_dims[:axis] + x_dims + fp_dims[axis + 1 :]
    return da.blockwise(
        interp,
        dims,
        *(
            x,
            x_dims,
            dask.delayed(xp, pure=True, traverse=False),
            None,
            fp.rechunk({axis: -1}),
            fp_dims,
        ),
        concatenate=True,
        meta=da.utils.meta_from_array(meta, len(dims)),
    )


def along_own_positions(
    interp: Callable[..., Any], x: Array, xp: Any, fp: Any, axis: int, out: Any
) -> Any:
    """Call `interp` on whole lines of `xp` and `fp`, which have one shape, and where they start."""
    _refuse_out(out)
    chunks = replace((fp if isinstance(fp, da.Array) else xp).chunksize, axis, -1)
    for name, each in (("xp", xp), ("fp", fp)):
        if isinstance(each, da.Array):
            _require_usable(each, name)
    xp, fp = (
        each.rechunk(chunks)
        if isinstance(each, da.Array)
        else da.from_array(unwrap_mask(each, "fp").copy(), chunks, asarray=False)
        for each in (xp, fp)
    )
    ones = (1,) * fp.ndim  # one sample, so that bad arguments are refused now
    meta = interp(x.reshape(-1)[:1], np.zeros(ones, xp.dtype), np.zeros_like(fp._meta, shape=ones))
    result = da.map_blocks(
        partial(_own_chunk, partial(interp, x.reshape(-1).copy())),
        *(xp, fp),
        chunks=replace(fp.chunks, axis, (x.size,)),
        meta=da.utils.meta_from_array(meta),
    )
    return _evenly_chunked(result.reshape(fp.shape[:axis] + x.shape + fp.shape[axis + 1 :]))


def _own_chunk(interp: Callable[..., Any], xp: Any, fp: Any, block_info: Any = None) -> Any:
    return interp(xp, fp, origin=_origin(block_info))


def _origin(block_info: Any) -> list[int]:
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


def _apply(step: Pass, x: Any, meta: Array) -> Any:
    """Return the pass's result, in chunks of one size and a remainder, as Zarr needs."""
    axis, n = step.axis, x.shape[step.axis]
    row_bytes = math.prod(replace(x.chunksize, axis, 1)) * meta.itemsize
    most = max(parse_bytes(dask.config.get("array.chunk-size")) // row_bytes, 1)
    size = -(-step.size * x.chunksize[axis] // n)
    while size > most:
        size = -(-size // 2)
    if step.size > size * max(_MAX_CHUNKS, x.numblocks[axis] + 1):
        raise ValueError(
            f"{step.cause} is too large: a size of {step.size} samples along axis {axis} "
            f"needs more than {_MAX_CHUNKS} chunks of Dask's array.chunk-size"
        )
    parts = [step.part(start, min(start + size, step.size)) for start in range(0, step.size, size)]

    # Input chunks at least half as long as a window, so that a task reads few of them.
    length = min(max(x.chunksize[axis], max(len(rows) for rows, _ in parts) // 2), n)
    x = x.rechunk(replace(x.chunksize, axis, length))
    reads = [_reads(rows, n, length) for rows, _ in parts]
    tasks = np.empty(len(parts), object)
    for i, (_, part) in enumerate(parts):
        tasks[i] = partial(_chunk, part, meta.dtype, [cut for _, cut in reads[i]])

    dims = tuple(range(x.ndim))
    arguments = [da.from_array(tasks, chunks=1), (axis,)]  # each task carries only its own part
    for k in range(max(map(len, reads))):
        sources = [each[min(k, len(each) - 1)][0] for each in reads]
        arguments += [x.blocks[(slice(None),) * axis + (sources,)], dims]
    sizes = tuple(part.size for _, part in parts)
    return da.blockwise(
        _run_task,
        dims,
        *arguments,
        adjust_chunks={axis: sizes},
        align_arrays=False,
        meta=meta,
        token="ppha",
    )


def _reads(rows: range, n: int, length: int) -> list[tuple[int, slice]]:
    """List the chunks that hold the rows, each with the slice of it that does."""
    return [
        (i, slice(max(span.start - i * length, 0), span.stop - i * length))
        for span in blocks.periodic_spans(rows, n)
        for i in range(span.start // length, (span.stop - 1) // length + 1)
    ]


def _run_task(task: Array, *chunks: Any) -> Any:
    return task[0](chunks)


def _chunk(step: Pass, dtype: np.dtype[Any], cuts: list[slice], chunks: Sequence[Any]) -> Any:
    pieces = [
        unwrap_mask(chunk[blocks.along(step.axis, cut.start, cut.stop)], "x")
        for cut, chunk in zip(cuts, chunks, strict=False)
    ]
    window = InMemory(join(pieces, step.axis), "x")
    return window.run(Job([step], result_shape(window.shape, [step]), dtype=dtype))


def _checked_chunk(chunk: Any, name: str, job: Job, block_info: Any = None) -> Any:
    InMemory(chunk, name).check(job, _origin(block_info))
    return chunk
