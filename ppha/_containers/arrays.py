"""Samples in memory, and the array that a result goes into."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._base import checks
from .._base.types import Array
from .._engine import passes
from .._engine.conversion import stays_finite
from .._engine.gaps import first_non_finite
from .._engine.memory import allocate
from .masks import fill_value, split_mask, write_mask
from .overlap import may_overlap, overlaps_itself
from .source import Job, Source


class InMemory(Source):
    """Samples as one plain array, and their mask if they have one."""

    data: Array
    mask: Array | None

    def __init__(self, x: Any, name: str) -> None:
        self.name = name
        self._given = x
        self.data, self.mask = (x, None) if type(x) is np.ndarray else split_mask(x, name)
        self.shape = self.data.shape
        self.given_dtype = self.data.dtype
        self.dtype = checks.result_dtype(self.data, name)

    def fill_value(self, dtype: np.dtype[Any]) -> Any:
        return fill_value(self._given, dtype)

    def taken(self, rows: Any, axis: int) -> "InMemory":
        """Return a copy of some rows, in C order and in the dtype of a result."""
        index = (slice(None),) * axis + (rows,)
        data = np.array(self.data[index], self.dtype, order="C")
        if self.mask is not None:
            mask = np.array(self.mask[index], order="C")
            data = np.ma.MaskedArray(data, mask, fill_value=self.fill_value(self.dtype))
        return InMemory(data, self.name)

    def run(self, job: Job, out: Any = None, others: Mapping[str, Array] | None = None) -> Any:
        dtype = job.result_dtype(self)
        result = destination(out, job.shape, dtype, {self.name: self.data, **(others or {})})
        if self.mask is not None and may_overlap(np.asarray(np.ma.getmask(out)), self.mask):
            raise ValueError(f"out must not overlap {self.name}; they share their mask")
        if job.refuses_mask or job.refuses_non_finite:
            self.check(job)
        work = result if job.flat_shape is None else result.reshape(job.flat_shape)
        mask = passes.run(job.passes, self.data, self.mask, work, job.workers)
        if work is result and mask is None and out is None:
            return result
        return wrap(result, work, mask, self.fill_value(dtype), out)

    def check(self, job: Job, origin: Sequence[int] | None = None) -> None:
        """Refuse what the job cannot take. The samples start at `origin` in the caller's array."""
        if job.refuses_mask and self.mask is not None and self.mask.any():
            raise ValueError(job.refuses_mask)
        if job.refuses_non_finite:
            self.require_finite(origin, dtype=job.result_dtype(self))

    def require_finite(
        self, origin: Sequence[int] | None, unless: Array | None = None, dtype: Any = None
    ) -> None:
        """Refuse a sample that cannot become a finite `dtype`, if no mask or `unless` hides it."""
        if self.mask is not None:
            unless = self.mask if unless is None else self.mask | unless
        if dtype is not None and dtype.kind in "iu":
            index = first_non_finite(self.data, unless, stays_finite)
            rule = f"finite and far from overflow, or masked, for dtype={dtype}"
        else:
            index = first_non_finite(self.data, unless, np.isfinite)
            rule = "finite with nan_policy='raise'"
        if index is not None:
            place = as_written(np.add(index, origin or 0))
            raise ValueError(f"{self.name} must be {rule}; got {self.data[index]} at index {place}")


def as_written(index: Array) -> int | tuple[int, ...]:
    """Return an index as the caller would write it: 3, or (3, 0)."""
    return int(index[0]) if len(index) == 1 else tuple(index.tolist())


def destination(
    out: Any, shape: tuple[int, ...], dtype: np.dtype[Any], inputs: Mapping[str, Array]
) -> Array:
    """Return `out`, checked, as a plain array; or a new array if there is none."""
    if out is None:
        return allocate(shape, dtype)
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a numpy array; got {type(out).__name__}")
    if out.shape != shape:
        raise ValueError(f"out must have the result's shape {shape}; got {out.shape}")
    if out.dtype != dtype:
        raise TypeError(f"out must have the result's dtype {dtype}; got {out.dtype}")
    if not out.flags.writeable:
        raise ValueError("out must be writeable; got a read-only array")
    plain = np.asarray(out)
    if overlaps_itself(plain):
        raise ValueError("out must not overlap itself, as a broadcast or a sliding window does")
    for name, data in inputs.items():
        if may_overlap(plain, data):
            raise ValueError(f"out must not overlap {name}")
    return plain


def wrap(result: Array, work: Array, mask: Array | None, fill: Any, out: Any) -> Any:
    """Return what the caller gets: `out` if it can hold the mask, or else a masked view.

    `work` is the result as the passes made it: a view, or a copy if the layout forbade one.
    """
    if not np.may_share_memory(work, result):
        result[...] = work.reshape(result.shape)
    if mask is not None:
        mask = mask.reshape(result.shape)
    if out is not None:
        holds_mask = write_mask(out, mask)
        if holds_mask or mask is None:
            return out
    return result if mask is None else np.ma.MaskedArray(result, mask, fill_value=fill)
