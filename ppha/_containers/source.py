"""What every kind of container offers, and what it is asked to do."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from .._engine.passes import Pass


class Job(NamedTuple):
    """The passes that a call takes its samples through, and what it refuses among them."""

    passes: Sequence[Pass]
    shape: tuple[int, ...]  # of the result
    workers: int = 1
    refuses_non_finite: bool = False
    refuses_mask: str | None = None  # why no sample may be masked
    flat_shape: tuple[int, ...] | None = None  # of the passes, if they take positions as one axis
    dtype: np.dtype[Any] | None = None  # of the result, if the caller asked for one

    def converted(self, dtype: Any, source: "Source") -> "Job":
        """Return the job with the caller's `dtype`, if there is one. An integer cannot be NaN."""
        if dtype is None:
            return self
        try:
            asked = np.dtype(dtype)
        except (TypeError, ValueError):
            asked = np.dtype(object)
        is_integer = asked.kind in "iu"
        if not (is_integer or asked.char in "fd"):
            raise TypeError(f"dtype must be float32, float64 or an integer type; got {dtype!r}")
        if source.dtype.kind == "c":
            raise TypeError(f"dtype must be None if {source.name} is complex; got {dtype!r}")
        return self._replace(dtype=asked, refuses_non_finite=self.refuses_non_finite or is_integer)

    def result_dtype(self, source: "Source") -> np.dtype[Any]:
        return source.dtype if self.dtype is None else self.dtype


class Source:
    """The caller's samples. Until `run`, nothing is read that is not in memory already."""

    name: str  # of the argument
    shape: tuple[int, ...]
    given_dtype: np.dtype[Any]  # of the samples, as they are read
    dtype: np.dtype[Any]  # of the result, unless the job has its own

    def run(self, job: Job, out: Any = None, others: Mapping[str, Array] | None = None) -> Any:
        """Return the result, in the kind of container that suits the samples.

        `out` must overlap neither them nor the `others` among the arguments.
        """
        raise NotImplementedError
