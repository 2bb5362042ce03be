"""Arrays on disk, read a block at a time."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .. import _checks
from .._engine import blocks, passes
from .._engine.blocks import replace
from .._engine.memory import allocate
from .._engine.passes import Pass
from .._types import Array
from .arrays import InMemory, checked_out, wrap
from .masks import join, unwrap_mask
from .source import Job, Source

_BLOCK_SAMPLES = 1 << 18
_KINDS = [
    ("h5py", "Dataset"),
    ("zarr", "Array"),
    ("netCDF4", "Variable"),
    ("h5netcdf", "Variable"),
    ("xarray", "DataArray"),
    ("xarray", "Variable"),
]


def is_stored(x: Any) -> bool:
    return any(_checks.is_instance(x, *kind) for kind in _KINDS) and bool(x.shape)


class Stored(Source):
    """The result is a masked array only if something is masked."""

    def __init__(self, x: Any, name: str) -> None:
        self._x, self.name, self.shape = x, name, tuple(x.shape)
        # netCDF4 unpacks as it reads, to another dtype than it states.
        unpacks = _checks.is_instance(x, "netCDF4", "Variable")
        self.dtype = _checks.result_dtype(x[(slice(1),) * x.ndim] if unpacks else x, name)

    def run(self, job: Job, out: Any = None, others: Mapping[str, Array] | None = None) -> Any:
        if out is None:
            result = allocate(job.shape, self.dtype)
        else:
            inputs = {self.name: self._held_array(), **(others or {})}
            result = checked_out(out, job.shape, self.dtype, inputs)
        if job.refuses_mask or job.refuses_non_finite:
            for block in blocks.in_order(self.shape, self._block_size()):
                rows = [range(cut.start, cut.stop) for cut in block]
                InMemory(self._read(rows), self.name).check(job, [cut.start for cut in block])

        work, mask, fill = result.reshape(job.made or job.shape), None, None
        for block, rows, parts in self._plan(job.passes) if work.size else ():
            piece = InMemory(self._read(rows), self.name)
            hidden = piece.mask if piece.mask is not None and piece.mask.any() else None
            hidden = passes.run(parts, piece.data, hidden, work[block], job.workers)
            if hidden is not None:
                mask = np.zeros(work.shape, bool) if mask is None else mask
                mask[block], fill = hidden, piece.fill_value
        return wrap(result, work, mask, fill, out)

    def _held_array(self) -> Any:
        """Return the array inside an xarray object, unless it is still in its file."""
        encoding = getattr(self._x, "encoding", None)
        return None if encoding is None or "source" in encoding else self._x.data

    def _block_size(self) -> int:
        """Samples in a block: at least a stored chunk's worth, for a chunk is read whole."""
        chunks = self._chunks()
        return math.prod(self.shape) if chunks is None else max(_BLOCK_SAMPLES, math.prod(chunks))

    def _chunks(self) -> Sequence[int] | None:
        """Return the shape of a stored chunk, or None if each read would compute it again."""
        chunking = getattr(self._x, "chunking", None)
        chunks = chunking() if callable(chunking) else getattr(self._x, "chunks", None)
        if not isinstance(chunks, (tuple, list)):
            return [1] * len(self.shape)
        return None if isinstance(chunks[0], tuple) else chunks

    def _plan(
        self, steps: Sequence[Pass]
    ) -> Iterable[tuple[blocks.Block, list[range], list[Pass]]]:
        """Yield each block of the result, the rows that it reads, and its passes."""
        chunks = self._chunks() or self.shape
        counts = [-(-n // chunk) for n, chunk in zip(self.shape, chunks, strict=True)]
        cuts, _ = blocks.cut_axes(counts, max(self._block_size() // math.prod(chunks), 1))
        by_axis = {step.axis: step for step in steps}
        choices = [
            _parts(by_axis.get(axis), n, [min(cut.stop * chunk, n) for cut in cuts[axis]])
            for axis, (n, chunk) in enumerate(zip(self.shape, chunks, strict=True))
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
