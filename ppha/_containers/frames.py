"""The values of pandas objects, whose nullable and Arrow-backed numbers numpy takes for objects."""

from typing import Any

import numpy as np

from .._checks import is_instance
from .._types import Array

_KINDS = ("pandas", "Series"), ("pandas", "DataFrame"), ("pandas", "Index")
_EXTENSION_ARRAY = "pandas.api.extensions", "ExtensionArray"


def is_pandas(x: Any) -> bool:
    return any(is_instance(x, *kind) for kind in (*_KINDS, _EXTENSION_ARRAY))


def zone(dtype: Any) -> Any:
    return getattr(getattr(dtype, "pyarrow_dtype", dtype), "tz", getattr(dtype, "time_zone", None))


def values(x: Any, name: str) -> Array:
    """Return the values, with NaN for a missing number, and zoned times in UTC."""
    if x.ndim == 2:
        return _table(x, name)
    if x.dtype.kind in "mM" and not isinstance(x.dtype, np.dtype):
        unit = getattr(x.dtype, "unit", None) or getattr(x.dtype.pyarrow_dtype, "unit", "s")
        return np.asarray(x.to_numpy(f"{x.dtype.kind}8[{unit}]", na_value=np.datetime64("NaT")))
    result = np.asarray(x)
    if result.dtype == object and x.dtype.kind in "biuf":
        plain = np.dtype(getattr(x.dtype, "numpy_dtype", np.float64))
        result = x.to_numpy(plain if plain.kind == "f" else np.float64, na_value=np.nan)
    return result


def _table(frame: Any, name: str) -> Array:
    dtypes = list(frame.dtypes)
    if all(isinstance(dtype, np.dtype) and dtype.kind in "iufc" for dtype in dtypes):
        return np.asarray(frame)
    columns = [values(column, name) for _, column in frame.items()]
    for label, column, dtype in zip(frame.columns, columns, dtypes, strict=True):
        if column.dtype.kind not in "biufc":
            raise TypeError(f"{name} must hold numbers; its column {label!r} has dtype {dtype}")
    return np.stack(columns, axis=1)
