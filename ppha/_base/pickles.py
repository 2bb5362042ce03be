"""What all pickles share. Each holds a version, and otherwise only Python's own types.

An array that numpy 2 pickled does not load in numpy 1.24. Every later release must read every
version, so a change of a pickle's fields needs a new one.
"""

from typing import Any

import numpy as np


def packed(value: Any) -> Any:
    """Return numpy's arrays and scalars as (dtype, shape, bytes), and anything else as it is."""
    if not isinstance(value, (np.ndarray, np.generic)):
        return value
    return value.dtype.str, value.shape, value.tobytes()


def unpacked(value: Any) -> Any:
    if not isinstance(value, tuple):
        return value
    dtype, shape, data = value
    return np.frombuffer(data, dtype).reshape(shape)[()]


def require_readable(kind: str, version: int, newest: int) -> None:
    if version > newest:
        raise ValueError(
            f"this {kind} was pickled in version {version} of its format, and this "
            f"release of ppha reads up to version {newest}; upgrade ppha"
        )
