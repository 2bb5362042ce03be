"""Find the mask of any container, so that none is ever dropped."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._base import limits
from .._base.checks import array, is_instance
from .._base.types import Array
from . import frames

_MAX_DEPTH = 64  # numpy's most dimensions; a list may hold itself
_SCALARS = str, bytes, np.generic  # though they can be indexed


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
    if isinstance(x, range):
        return _from_range(x, name)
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
    x = frames.without_dictionary(x)

    values = array(x, name, np.asanyarray)  # astropy's NDData converts to a masked array
    if values.ndim and _is_read_item_by_item(x) and may_hide_a_mask(x):
        return unwrap_mask(list(x), name, depth)
    return _with_mask(np.asarray(values), getattr(values, "mask", getattr(x, "mask", None)))


def at_hand(x: Any) -> Array | None:
    """Return the array in a container that has no unit and needs no reading; or else None.

    It is masked only if something is hidden.
    """
    if type(x) is np.ma.MaskedArray:
        return x if np.count_nonzero(x.mask) else np.asarray(x)
    if frames.is_pandas(x) and x.ndim == 1 and isinstance(x.dtype, np.dtype):
        return getattr(x, "values", None)
    return None


def _from_range(numbers: range, name: str) -> Array:
    """Write out a range, which may stand for more numbers than memory holds."""
    if not numbers:
        return np.asarray(numbers)
    first = numbers[0]
    last = numbers[-1]
    count = (last - first) // numbers.step + 1  # len() overflows
    if 8 * count > limits.memory_bytes():
        raise MemoryError(
            f"{name} is a range of {count} numbers, which need more than the "
            f"{limits.memory_bytes()} bytes of memory that this process may use"
        )
    may_overflow = max(abs(first), abs(last), abs(numbers.step)) >= 2**62
    if may_overflow:
        return np.asarray(numbers)
    if abs(numbers.stop - first) < 2**52:  # numpy counts them in floats
        return np.arange(first, numbers.stop, numbers.step, dtype=np.int64)
    values = np.arange(count, dtype=np.int64)
    values *= numbers.step
    values += first
    return values


def _is_read_item_by_item(x: Any) -> bool:
    """Tell whether numpy takes `x` for a sequence, and so drops the masks of its items."""
    converts_itself = hasattr(x, "__array__") or isinstance(x, memoryview)
    return hasattr(x, "__getitem__") and not converts_itself


def _with_mask(values: Array, mask: Any) -> Array:
    """Apply whatever another library's container calls `mask`, if it is one and hides something."""
    is_mask = mask is not None and not callable(mask)
    holds_objects_or_records = values.dtype.kind in "OV"
    if not is_mask or holds_objects_or_records or not np.any(mask):
        return values
    mask = np.broadcast_to(np.asarray(mask, bool), values.shape)
    return np.ma.MaskedArray(values, mask.copy())


def may_hide_a_mask(items: Sequence[Any]) -> bool:
    """Tell whether nested sequences hold any container but lists, tuples and plain arrays.

    It looks at the types of a whole depth at a time, which is quick for long lists of numbers.
    """
    for _ in range(_MAX_DEPTH):
        containers = {kind for kind in set(map(type, items)) if _is_container(kind)}
        sequences = {kind for kind in containers if issubclass(kind, (list, tuple))}
        if containers - sequences - {np.ndarray}:
            return True
        if not sequences:
            break
        items = list(chain.from_iterable(each for each in items if type(each) in sequences))
    return False


def _is_container(kind: type) -> bool:
    is_array = hasattr(kind, "__array__") or hasattr(kind, "__getitem__")
    return is_array and not issubclass(kind, _SCALARS)


def _stack(parts: list[Array], name: str) -> Array:
    """Make one array of a sequence's items, with their masks if any has one."""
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
    if dtype.kind in "iu":
        bounds = np.iinfo(dtype)
        if not bounds.min <= np.asarray(x.fill_value).item() <= bounds.max:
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
