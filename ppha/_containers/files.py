"""Arrays on disk, read a block at a time."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .. import _checks
from .._engine import blocks, passes
from .._engine.blocks import replace
from .._engine.passes import Pass
from .._types import Array
from .arrays import InMemory, destination, wrap
from .masks import is_netcdf, is_xarray, join, unwrap_mask
from .source import Job, Source

_BLOCK_SAMPLES = 1 << 18
_MIN_ROWS = 24  # along an axis with a halo, which is read once for each of its blocks
_KINDS = ("h5py", "Dataset"), ("zarr", "Array"), ("h5netcdf", "Variable")


def is_stored(x: Any) -> bool:
    if is_xarray(x):
        return bool(x.shape) and not _is_loaded(x)
    return (is_netcdf(x) or any(_checks.is_instance(x, *kind) for kind in _KINDS)) and bool(x.shape)


def _is_loaded(x: Any) -> bool:
    """xarray does not say, but only values in memory give the same memory when read twice."""
    if x.chunks is not None:
        return False
    variable, corner = getattr(x, "variable", x), (slice(1),) * x.ndim
    first, second = variable[corner].data, variable[corner].data
    return not isinstance(first, np.ndarray) or np.may_share_memory(first, second)


class Stored(Source):
    """The result is a masked array only if something is masked."""

    def __init__(self, x: Any, name: str) -> None:
        self._x, self.name, self.shape = x, name, tuple(x.shape)
        # netCDF4 unpacks as it reads, to another dtype than it states.
        self.dtype = _checks.result_dtype(x[(slice(1),) * x.ndim] if is_netcdf(x) else x, name)

    def run(self, job: Job, out: Any = None, others: Mapping[str, Array] | None = None) -> Any:
        dtype = job.result_dtype(self)
        result = destination(out, job.shape, dtype, others or {})
        if (job.refuses_mask or job.refuses_non_finite) and all(self.shape):
            for block, rows, _ in self._plan([]):
                InMemory(self._read(rows), self.name).check(job, [cut.start for cut in block])

        work, mask, fill = result.reshape(job.made or job.shape), None, None
        for block, rows, parts in self._plan(job.passes) if work.size else ():
            piece = InMemory(self._read(rows), self.name)
            hidden = passes.run(parts, piece.data, piece.mask, work[block], job.workers)
            if hidden is not None and hidden.any():
                mask = np.zeros(work.shape, bool) if mask is None else mask
                mask[block], fill = hidden, piece.fill_value(dtype)
        return wrap(result, work, mask, fill, out)

    def _chunks(self) -> Sequence[int]:
        """Return the shape of what is read, or computed, in one piece."""
        x = self._x
        if is_xarray(x):
            stored = x.encoding.get("preferred_chunks", {})  # one size, or each chunk's
            sizes = [int(np.max(stored.get(dim, 1), initial=1)) for dim in x.dims]
            return self.shape if x.chunks else sizes
        chunks = getattr(x, "chunking" if is_netcdf(x) else "chunks", None)
        chunks = chunks() if callable(chunks) else chunks
        return chunks if isinstance(chunks, (tuple, list)) else [1] * len(self.shape)

    def _plan(
        self, steps: Sequence[Pass]
    ) -> Iterable[tuple[blocks.Block, list[range], list[Pass]]]:
        """Yield each block of the result, the rows that it reads, and its passes."""
        by_axis = {step.axis: step for step in steps}
        units = [  # a block is made of these
            max(min(n, chunk * (-(-_MIN_ROWS // chunk) if axis in by_axis else 1)), 1)
            for axis, (n, chunk) in enumerate(zip(self.shape, self._chunks(), strict=True))
        ]
        counts = [-(-n // unit) for n, unit in zip(self.shape, units, strict=True)]
        cuts, _ = blocks.cut_axes(counts, max(_BLOCK_SAMPLES // math.prod(units), 1))
        choices = [
            _parts(by_axis.get(axis), n, [min(cut.stop * unit, n) for cut in cuts[axis]])
            for axis, (n, unit) in enumerate(zip(self.shape, units, strict=True))
        ]
        for choice in itertools.product(*choices):
            block, rows, parts = zip(*choice, strict=True)
            yield block, list(rows), [parts[step.axis] for step in steps]

    def _read(self, rows: Sequence[range]) -> Array:
        for axis, (span, n) in enumerate(zip(rows, self.shape, strict=True)):
            if span.start < 0 or span.stop > n:
                spans = blocks.periodic_spans(span, n)
                return join([self._read(replace(rows, axis, each)) for each in spans], axis)
        return unwrap_mask(self._x[tuple(slice(span.start, span.stop) for span in rows)], self.name)


def _parts(step: Pass | None, n: int, ends: list[int]) -> list[tuple[slice, range, Any]]:
    """Cut an axis near `ends`, and return each cut's outputs, rows and part of the pass."""
    size = n if step is None else step.size
    spans = itertools.pairwise(sorted({0, *(end * size // n for end in ends)}))
    if step is None:
        return [(slice(*span), range(*span), None) for span in spans]
    parts = [(slice(*span), *step.part(*span)) for span in spans]
    # Parts that each need most of the axis, as unsorted positions do, are better read as one.
    if len(parts) > 2 and sum(len(rows) for _, rows, _ in parts) > len(parts) * n // 2 + n:
        return [(slice(0, size), *step.part(0, size))]
    return parts
