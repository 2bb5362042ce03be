"""Find the rows that some outputs need when missing samples are left out.

Those may lie at any distance. So that a long gap is not searched again for each block inside it,
a block first looks nearby only. The blocks that fail are then joined, and search once.
"""

import itertools
from collections.abc import Iterable, Iterator

from .._base.types import Array
from .._engine import blocks
from .._engine.blocks import Block, along, replace
from .._engine.gaps import find_missing
from .evaluation import REACH

_NEEDED = REACH + 1  # one more than an interval needs, for the slope at a line's end
_LINE_BYTES = 64  # of the cache, which is read whole
_LEAST_SEARCH = 64  # rows that count as nearby, however many lines there are


def widened(rows: range, x: Array, mask: Array | None, axis: int) -> range:
    """Move both ends of a window outwards, until every line has enough samples there."""
    window = _widened(rows, x, mask, axis, x.shape[axis])
    assert window is not None  # for the search may go to the ends
    return window


def widened_nearby(rows: range, x: Array, mask: Array | None, axis: int) -> range | None:
    """As `widened`, but return None if that would take much longer than a block's own work."""
    n_lines = x.size // x.shape[axis]
    most = max(len(rows), blocks.MAX_INPUTS // n_lines, _LEAST_SEARCH)
    return _widened(rows, x, mask, axis, most)


def _widened(rows: range, x: Array, mask: Array | None, axis: int, most: int) -> range | None:
    def has_enough(start: int, stop: int) -> bool:
        margin = along(axis, start, stop)
        missing = find_missing(x[margin], None if mask is None else mask[margin], True)
        return bool(missing.sum(axis).max() <= missing.shape[axis] - _NEEDED)

    n = x.shape[axis]
    before = after = 0
    while rows.start > before and not has_enough(rows.start - before, rows.start + _NEEDED):
        if before > most:
            return None
        before = 2 * before + _NEEDED
    while rows.stop + after < n and not has_enough(rows.stop - _NEEDED, rows.stop + after):
        if after > most:
            return None
        after = 2 * after + _NEEDED
    return range(max(rows.start - before, 0), min(rows.stop + after, n))


def regrouped(
    parts: Iterable[Block], axis: int, n_rows: int, itemsize: int, most_outputs: int
) -> Iterator[Block]:
    """Cut the blocks anew: long along the axis, and with few enough lines to take them whole."""
    n_lines = max(blocks.MAX_INPUTS // n_rows, _LINE_BYTES // itemsize)
    for part in _joined(parts, axis):
        shape = [cut.stop - cut.start for cut in part]
        cuts, _ = blocks.cut_axes(replace(shape, axis, 1), n_lines)
        cuts[axis] = blocks.cut(shape[axis], most_outputs)
        for inner in itertools.product(*cuts):
            pairs = zip(part, inner, strict=True)
            yield tuple(slice(at.start + cut.start, at.start + cut.stop) for at, cut in pairs)


def _joined(parts: Iterable[Block], axis: int) -> list[Block]:
    """Join the blocks that follow each other along the axis."""

    def lines_then_row(block: Block) -> tuple[int, ...]:
        starts = [cut.start for cut in block]
        return (*replace(starts, axis, 0), starts[axis])

    result: list[Block] = []
    for block in sorted(parts, key=lines_then_row):
        if result and result[-1][axis].stop == block[axis].start:
            whole = slice(result[-1][axis].start, block[axis].stop)
            if replace(result[-1], axis, whole) == replace(block, axis, whole):
                block = replace(result.pop(), axis, whole)
        result.append(block)
    return result
