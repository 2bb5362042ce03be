"""From what a caller holds to plain arrays, and back."""

from typing import Any

import numpy as np

from .._base import checks
from .._base.types import Array
from .arrays import InMemory as InMemory
from .arrays import as_written
from .files import Stored, is_stored
from .masks import at_hand as at_hand
from .masks import split_mask
from .source import Job as Job
from .source import Source as Source


def is_lazy(x: Any) -> bool:
    return type(x) is not np.ndarray and checks.is_instance(x, "dask.array", "Array")


def unwrap(x: Any, name: str) -> Source:
    """Return the samples of any container, ready to run a job on."""
    if not isinstance(x, np.ndarray):
        if is_lazy(x):
            from .dask import Lazy

            return Lazy(x, name)
        if is_stored(x):
            return Stored(x, name)
    return InMemory(x, name)


def finite(x: Any, name: str) -> Any:
    """Refuse a NaN or infinity in an array: now or, if it is lazy, when it is computed."""
    job = Job((), x.shape, refuses_non_finite=True)
    if is_lazy(x):
        return unwrap(x, name).run(job)
    InMemory(x, name).check(job)
    return x


def unmasked(x: Any, name: str) -> Array:
    """Return the values of an argument that has no use for a mask."""
    if type(x) is np.ndarray:
        return x
    data, mask = split_mask(x, name)
    if mask is not None and mask.any():
        index = as_written(np.argwhere(mask)[0])
        raise ValueError(f"{name} must have no masked values; got one at index {index}")
    return data


def unmasked_samples(x: Any, name: str) -> tuple[Array, np.dtype[Any]]:
    """Return samples that must all be there, and the dtype that they refine to."""
    data = unmasked(x, name)
    return data, checks.result_dtype(data, name)
