"""Evaluate the cubic along one axis, block by block."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _kernel
from .._types import Array
from . import blocks, threads
from .blocks import Block, along, replace
from .gaps import find_missing
from .positions import ANY_GAP, FLOAT, Positions, bounds

# The cubic between two samples depends on this many samples at or beyond each of them.
REACH = 4
_MAX_POSITIONS = 1 << 17  # of a block, if converting them makes a copy
_MAX_LOOKUPS = 1 << 22  # of a block, if they are in no order


class CubicOptions(NamedTuple):
    monotone: bool = False
    nan_policy: str = "propagate"
    max_gap: tuple[float, float] = ANY_GAP
    left: complex | None = None
    right: complex | None = None
    extrapolate: bool = False
    workers: int = 1
    masks_result: bool = False  # even if the samples have no mask
    holds_cells: bool = False  # a sample beside a gap keeps its value up to halfway there


class Interpolation(NamedTuple):
    """The pass from samples at the `known` positions, which increase, to the `wanted` ones.

    `order` picks the row for each known position, unless they are the rows as they come.
    """

    axis: int
    wanted: Positions
    known: Positions
    options: CubicOptions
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
        if _is_sorted(probes):
            ratio, is_direct = max(self.size / n, 1), blocks.is_direct(out)
            jobs = blocks.for_pass(out.shape, axis, ratio, is_direct, _MAX_POSITIONS)
        else:
            jobs = _whole_lines(out.shape, axis, n, blocks.MAX_OUTPUTS)
        threads.run(work, jobs, self.options.workers, out.size)

    def _reads_in_place(self, x: Array, mask: Array | None, out: Array) -> bool:
        is_native = (
            x.dtype == out.dtype and x.flags.aligned and (x.ndim < 3 or x.flags.c_contiguous)
        )
        return is_native and self.known.ready is not None and not _may_have_gaps(mask, self.options)

    def _fill_block(self, wanted: Array, x: Array, mask: Array | None, out: Array) -> None:
        """Give the kernel all the samples if it can read them as they are, or else a window.

        Falling positions get a window too, for the kernel makes a table of all that it is given.
        """
        axis, options, known = self.axis, self.options, self.known
        if self._reads_in_place(x, mask, out) and not wanted[0] > wanted[-1]:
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


class LineInterpolation(NamedTuple):
    """The same, where `known` has the shape of the samples. It is never cut along the axis."""

    axis: int
    wanted: Positions
    known: Positions
    options: CubicOptions

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        axis, options = self.axis, self.options

        def work(block: Block) -> None:
            lines = replace(block, axis, slice(None))
            hidden = None if mask is None else mask[lines]
            wanted, known = self.wanted[block[axis]].plain(), self.known[lines].plain()
            _evaluate(wanted, known, x[lines], hidden, out[block], axis, options)

        jobs = _whole_lines(out.shape, axis, x.shape[axis], blocks.MAX_INPUTS)
        threads.run(work, jobs, options.workers, out.size + x.size)
        return np.isnan(out) if mask is not None or options.masks_result else None


def resize_planes(steps: Sequence[Any], x: Array, out: Array) -> bool:
    """Take both passes at once, if they resize an image with no gaps. Tell whether they did."""
    axis = steps[0].axis
    if [step.axis for step in steps] != [axis, axis + 1] or out.dtype.kind == "c":
        return False
    if type(steps[0]) is not Interpolation or _may_have_gaps(None, steps[0].options):
        return False
    # Only `resize` makes two such passes, so the samples are evenly spaced.
    positions = [each.plain() for step in steps for each in (step.wanted, step.known)]
    is_float = positions[0].dtype == positions[2].dtype == FLOAT
    if fits := is_float and math.prod(x.shape[axis + 2 :]) <= _kernel.cubic.MAX_CHANNELS:
        _kernel.cubic.resize_planes(positions, x, out, axis, steps[0].options.monotone)
    return fits


def _whole_lines(shape: tuple[int, ...], axis: int, n_samples: int, most: int) -> Iterable[Block]:
    """Cut a result whose blocks each take in whole lines, and need the outputs to pay for that."""
    cuts, _ = blocks.cut_axes(replace(shape, axis, 1), max(most // max(n_samples, shape[axis]), 1))
    cuts[axis] = blocks.cut(shape[axis], max(_MAX_POSITIONS, min(4 * n_samples, _MAX_LOOKUPS)))
    return itertools.product(*cuts)


def _may_have_gaps(mask: Array | None, options: CubicOptions) -> bool:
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
    options: CubicOptions,
) -> None:
    has_gaps, is_complex = False, out.dtype.kind == "c"
    if _may_have_gaps(mask, options):
        missing = find_missing(x, mask, options.nan_policy in ("split", "omit"))
        if has_gaps := bool(missing.any()):
            x = x.astype(out.dtype)
            for values in (x.real, x.imag) if is_complex else (x,):
                values[np.isinf(values)] = np.nan  # the kernel takes infinity for missing
                values[missing] = np.inf

    if not is_complex:
        _kernel.cubic.interpolate(wanted, known, x, out, axis, options, has_gaps)
    for part in (np.real, np.imag) if is_complex else ():
        left, right = (None if end is None else part(end) for end in (options.left, options.right))
        each = options._replace(left=left, right=right)
        _kernel.cubic.interpolate(wanted, known, part(x), part(out), axis, each, has_gaps)
    if has_gaps and options.holds_cells and len(known) > 1:
        later = known.searchsorted(wanted).clip(1, len(known) - 1)
        near = later - (wanted - known[later - 1] <= known[later] - wanted)
        beside_gap = missing.take(2 * later - 1 - near, axis) & ~missing.take(near, axis)
        np.copyto(out, x.take(near, axis), where=beside_gap)
