"""Interpolate along one axis, block by block."""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .._engine import blocks, threads
from .._engine.blocks import Block, along, replace
from . import omission
from .evaluation import REACH, Options, evaluate
from .positions import Positions, bounds

_MAX_POSITIONS = 1 << 17  # of a block, if it needs a copy or threads share the work
_MAX_LOOKUPS = 1 << 22  # of a block, if they are in no order
_N_PROBES = 64  # positions from which the order of them all is guessed
_LINE_BYTES = 64  # of the cache, which is read whole


class Interpolation(NamedTuple):
    """The pass from samples at the `known` positions, which rise, to the `wanted` ones.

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

    @property
    def reaches_any_distance(self) -> bool:
        return self.options.nan_policy == "omit"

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
            return _whole_lines(out.shape, self.axis, n_samples, blocks.MAX_OUTPUTS)
        ratio = max(self.size / n_samples, 1)
        copies_nothing = self.wanted.ready is not None and self._reads_in_place(x, mask, out)
        most_rows = self.size if copies_nothing and self.options.workers == 1 else _MAX_POSITIONS
        return blocks.for_pass(out.shape, self.axis, ratio, blocks.is_direct(out), most_rows)

    def _fill(self, x: Array, mask: Array | None, out: Array) -> None:
        axis = self.axis
        near_long_gaps: list[Block] = []

        def work(block: Block) -> None:
            lines = replace(block, axis, slice(None))
            wanted = self.wanted[block[axis]].plain()
            if not self._fill_block(wanted, x[lines], _cut(mask, lines), out[block]):
                near_long_gaps.append(block)

        threads.run(work, self._blocks(x, mask, out), self.options.workers, out.size)
        if near_long_gaps:
            self._fill_long_gaps(omission.joined(near_long_gaps, axis), x, mask, out)

    def _fill_block(self, wanted: Array, x: Array, mask: Array | None, out: Array) -> bool:
        """Give the kernel all the samples if it can read them as they are, or else a window.

        Falling positions get a window too, for the kernel makes a table of all that it is given.
        Return False if the block must wait, for it reaches into a long gap that is left out.
        """
        axis = self.axis
        if self._reads_in_place(x, mask, out) and not wanted[0] > wanted[-1]:
            evaluate(wanted, self.known.plain(), x, mask, out, axis, self.options)
            return True

        rows = self._rows(wanted)
        n_lines = out.size // len(wanted)
        is_too_long = len(rows) * n_lines > blocks.MAX_INPUTS and len(rows) > 4 * REACH
        if is_too_long and len(wanted) > 1 and _is_sorted(wanted):
            return all(
                self._fill_block(wanted[half], x, mask, out[along(axis, half.start, half.stop)])
                for half in blocks.cut(len(wanted), (len(wanted) + 1) // 2)
            )
        if self.options.nan_policy == "omit":
            if (wider := omission.widened_nearby(rows, x, mask, axis)) is None:
                return False
            rows = wider
        self._fill_from(rows, wanted, x, mask, out)
        return True

    def _reads_in_place(self, x: Array, mask: Array | None, out: Array) -> bool:
        is_simple = x.ndim < 3 or x.flags.c_contiguous
        is_native = is_simple and x.dtype == out.dtype and x.flags.aligned
        return is_native and self.known.ready is not None and not self.options.may_have_gaps(mask)

    def _fill_from(
        self, rows: range, wanted: Array, x: Array, mask: Array | None, out: Array
    ) -> None:
        window = along(self.axis, rows.start, rows.stop)
        known = self.known[rows.start : rows.stop].plain()
        evaluate(wanted, known, x[window], _cut(mask, window), out, self.axis, self.options)

    def _fill_long_gaps(self, parts: list[Block], x: Array, mask: Array | None, out: Array) -> None:
        """Fill these blocks a few lines at a time, each from a window as long as it takes."""
        axis = self.axis

        def jobs() -> Iterator[tuple[Positions, Array, Array | None, Array]]:
            n_lines = max(blocks.MAX_INPUTS // x.shape[axis], _LINE_BYTES // out.itemsize)
            for part in parts:
                lines = replace(part, axis, slice(None))
                for few in blocks.in_order(replace(out[part].shape, axis, 1), n_lines):
                    few = replace(few, axis, slice(None))
                    hidden = _cut(_cut(mask, lines), few)
                    yield self.wanted[part[axis]], x[lines][few], hidden, out[part][few]

        def work(job: tuple[Positions, Array, Array | None, Array]) -> None:
            positions, samples, hidden, target = job
            for cut in blocks.cut(len(positions.given), max(_MAX_POSITIONS, 4 * x.shape[axis])):
                wanted = positions[cut].plain()
                rows = omission.widened(self._rows(wanted), samples, hidden, axis)
                values = target[along(axis, cut.start, cut.stop)]
                self._fill_from(rows, wanted, samples, hidden, values)

        threads.run(work, jobs(), self.options.workers, out.size)


class LineInterpolation(NamedTuple):
    """The same pass where `known` has the shape of the samples, so it needs all their lines."""

    axis: int
    wanted: Positions
    known: Positions
    options: Options

    @property
    def size(self) -> int:
        return len(self.wanted.given)

    @property
    def cause(self) -> str:
        return "the number of positions"

    def part(self, start: int, stop: int) -> tuple[range, "LineInterpolation"]:
        n_rows = np.shape(self.known.given)[self.axis]
        return range(n_rows), self._replace(wanted=self.wanted[start:stop])

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        axis = self.axis

        def work(block: Block) -> None:
            lines = replace(block, axis, slice(None))
            wanted, known = self.wanted[block[axis]].plain(), self.known[lines].plain()
            evaluate(wanted, known, x[lines], _cut(mask, lines), out[block], axis, self.options)

        jobs = _whole_lines(out.shape, axis, x.shape[axis], blocks.MAX_INPUTS)
        threads.run(work, jobs, self.options.workers, out.size + x.size)
        return self.options.mask_of(out, mask)


def _cut(mask: Array | None, index: tuple[slice | Array, ...]) -> Array | None:
    return None if mask is None else mask[index]


def _whole_lines(shape: tuple[int, ...], axis: int, n_samples: int, most: int) -> Iterable[Block]:
    """Cut a result whose blocks each take in whole lines, and need the outputs to pay for that."""
    n_lines = max(most // max(n_samples, shape[axis]), 1)
    cuts, _ = blocks.cut_axes(replace(shape, axis, 1), n_lines)
    cuts[axis] = blocks.cut(shape[axis], max(_MAX_POSITIONS, min(4 * n_samples, _MAX_LOOKUPS)))
    return itertools.product(*cuts)


def _is_sorted(positions: Array) -> bool:
    return not (positions[1:] < positions[:-1]).any() or not (positions[1:] > positions[:-1]).any()
