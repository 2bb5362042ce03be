"""The values of pandas and Arrow objects, where numpy's own conversion would get them wrong."""

import sys
from functools import lru_cache
from typing import Any

import numpy as np

from .._base.checks import is_instance
from .._base.types import Array

_PANDAS_CLASSES = [
    ("pandas", "Series"),
    ("pandas", "DataFrame"),
    ("pandas", "Index"),
    ("pandas.api.extensions", "ExtensionArray"),
]


def is_pandas(x: Any) -> bool:
    return _is_pandas_class(type(x))  # type: ignore[arg-type]


@lru_cache(maxsize=256)
def _is_pandas_class(kind: type) -> bool:
    """If pandas has not been imported, no class that exists can be one of its own."""
    classes = (getattr(sys.modules.get(module), name, ()) for module, name in _PANDAS_CLASSES)
    return issubclass(kind, tuple(classes))


def zone(dtype: Any) -> Any:
    """Return the time zone of a dtype of pandas, Arrow or Polars, or None if it has none."""
    if hasattr(dtype, "time_zone"):  # Polars
        return dtype.time_zone
    return getattr(getattr(dtype, "pyarrow_dtype", dtype), "tz", None)


def without_dictionary(x: Any) -> Any:
    """Decode a dictionary-encoded Arrow array, whose nulls may reach numpy as other values."""
    is_arrow = is_instance(x, "pyarrow", "ChunkedArray") or is_instance(x, "pyarrow", "Array")
    if is_arrow and is_instance(x.type, "pyarrow", "DictionaryType"):
        return x.cast(x.type.value_type)
    return x


def values(x: Any, name: str) -> Array:
    """Return the values of a pandas object: NaN for a missing number, and zoned times in UTC."""
    if x.ndim == 2:
        return _table(x, name)
    if x.dtype.kind in "mM":
        return _times(x)
    result = np.asarray(x)
    is_nullable_number = result.dtype == object and x.dtype.kind in "biuf"
    if is_nullable_number:
        plain = np.dtype(getattr(x.dtype, "numpy_dtype", np.float64))
        result = x.to_numpy(plain if plain.kind == "f" else np.float64, na_value=np.nan)
    return result


def _times(x: Any) -> Array:
    if hasattr(x.dtype, "pyarrow_dtype"):
        unit = getattr(x.dtype.pyarrow_dtype, "unit", "s")  # Arrow's dates have none
    elif zone(x.dtype) is not None:
        unit = x.dtype.unit
    else:
        return np.asarray(x)
    dtype = np.dtype(f"{x.dtype.kind}8[{unit}]")
    return np.asarray(x.to_numpy(dtype, na_value=dtype.type("NaT", unit)))


def _table(frame: Any, name: str) -> Array:
    """Return a DataFrame's values, and name any column that does not hold numbers."""
    dtypes = list(frame.dtypes)
    if all(isinstance(dtype, np.dtype) and dtype.kind in "iufc" for dtype in dtypes):
        return np.asarray(frame)
    columns = [values(column, name) for _, column in frame.items()]
    for label, column, dtype in zip(frame.columns, columns, dtypes, strict=True):
        if column.dtype.kind not in "biufc":
            raise TypeError(f"{name} must hold numbers; its column {label!r} has dtype {dtype}")
    return np.stack(columns, axis=1)
