"""How many outputs there are, where they sit, and which samples they need.

Outputs are numbered on one grid in every mode: sample i owns numbers i * factor onwards.
"valid" is the part of that grid which needs no ghost samples.
"""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._kernel.runs import HALO as HALO

Mode: TypeAlias = Literal["extrapolate", "edge", "symmetric", "odd", "wrap", "valid"]

_MAX_INDEX_BITS = 62


class Grid:
    """The outputs of `levels` levels.

    Each sample is a cell that is cut into equal cells, or with `keeps_samples` an output itself:

        samples          |   0   |   1   |   2   |
        cells            | 0 | 1 | 2 | 3 | 4 | 5 |
        keeps_samples        0   1   2   3   4
    """

    def __init__(self, levels: int, keeps_samples: bool) -> None:
        self.levels = levels
        self.keeps_samples = keeps_samples
        self.factor = 1 << min(levels, _MAX_INDEX_BITS)  # deeper grids can hold no sample
        # How many of its outputs the last sample of a run lacks.
        self.shortfall = self.factor - 1 if keeps_samples else 0
        # The first output that lies beyond sample 0.
        self.first_between = 1 if keeps_samples else self.factor // 2

    def require_indexable(self, n: int) -> None:
        if n and n.bit_length() + self.levels > _MAX_INDEX_BITS:
            raise ValueError(
                f"levels={self.levels} is too deep: a size of {n} * 2**{self.levels} samples "
                "cannot be indexed"
            )

    def outputs(self, n: int, mode: Mode) -> range:
        """Return the numbers of the outputs that `n` samples give."""
        if n == 0:
            return range(0)
        self.require_indexable(n)
        if mode != "valid":
            return range(n * self.factor - (0 if mode == "wrap" else self.shortfall))
        span = self.ghost_free(n)
        if not span:
            least = next(more for more in range(2 * HALO + 1) if self.ghost_free(more))
            raise ValueError(
                f"mode='valid' needs at least {least} samples along the axis "
                f"for levels={self.levels}; got {n}"
            )
        return span

    def ghost_free(self, n: int) -> range:
        """Return the outputs that `n` samples give with no ghosts."""
        before = HALO - 1 if self.keeps_samples else HALO
        return range(before * (self.factor - 1), (n - HALO) * self.factor + HALO)

    def rows(self, start: int, stop: int) -> tuple[int, int]:
        """Return the span of samples that outputs start ... stop - 1 need, ghosts included."""
        return start // self.factor - HALO, (stop - 1) // self.factor + HALO + 1

    def coordinates(self, outputs: range) -> NDArray[np.float64]:
        """Return where the outputs sit, in units of the samples' index."""
        shift = 0.0 if self.keeps_samples else 0.5
        result = np.arange(outputs.start, outputs.stop, dtype=np.float64)
        result += shift
        result /= self.factor
        result -= shift
        return result

    def nearest_samples(self, outputs: NDArray[Any]) -> NDArray[Any]:
        half = self.factor // 2 if self.keeps_samples else 0
        nearest: NDArray[Any] = (outputs + half) >> self.levels
        return nearest

    def groups(self, outputs: range) -> tuple[list[NDArray[Any]], NDArray[Any]]:
        """Group the outputs by the samples that they cannot do without.

        Return those samples (one array, or two for outputs between samples) and the groups' sizes.
        """
        samples = np.arange(outputs.start // self.factor, (outputs.stop - 1) // self.factor + 2)
        if self.keeps_samples:  # each sample's own output is a group, and so are those after it
            edges = np.add.outer(samples * self.factor, [0, 1]).ravel()[:-1]
            twice = samples.repeat(2)
            needed = [twice[:-2], twice[1:-1]]
        else:
            edges = samples * self.factor
            needed = [samples[:-1]]
        return needed, np.diff(edges.clip(outputs.start, outputs.stop))
