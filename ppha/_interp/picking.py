"""The pass of `resize(method="nearest")`, which copies samples in their own dtype."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from .._engine import blocks, threads
from .._engine.blocks import Block, replace
from .._engine.conversion import convert
from .._engine.gaps import find_missing
from .interpolation import Interpolation

_MAX_OUTPUTS = 1 << 18  # of a block, each of which may need its row's number
_MAX_AT_ONCE = 1 << 22  # outputs of a slab that is not cut into blocks
_MOST_SEARCHES = 8  # blocks along a line, if each must look at all of it for samples


class Picks(NamedTuple):
    """Which of `n_samples` samples each of `size` outputs takes."""

    n_samples: int
    size: int
    align: str

    def rows(self, outputs: range) -> Array:
        """Return the nearest samples, by `ndimage.zoom`'s arithmetic, so that ties fall alike."""
        places = np.arange(outputs.start, outputs.stop, dtype=np.float64)
        if self.align == "centers":
            places = (places + 0.5) * (self.n_samples / self.size) - 0.5
        else:
            places *= (self.n_samples - 1) / max(self.size - 1, 1)
        return np.minimum((places + 0.5).astype(np.intp), self.n_samples - 1)


class Picking(NamedTuple):
    """The pass to some of the `outputs`, from the samples that start at row `origin`.

    `nearest` is the same pass in floats. It has the options, and finds the way round gaps.
    """

    nearest: Interpolation
    picks: Picks
    outputs: range
    origin: int = 0

    @property
    def axis(self) -> int:
        return self.nearest.axis

    @property
    def size(self) -> int:
        return len(self.outputs)

    @property
    def cause(self) -> str:
        return self.nearest.cause

    @property
    def copies(self) -> bool:
        return True

    @property
    def reaches_any_distance(self) -> bool:
        return self.nearest.reaches_any_distance

    def part(self, start: int, stop: int) -> tuple[range, "Picking"]:
        part = self._replace(outputs=self.outputs[start:stop])
        if self.reaches_any_distance:
            rows, nearest = self.nearest.part(start, stop)
            return rows, part._replace(nearest=nearest)
        (first,), (last,) = self.picks.rows(part.outputs[:1]), self.picks.rows(part.outputs[-1:])
        return range(first - self.origin, last + 1 - self.origin), part._replace(origin=int(first))

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        out_mask = None if mask is None else np.empty(out.shape, bool)

        def work(block: Block) -> None:
            lines = replace(block, self.axis, slice(None))
            rows, part = self.part(block[self.axis].start, block[self.axis].stop)
            window = blocks.along(self.axis, rows.start, rows.stop)
            hidden = None if mask is None else mask[lines][window]
            values, hidden = part._picked(x[lines][window], hidden)
            _store(values, hidden, out[block])
            if out_mask is not None:
                out_mask[block] = hidden

        most = _MAX_OUTPUTS
        if self.reaches_any_distance:
            most = max(most, out.size // math.prod(out.shape[: self.axis]) // _MOST_SEARCHES)
        jobs = blocks.in_order(out.shape, most)
        threads.run(work, jobs, self.nearest.options.workers, out.size)
        return out_mask

    def apply_with(self, later: Sequence[Any], x: Array, out: Array) -> bool:
        """Take all the passes in the order that copies least. Tell whether that was allowed."""
        if self.nearest.options.may_have_gaps(None) or out.size > _MAX_AT_ONCE:
            return False
        passes = sorted([self, *later], key=lambda each: each.axis)
        # Whole rows are the quickest to copy, so the outer axes shrink first and grow last.
        shrinking = [each for each in passes if each.size < x.shape[each.axis]]
        growing = [each for each in passes if each.size >= x.shape[each.axis]]
        *earlier, last = shrinking + growing[::-1]
        for each in earlier:
            x = each._taken(x)
        if x.dtype == out.dtype and out.flags.c_contiguous:
            x.take(last._rows(), last.axis, out, mode="clip")
        else:
            _store(last._taken(x), None, out)
        return True

    def _rows(self) -> Array:
        return self.picks.rows(self.outputs) - self.origin

    def _taken(self, x: Array) -> Array:
        if x.flags.c_contiguous:  # or else `take` would copy all of it first
            return x.take(self._rows(), self.axis, mode="clip")
        return x[(slice(None),) * self.axis + (self._rows(),)]

    def _picked(self, x: Array, mask: Array | None) -> tuple[Array, Array | None]:
        """Return the outputs, and their mask if `x` has one."""
        values, hidden = self._taken(x), None if mask is None else self._taken(mask)
        if not self.nearest.options.may_have_gaps(None):
            return values, hidden
        missing = find_missing(values, hidden, non_finite_too=True)
        if self.reaches_any_distance and missing.any():
            rows = self._rows_around(find_missing(x, mask, non_finite_too=True))
            is_found = missing & (rows >= 0)
            np.copyto(values, np.take_along_axis(x, rows, self.axis), where=is_found)
            missing &= ~is_found
        if values.dtype.kind in "fc":
            values[missing] = np.nan
        return values, None if mask is None else missing

    def _rows_around(self, missing: Array) -> Array:
        """Return the nearest row that is not missing in each line, or -1 if it has none."""
        numbers = np.arange(missing.shape[self.axis])
        numbers = numbers.reshape(replace([1] * missing.ndim, self.axis, -1))
        rows = np.empty(replace(missing.shape, self.axis, self.size))
        self.nearest.apply(np.where(missing, np.nan, numbers), None, rows)
        return np.nan_to_num(rows, nan=-1).astype(np.intp)


def _store(values: Array, mask: Array | None, out: Array) -> None:
    """Fill `out`, rounding and clipping to an integer type. No integer passes through a float."""
    if out.dtype.kind not in "iu" or np.can_cast(values.dtype, out.dtype):
        out[...] = values
    elif values.dtype.kind == "f":
        convert(values.astype(np.float64), mask, out)
    else:
        given, asked = np.iinfo(values.dtype), np.iinfo(out.dtype)
        limits = np.array([max(given.min, asked.min), min(given.max, asked.max)], values.dtype)
        out[...] = values.clip(*limits)
