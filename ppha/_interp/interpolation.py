"""Interpolate along one axis, block by block."""

import itertools
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from .._engine import blocks, threads
from .._engine.blocks import Block, along, replace
from . import omission
from .evaluation import REACH, Options, evaluate
from .positions import Positions, bounds, sides_of

_MAX_POSITIONS = 1 << 17  # of a block, if it needs a copy or threads share the work
_MAX_LOOKUPS = 1 << 22  # of a block, if they are in no order
_N_PROBES = 64  # positions from which the order of them all is guessed


class ToPositions(NamedTuple):
    """A pass from samples at the `known` positions to the `wanted` ones.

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


class _Window(NamedTuple):
    """Some outputs of a block, with their plain positions and the rows that they need."""

    outputs: slice
    wanted: Array
    rows: range


class Interpolation(ToPositions):
    """The pass where the known positions rise. Each block takes only the rows that it needs."""

    __slots__ = ()

    @property
    def reaches_any_distance(self) -> bool:
        return self.options.nan_policy == "omit"

    def sides(self) -> Array:
        """Return -1 for each wanted position that is below the samples, and 1 for each above."""
        return sides_of(self.wanted.plain(), self.known[:1].plain(), self.known[-1:].plain())

    def part(self, start: int, stop: int) -> tuple[range, "Interpolation"]:
        part = self._replace(wanted=self.wanted[start:stop])
        if isinstance(self.order, np.ndarray):  # periodic
            return range(self.order.max() + 1), part
        if self.reaches_any_distance:
            return range(len(self.known.given)), part

        rows = self._rows(part.wanted.plain())
        part = part._replace(known=self.known[rows.start : rows.stop])
        if self.order is None:
            return rows, part
        falling = range(len(rows))[::-1]
        return self.order[rows.start : rows.stop][::-1], part._replace(order=falling)

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        axis, hidden = self.axis, mask
        if self.order is not None:
            picked = slice(None, None, -1) if type(self.order) is range else self.order
            index = (slice(None),) * axis + (picked,)
            x = x[index]
            hidden = _cut(mask, index)
        if hidden is not None and not hidden.any():
            hidden = None

        if max(out.size, x.size) <= blocks.ONE_BLOCK:
            evaluate(self.wanted.plain(), self.known.plain(), x, hidden, out, axis, self.options)
        else:
            samples, hidden, target, axis = blocks.in_memory_order(x, hidden, out, axis)
            self._replace(axis=axis)._fill(samples, hidden, target)
        return self.options.mask_of(out, mask)

    def _rows(self, wanted: Array) -> range:
        """Return the rows that these positions need, if no sample is left out."""
        least, greatest = bounds(wanted)
        n = len(self.known.given)
        takes_first_repeat = self.options.method in ("nearest", "next")
        low = self.known.count_before(least, inclusive=not takes_first_repeat)
        high = self.known.count_before(greatest, inclusive=True)
        # Beyond an end, the slope needs all that the interval at that end does.
        return range(max(min(low, high, n - 1) - REACH, 0), min(max(high, 1) + REACH, n))

    def _blocks(self, x: Array, mask: Array | None, out: Array) -> Iterable[Block]:
        n_samples = x.shape[self.axis]
        probes = self.wanted[:: self.size // _N_PROBES + 1].plain()
        if not _is_sorted(probes):
            # So many samples get no table and no copy, for which a long block would have to pay.
            is_searched = n_samples > 4 * _MAX_LOOKUPS and self._reads_in_place(x, mask, out)
            n_taken = 0 if is_searched else n_samples
            return _whole_lines(out.shape, self.axis, n_taken, blocks.MAX_OUTPUTS)
        ratio = max(self.size / n_samples, 1)
        copies_nothing = self.wanted.ready is not None and self._reads_in_place(x, mask, out)
        most_rows = self.size if copies_nothing and self.options.workers == 1 else _MAX_POSITIONS
        return blocks.for_pass(out.shape, self.axis, ratio, blocks.is_direct(out), most_rows)

    def _fill(self, x: Array, mask: Array | None, out: Array) -> None:
        """Fill the blocks. Those that reach into a long gap wait, and then search it together."""
        axis, workers = self.axis, self.options.workers
        in_long_gaps: list[Block] = []

        def work(block: Block, looks_far: bool = False) -> None:
            lines = replace(block, axis, slice(None))
            samples, hidden, target = x[lines], _cut(mask, lines), out[block]
            windows = self._plan(self.wanted[block[axis]].plain(), samples, hidden, out, looks_far)
            if windows is None:
                in_long_gaps.append(block)
            for window in windows or ():
                self._run(window, samples, hidden, target)

        threads.run(work, self._blocks(x, mask, out), workers, out.size)
        if in_long_gaps:
            most = max(_MAX_POSITIONS, 4 * x.shape[axis])
            regrouped = omission.regrouped(in_long_gaps, axis, x.shape[axis], out.itemsize, most)
            threads.run(partial(work, looks_far=True), regrouped, workers, out.size)

    def _plan(
        self, wanted: Array, x: Array, mask: Array | None, out: Array, looks_far: bool
    ) -> list[_Window] | None:
        """Return a block's windows; or None, if it would have to look far for samples.

        The kernel gets all the samples if they are few, or if it can read them as they are. But
        falling positions get a window too, for the kernel makes a table of all that it is given.
        """
        axis, everything = self.axis, slice(0, len(wanted))
        if looks_far:
            rows = omission.widened(self._rows(wanted), x, mask, axis)
            return [_Window(everything, wanted, rows)]
        are_few = 4 * x.size <= min(len(wanted), blocks.MAX_INPUTS)
        if are_few or (self._reads_in_place(x, mask, out) and not wanted[0] > wanted[-1]):
            return [_Window(everything, wanted, range(x.shape[axis]))]
        windows = []
        for window in self._short_windows(everything, wanted, x.size // x.shape[axis]):
            if self.reaches_any_distance:
                if (wider := omission.widened_nearby(window.rows, x, mask, axis)) is None:
                    return None
                window = window._replace(rows=wider)
            windows.append(window)
        return windows

    def _short_windows(self, outputs: slice, wanted: Array, n_lines: int) -> Iterator[_Window]:
        """Halve sorted outputs until their rows are few enough to copy."""
        own = wanted[outputs]
        rows = self._rows(own)
        is_too_long = len(rows) * n_lines > blocks.MAX_INPUTS and len(rows) > 4 * REACH
        if is_too_long and len(own) > 1 and _is_sorted(own):
            middle = outputs.start + len(own) // 2
            yield from self._short_windows(slice(outputs.start, middle), wanted, n_lines)
            yield from self._short_windows(slice(middle, outputs.stop), wanted, n_lines)
        else:
            yield _Window(outputs, own, rows)

    def _run(self, window: _Window, x: Array, mask: Array | None, out: Array) -> None:
        axis, (outputs, wanted, rows) = self.axis, window
        index = along(axis, rows.start, rows.stop)
        known = self.known[rows.start : rows.stop].plain()
        target = out[along(axis, outputs.start, outputs.stop)]
        evaluate(wanted, known, x[index], _cut(mask, index), target, axis, self.options)

    def _reads_in_place(self, x: Array, mask: Array | None, out: Array) -> bool:
        is_simple = x.ndim < 3 or x.flags.c_contiguous
        is_native = is_simple and x.dtype == out.dtype and x.flags.aligned
        return is_native and self.known.ready is not None and not self.options.may_have_gaps(mask)


class LineInterpolation(ToPositions):
    """The pass that needs whole lines: each has its own positions, or omits some round a period."""

    __slots__ = ()

    def part(self, start: int, stop: int) -> tuple[range, "LineInterpolation"]:
        shape = np.shape(self.known.given)
        n_rows = shape[self.axis] if self.order is None else np.max(self.order) + 1
        return range(n_rows), self._replace(wanted=self.wanted[start:stop])

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        axis, order = self.axis, self.order

        def work(block: Block) -> None:
            lines = replace(block, axis, slice(None))
            known = self.known if self.options.cycle else self.known[lines]
            rows = lines if order is None else replace(block, axis, order)
            wanted = self.wanted[block[axis]].plain()
            evaluate(
                wanted, known.plain(), x[rows], _cut(mask, rows), out[block], axis, self.options
            )

        jobs = _whole_lines(out.shape, axis, x.shape[axis], blocks.MAX_INPUTS)
        threads.run(work, jobs, self.options.workers, out.size + x.size)
        return self.options.mask_of(out, mask)


def _cut(mask: Array | None, index: tuple[Any, ...]) -> Array | None:
    return None if mask is None else mask[index]


def _whole_lines(shape: tuple[int, ...], axis: int, n_samples: int, most: int) -> Iterable[Block]:
    """Cut a result whose blocks each take in whole lines, and need the outputs to pay for that."""
    n_lines = max(most // max(n_samples, shape[axis]), 1)
    cuts, _ = blocks.cut_axes(replace(shape, axis, 1), n_lines)
    cuts[axis] = blocks.cut(shape[axis], max(_MAX_POSITIONS, min(4 * n_samples, _MAX_LOOKUPS)))
    return itertools.product(*cuts)


def _is_sorted(positions: Array) -> bool:
    return not (positions[1:] < positions[:-1]).any() or not (positions[1:] > positions[:-1]).any()
