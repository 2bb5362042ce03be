"""Refine an array along one axis, block by block."""

from typing import NamedTuple

import numpy as np

from .._base.types import Array, Settings
from .._engine import blocks, threads
from .._engine.blocks import Block, replace
from .calls import refine_block
from .splitting import refine_split_block


class Subdivision(NamedTuple):
    """The pass that makes some `outputs` of `n_samples` along an axis."""

    axis: int
    n_samples: int
    outputs: range
    settings: Settings

    @property
    def size(self) -> int:
        return len(self.outputs)

    @property
    def cause(self) -> str:
        return f"levels={self.settings.levels}"

    def part(self, start: int, stop: int) -> tuple[range, "Subdivision"]:
        grid = self.settings.grid
        outputs = self.outputs[start:stop]
        if outputs == self.outputs:
            return range(self.n_samples), self
        low, high = grid.rows(outputs.start, outputs.stop)
        if self.settings.mode != "wrap":
            low, high = max(low, 0), min(high, self.n_samples)
        shift = low * grid.factor
        outputs = range(outputs.start - shift, outputs.stop - shift)
        return range(low, high), self._replace(n_samples=high - low, outputs=outputs)

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        if mask is None and out.size <= blocks.ONE_BLOCK and self.settings.nan_policy != "split":
            refine_block(x, out, self.axis, self.outputs.start, self.settings)
            return None
        if mask is None or not mask.any():
            self._fill(x, None, out)
            return None if mask is None else np.zeros(out.shape, bool)
        self._fill(x, mask, out)
        return self._mask_of_outputs(mask)

    def _mask_of_outputs(self, mask: Array) -> Array:
        needed, sizes = self.settings.grid.groups(self.outputs)
        hidden = mask.take(needed[0], self.axis, mode="wrap")
        for samples in needed[1:]:
            hidden |= mask.take(samples, self.axis, mode="wrap")
        return hidden.repeat(sizes, self.axis)

    def _fill(self, x: Array, mask: Array | None, out: Array) -> None:
        settings = self.settings
        split = mask is not None or settings.nan_policy == "split"
        x, mask, out, axis = blocks.in_memory_order(x, mask, out, self.axis)
        needs_transposing = split and axis != out.ndim - 1  # runs are cut along the last axis
        direct = blocks.is_direct(out) and not needs_transposing

        def work(block: Block) -> None:
            lines = replace(block, axis, slice(None))
            start = self.outputs.start + block[axis].start
            if split:
                hidden = None if mask is None else mask[lines]
                refine_split_block(x[lines], hidden, out[block], axis, start, settings)
            else:
                refine_block(x[lines], out[block], axis, start, settings)

        jobs = blocks.for_pass(out.shape, axis, settings.grid.factor, direct)
        threads.run(work, jobs, settings.workers, out.size)
