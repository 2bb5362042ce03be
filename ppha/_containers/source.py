"""What every kind of container offers, and what it is asked to do."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._engine.passes import Pass
from .._types import Array


class Job(NamedTuple):
    passes: Sequence[Pass]
    shape: tuple[int, ...]  # of the result
    workers: int = 1
    refuses_non_finite: bool = False
    refuses_mask: str | None = None  # why no sample may be masked
    made: tuple[int, ...] | None = None  # the shape that the passes make, if it is another


class Source:
    """The caller's samples. Until `run`, nothing is read that is not in memory already."""

    name: str  # of the argument
    shape: tuple[int, ...]
    dtype: np.dtype[Any]  # of the result

    def run(self, job: Job, out: Any = None, others: Mapping[str, Array] | None = None) -> Any:
        """Return the result, in the kind of container that suits the samples.

        `out` must overlap neither them nor the `others` among the arguments.
        """
        raise NotImplementedError
