"""Samples in memory, and the array that a result goes into."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .. import _checks
from .._engine import passes
from .._engine.conversion import stays_finite
from .._engine.gaps import first_non_finite
from .._engine.memory import allocate
from .._engine.positions import FLOAT
from .._types import Array
from .masks import fill_value, split_mask, write_mask
from .overlap import may_overlap, overlaps_itself
from .source import Job, Source


class InMemory(Source):
    data: Array
    mask: Array | None

    def __init__(self, x: Any, name: str) -> None:
        self.name, self._given = name, x
        self.data, self.mask = (x, None) if type(x) is np.ndarray else split_mask(x, name)
        self.shape, self.dtype = self.data.shape, _checks.result_dtype(self.data, name)

    def fill_value(self, dtype: np.dtype[Any]) -> Any:
        return fill_value(self._given, dtype)

    def run(self, job: Job, out: Any = None, others: Mapping[str, Array] | None = None) -> Any:
        dtype = job.result_dtype(self)
        result = destination(out, job.shape, dtype, {self.name: self.data, **(others or {})})
        if self.mask is not None and may_overlap(np.asarray(np.ma.getmask(out)), self.mask):
            raise ValueError(f"out must not overlap {self.name}; they share their mask")
        if job.refuses_mask or job.refuses_non_finite:
            self.check(job)
        work = result if job.made is None else result.reshape(job.made)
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
        self, origin: Sequence[int] | None, unless: Array | None = None, dtype: Any = FLOAT
    ) -> None:
        if self.mask is not None:
            unless = self.mask if unless is None else self.mask | unless
        is_finite: Any
        is_finite, cause = np.isfinite, " with nan_policy='raise'"
        if dtype.kind in "iu":
            is_finite, cause = stays_finite, f" and far from overflow, or masked, for dtype={dtype}"
        if (index := first_non_finite(self.data, unless, is_finite)) is not None:
            place = np.add(index, origin or 0).tolist()
            raise ValueError(
                f"{self.name} must be finite{cause}; got {self.data[index]} "
                f"at index {place[0] if len(place) == 1 else tuple(place)}"
            )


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
    mask = None if mask is None else mask.reshape(result.shape)
    if out is not None and (write_mask(out, mask) or mask is None):
        return out
    return result if mask is None else np.ma.MaskedArray(result, mask, fill_value=fill)
