"""Evaluate the cubic along one axis, block by block."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from .. import _kernel
from .._types import Array
from . import blocks, threads
from .blocks import Block, along, replace
from .gaps import find_missing
from .positions import Positions, bounds

# The cubic between two samples depends on this many samples at or beyond each of them.
REACH = 4
_NO_GAPS, _SPLIT, _OMIT = range(3)  # as in _kernel/cubic/entry.pxi
_MAX_POSITIONS = 1 << 17  # of a block, if converting them makes a copy


class Options(NamedTuple):
    monotone: bool = False
    nan_policy: str = "propagate"
    max_gap: float = math.inf
    left: complex | None = None
    right: complex | None = None
    workers: int = 1
    masks_result: bool = False  # even if the samples have no mask


class Interpolation(NamedTuple):
    """The pass from samples at the `known` positions, which increase, to the `wanted` ones.

    `order` picks the row for each known position, unless they are the rows as they come.
    """

    axis: int
    wanted: Positions
    known: Positions
    options: Options
    order: range | Array | None = None

    @property
    def size(self) -> int:
        return len(self.wanted.given)

    @property
    def cause(self) -> str:
        return "the number of positions"

    def part(self, start: int, stop: int) -> tuple[range, "Interpolation"]:
        part, order = self._replace(wanted=self.wanted[start:stop]), self.order
        if isinstance(order, np.ndarray):  # periodic
            return range(order.max() + 1), part
        rows = range(len(self.known.given))
        if self.options.nan_policy != "omit":  # which may have to reach any distance
            rows = self._rows(part.wanted.plain())
        part = part._replace(known=self.known[rows.start : rows.stop])
        if order is None:
            return rows, part
        return order[rows.start : rows.stop][::-1], part._replace(order=range(len(rows))[::-1])

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        axis, options, hidden = self.axis, self.options, mask
        if self.order is not None:
            picked = slice(None, None, -1) if type(self.order) is range else self.order
            index = (slice(None),) * axis + (picked,)
            x, hidden = x[index], None if mask is None else mask[index]
        if hidden is not None and not hidden.any():
            hidden = None
        if out.size <= blocks.ONE_BLOCK >= x.size:
            _evaluate(self.wanted.plain(), self.known.plain(), x, hidden, out, axis, options)
        else:
            self._fill(x, hidden, out)
        return np.isnan(out) if mask is not None or options.masks_result else None

    def _rows(self, wanted: Array) -> range:
        low, high = map(self.known.count_up_to, bounds(wanted))
        n = len(self.known.given)
        return range(max(min(low, high) - REACH, 0), min(high + REACH, n))

    def _fill(self, x: Array, mask: Array | None, out: Array) -> None:
        x, mask, out, axis = blocks.in_memory_order(x, mask, out, self.axis)
        step = self._replace(axis=axis)

        def work(block: Block) -> None:
            lines = replace(block, axis, slice(None))
            hidden = None if mask is None else mask[lines]
            wanted = self.wanted[block[axis]].plain()
            step._fill_block(wanted, x[lines], hidden, out[block])

        n, probes = x.shape[axis], self.wanted[:: self.size // 64 + 1].plain()
        if step._reads_in_place(x, mask, out) or _is_sorted(probes):
            ratio, is_direct = max(self.size / n, 1), blocks.is_direct(out)
            jobs = blocks.for_pass(out.shape, axis, ratio, is_direct, _MAX_POSITIONS)
        else:  # each block converts whole lines, so it needs enough positions to pay for that
            most_lines = max(blocks.MAX_OUTPUTS // max(n, self.size), 1)
            cuts, _ = blocks.cut_axes(replace(out.shape, axis, 1), most_lines)
            cuts[axis] = blocks.cut(self.size, max(_MAX_POSITIONS, n // 8))
            jobs = itertools.product(*cuts)
        threads.run(work, jobs, self.options.workers, out.size)

    def _reads_in_place(self, x: Array, mask: Array | None, out: Array) -> bool:
        is_native = (
            x.dtype == out.dtype and x.flags.aligned and (x.ndim < 3 or x.flags.c_contiguous)
        )
        return is_native and self.known.ready is not None and not _may_have_gaps(mask, self.options)

    def _fill_block(self, wanted: Array, x: Array, mask: Array | None, out: Array) -> None:
        """Give the kernel all the samples if it can read them as they are, or else a window."""
        axis, options, known = self.axis, self.options, self.known
        if self._reads_in_place(x, mask, out):
            _evaluate(wanted, known.plain(), x, mask, out, axis, options)
            return

        rows = self._rows(wanted)
        n_lines = out.size // len(wanted)
        too_many = len(rows) * n_lines > blocks.MAX_INPUTS and len(rows) > 4 * REACH
        if too_many and len(wanted) > 1 and _is_sorted(wanted):
            for half in blocks.cut(len(wanted), (len(wanted) + 1) // 2):
                self._fill_block(wanted[half], x, mask, out[along(axis, half.start, half.stop)])
            return
        if options.nan_policy == "omit":
            rows = _widened(rows, x, mask, axis)
        window = along(axis, rows.start, rows.stop)
        hidden = None if mask is None else mask[window]
        _evaluate(wanted, known[window[-1]].plain(), x[window], hidden, out, axis, options)


def _may_have_gaps(mask: Array | None, options: Options) -> bool:
    return mask is not None or options.nan_policy in ("split", "omit")


def _is_sorted(positions: Array) -> bool:
    return not (positions[1:] < positions[:-1]).any() or not (positions[1:] > positions[:-1]).any()


def _widened(rows: range, x: Array, mask: Array | None, axis: int) -> range:
    """Move both ends of a window outwards, until every line has its REACH of samples there."""

    def has_enough(start: int, stop: int) -> bool:
        margin = along(axis, start, stop)
        missing = find_missing(x[margin], None if mask is None else mask[margin], True)
        return bool((~missing).sum(axis).min() >= REACH)

    n, before, after = x.shape[axis], 0, 0
    while rows.start > before and not has_enough(rows.start - before, rows.start + REACH):
        before = 2 * before + REACH
    while rows.stop + after < n and not has_enough(rows.stop - REACH, rows.stop + after):
        after = 2 * after + REACH
    return range(max(rows.start - before, 0), min(rows.stop + after, n))


def _evaluate(
    wanted: Array,
    known: Array,
    x: Array,
    mask: Array | None,
    out: Array,
    axis: int,
    options: Options,
) -> None:
    monotone, nan_policy, max_gap, left, right, _, _ = options
    gaps, is_complex = _NO_GAPS, out.dtype.kind == "c"
    if _may_have_gaps(mask, options):
        missing = find_missing(x, mask, nan_policy in ("split", "omit"))
        if missing.any():
            gaps, x = _OMIT if nan_policy == "omit" else _SPLIT, x.astype(out.dtype)
            for values in (x.real, x.imag) if is_complex else (x,):
                values[np.isinf(values)] = np.nan  # the kernel takes infinity for missing
                values[missing] = np.inf

    interpolate = _kernel.active.interpolate
    if not is_complex:
        interpolate(wanted, known, x, out, axis, left, right, max_gap, monotone, gaps)  # type: ignore[arg-type]
        return
    for part in (np.real, np.imag):
        low, high = (None if end is None else float(part(end)) for end in (left, right))
        interpolate(wanted, known, part(x), part(out), axis, low, high, max_gap, monotone, gaps)
