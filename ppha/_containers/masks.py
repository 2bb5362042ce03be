"""Find the mask of any container, so that none is ever dropped."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._checks import array, is_instance
from .._types import Array
from . import frames

_MAX_DEPTH = 64  # numpy's most dimensions; a list may hold itself
_MASKLESS = str, bytes, range, np.generic


def is_xarray(x: Any) -> bool:
    return is_instance(x, "xarray", "DataArray") or is_instance(x, "xarray", "Variable")


def is_netcdf(x: Any) -> bool:
    """Tell whether `x` is a variable of a Dataset, or of an MFDataset."""
    return is_instance(x, "netCDF4", "Variable") or is_instance(x, "netCDF4._netCDF4", "_Variable")


def split_mask(x: Any, name: str) -> tuple[Array, Array | None]:
    """Return the values of `x`, and its mask if it has one."""
    values = unwrap_mask(x, name)
    if isinstance(values, np.ma.MaskedArray):
        return np.asarray(values), np.asarray(np.ma.getmaskarray(values))
    return values, None


def unwrap_mask(x: Any, name: str, depth: int = 0) -> Array:
    """Return `x` as a plain array, or as a numpy masked array.

    Another library's mask counts only if it hides something.
    """
    if type(x) is np.ndarray or isinstance(x, np.ma.MaskedArray):
        return x
    if isinstance(x, Sequence) and not isinstance(x, memoryview):
        if depth < _MAX_DEPTH and may_hide_a_mask(x):
            return _stack([unwrap_mask(each, name, depth + 1) for each in x], name)
        return array(x, name)
    if is_xarray(x):
        return unwrap_mask(x.data, name)
    if is_instance(x, "dask.array", "Array"):
        return unwrap_mask(x.compute(), name)
    if frames.is_pandas(x):
        return frames.values(x, name)

    if is_netcdf(x):  # whose own `mask` is a setting
        x = x[:]
    values = array(x, name, np.asanyarray)  # astropy's NDData converts to a masked array
    is_sequence = values.ndim and not (hasattr(x, "__array__") or isinstance(x, memoryview))
    if is_sequence and hasattr(x, "__getitem__") and may_hide_a_mask(x):  # by numpy's rule
        return unwrap_mask(list(x), name, depth)
    mask = getattr(values, "mask", getattr(x, "mask", None))
    values = np.asarray(values)
    if mask is None or callable(mask) or values.dtype.kind in "OV" or not np.any(mask):
        return values
    mask = np.broadcast_to(np.asarray(mask, bool), values.shape)
    return np.ma.MaskedArray(values, mask.copy())


def may_hide_a_mask(items: Sequence[Any]) -> bool:
    """Look at the types in nested sequences, a whole level at a time."""
    for _ in range(_MAX_DEPTH):
        kinds = set(filter(_is_container, set(map(type, items))))
        nests = {kind for kind in kinds if issubclass(kind, (list, tuple))}
        if kinds - nests - {np.ndarray}:
            return True
        if not nests:
            break
        items = list(chain.from_iterable(each for each in items if type(each) in nests))
    return False


def _is_container(kind: type) -> bool:
    is_array = hasattr(kind, "__array__") or hasattr(kind, "__getitem__")
    return is_array and not issubclass(kind, _MASKLESS)


def _stack(parts: list[Array], name: str) -> Array:
    values = array([np.asarray(part)[()] for part in parts], name)
    if not any(map(np.ma.isMaskedArray, parts)):
        return values
    return np.ma.MaskedArray(values, [np.ma.getmaskarray(part) for part in parts])


def join(parts: Sequence[Array], axis: int) -> Array:
    """Concatenate arrays, with their masks and fill value if any has one."""
    if len(parts) == 1:
        return parts[0]
    masked = [part for part in parts if isinstance(part, np.ma.MaskedArray)]
    values = np.concatenate([np.asarray(part) for part in parts], axis)
    if not masked:
        return values
    mask = np.concatenate([np.ma.getmaskarray(part) for part in parts], axis)
    return np.ma.MaskedArray(values, mask, fill_value=masked[0].fill_value)


def fill_value(x: Any, dtype: np.dtype[Any]) -> Any:
    """Return the fill value for a result of `dtype`: that of `x`, unless it is just a default."""
    if not isinstance(x, np.ma.MaskedArray):
        return None
    if dtype.kind in "iu" and not np.iinfo(dtype).min <= x.fill_value <= np.iinfo(dtype).max:
        return None
    default = np.array(np.ma.default_fill_value(x.dtype))
    with np.errstate(over="ignore"):
        is_default = x.fill_value in (default, default.astype(x.dtype))
    return None if is_default and x.dtype != dtype else x.fill_value


def write_mask(out: Any, mask: Array | None) -> bool:
    """Give `out` this mask, or clear its own. Tell whether it can hold one."""
    if not isinstance(getattr(out, "mask", None), (np.ndarray, np.bool_)):
        return False
    out.mask = False  # gives it a mask array, if it has none
    out.mask[...] = False if mask is None else mask  # clears a hard mask too
    return True
