"""Arrays on disk, read a block at a time."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base import checks
from .._base.types import Array
from .._engine import blocks, passes
from .._engine.blocks import replace
from .._engine.passes import Pass
from .arrays import InMemory, destination, wrap
from .masks import is_netcdf, is_xarray, join, unwrap_mask
from .source import Job, Source

_BLOCK_SAMPLES = 1 << 18
_MIN_ROWS = 24  # along an axis with a halo, which is read once for each of its blocks
_STORED_CLASSES = [("h5py", "Dataset"), ("zarr", "Array"), ("h5netcdf", "Variable")]


class _Cut(NamedTuple):
    """A block's share of one axis."""

    outputs: slice
    rows: range  # the samples that they need; those beyond the ends are periodic
    part: Pass | None = None  # from those rows to those outputs, if the axis has a pass


def is_stored(x: Any) -> bool:
    """Tell whether `x` is an array that is read only when it is indexed."""
    if is_xarray(x):
        return bool(x.shape) and not _is_loaded(x)
    is_known = any(checks.is_instance(x, module, name) for module, name in _STORED_CLASSES)
    return (is_known or is_netcdf(x)) and bool(x.shape)


def _is_loaded(x: Any) -> bool:
    """xarray does not say, but only values in memory give the same memory when read twice."""
    if x.chunks is not None:
        return False
    variable = getattr(x, "variable", x)
    first = _first_sample(variable).data
    second = _first_sample(variable).data
    return not isinstance(first, np.ndarray) or np.may_share_memory(first, second)


def _first_sample(x: Any) -> Any:
    return x[(slice(1),) * x.ndim]


class Stored(Source):
    """Samples in a file. The result is a masked array only if something is masked."""

    def __init__(self, x: Any, name: str) -> None:
        self._x = x
        self.name = name
        self.shape = tuple(x.shape)
        # netCDF4 unpacks as it reads, to another dtype than it states.
        read = _first_sample(x) if is_netcdf(x) else x
        self.given_dtype = read.dtype
        self.dtype = checks.result_dtype(read, name)

    def run(self, job: Job, out: Any = None, others: Mapping[str, Array] | None = None) -> Any:
        dtype = job.result_dtype(self)
        result = destination(out, job.shape, dtype, others or {})
        if job.refuses_mask or job.refuses_non_finite:
            self._check(job)
        work = result.reshape(job.flat_shape or job.shape)
        if work.size == 0:
            return wrap(result, work, mask=None, fill=None, out=out)

        mask = None
        fill = None
        for cuts in self._blocks(job.passes):
            block = tuple(cut.outputs for cut in cuts)
            parts = [part for each in job.passes if (part := cuts[each.axis].part) is not None]
            samples = InMemory(self._read([cut.rows for cut in cuts]), self.name)
            hidden = passes.run(parts, samples.data, samples.mask, work[block], job.workers)
            if hidden is not None and hidden.any():
                if mask is None:
                    mask = np.zeros(work.shape, bool)
                mask[block] = hidden
                fill = samples.fill_value(dtype)
        return wrap(result, work, mask, fill, out)

    def _check(self, job: Job) -> None:
        """Read every sample, to refuse what the job cannot take before anything is written."""
        if 0 in self.shape:
            return
        for cuts in self._blocks([]):
            samples = InMemory(self._read([cut.rows for cut in cuts]), self.name)
            samples.check(job, origin=[cut.rows.start for cut in cuts])

    def _chunks(self) -> Sequence[int]:
        """Return the shape of what the library reads, or computes, all at once."""
        x = self._x
        if is_xarray(x):
            if x.chunks:  # Dask's, which might repeat its work for each block
                return self.shape
            stored = x.encoding.get("preferred_chunks", {})  # one size, or each chunk's
            return [int(np.max(stored.get(dim, 1), initial=1)) for dim in x.dims]
        chunks = getattr(x, "chunking" if is_netcdf(x) else "chunks", None)
        if callable(chunks):
            chunks = chunks()
        return chunks if isinstance(chunks, (tuple, list)) else [1] * len(self.shape)

    def _least_block(self, passes_by_axis: Mapping[int, Pass]) -> list[int]:
        """Return the shape of which each block is a multiple: whole chunks, and enough rows."""
        shape = []
        for axis, (n, chunk) in enumerate(zip(self.shape, self._chunks(), strict=True)):
            n_chunks = math.ceil(_MIN_ROWS / chunk) if axis in passes_by_axis else 1
            shape.append(max(min(n_chunks * chunk, n), 1))
        return shape

    def _blocks(self, job_passes: Sequence[Pass]) -> Iterator[tuple[_Cut, ...]]:
        """Yield each block, as its cut of each axis."""
        passes_by_axis = {each.axis: each for each in job_passes}
        least = self._least_block(passes_by_axis)
        counts = [math.ceil(n / size) for n, size in zip(self.shape, least, strict=True)]
        groups, _ = blocks.cut_axes(counts, max(_BLOCK_SAMPLES // math.prod(least), 1))
        cuts = []
        for axis, n in enumerate(self.shape):
            ends = [min(group.stop * least[axis], n) for group in groups[axis]]
            cuts.append(_cut_axis(passes_by_axis.get(axis), n, ends))
        return itertools.product(*cuts)

    def _read(self, rows: Sequence[range]) -> Array:
        for axis, (span, n) in enumerate(zip(rows, self.shape, strict=True)):
            if span.start < 0 or span.stop > n:
                spans = blocks.periodic_spans(span, n)
                return join([self._read(replace(rows, axis, each)) for each in spans], axis)
        return unwrap_mask(self._x[tuple(slice(span.start, span.stop) for span in rows)], self.name)


def _cut_axis(own_pass: Pass | None, n: int, ends: list[int]) -> list[_Cut]:
    """Cut an axis of `n` samples near those at `ends`."""
    size = n if own_pass is None else own_pass.size
    spans = itertools.pairwise(sorted({0, *(end * size // n for end in ends)}))
    if own_pass is None:
        return [_Cut(slice(start, stop), range(start, stop)) for start, stop in spans]
    cuts = [_Cut(slice(start, stop), *own_pass.part(start, stop)) for start, stop in spans]
    # Cuts that each need most of the axis, as unsorted positions do, are better read as one.
    n_rows_read = sum(len(cut.rows) for cut in cuts)
    if len(cuts) > 2 and n_rows_read > len(cuts) * n // 2 + n:
        return [_Cut(slice(0, size), *own_pass.part(0, size))]
    return cuts
