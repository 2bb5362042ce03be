"""`left` and `right`: the values below the least position, and above the greatest.

The kernel takes one number for each. Values that differ between channels are put in afterwards,
by the *side* of each position: -1 below the samples, 1 above them, and 0 among them.
"""

import math
import numbers
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._base.lazy import importing
from .._base.types import Array
from .._containers import Source, is_lazy
from .._containers.masks import split_mask, write_mask
from .evaluation import Options
from .units import in_unit_of

_PLAIN = type(None), float, int


class Ends(NamedTuple):
    """Both are numbers or None; or, if they vary, arrays with the shape of the channels or None."""

    left: Any = None
    right: Any = None
    vary: bool = False

    def into(self, options: Options) -> Options:
        """Return the options with these numbers.

        Under "omit" each channel has ends of its own, which only the kernel finds. All the samples
        that are left are finite, so it can show the sides by infinities.
        """
        if not self.vary:
            return options._replace(left=self.left, right=self.right)
        if options.nan_policy != "omit":
            return options
        return options._replace(
            left=None if self.left is None else -math.inf,
            right=None if self.right is None else math.inf,
        )

    def put_in(self, result: Any, sides: Any, axis: int) -> Any:
        """Return the result, with the channels' own values at the positions outside.

        `sides` has the shape of the result, or that of the positions alone. Under "omit" it is
        None, for the result shows them.
        """
        channels = np.shape(self.right if self.left is None else self.left)
        n_before, n_after = axis, len(channels) - axis
        n_position_dims = result.ndim - len(channels)
        sides, size = (result.real, math.inf) if sides is None else (sides, 1)
        if sides.ndim < result.ndim:
            sides = sides.reshape((1,) * n_before + sides.shape + (1,) * n_after)
        shape = channels[:axis] + (1,) * n_position_dims + channels[axis:]
        given = (self.left, -size), (self.right, size)
        for values, where in [(end, sides == side) for end, side in given if end is not None]:
            result = _overwritten(result, values.reshape(shape), where)
        return result


NO_ENDS = Ends()


def read(left: Any, right: Any, fp: Any, source: Source, axis: int) -> Ends:
    """Check `left` and `right` against the samples `fp`, which `source` has unwrapped."""
    if type(left) in _PLAIN and type(right) in _PLAIN:
        return Ends(_as_float(left, "left"), _as_float(right, "right"))
    left, right = in_unit_of(fp, "fp", left=left, right=right)
    channels = source.shape[:axis] + source.shape[axis + 1 :]
    left = _checked(left, "left", source.dtype, channels)
    right = _checked(right, "right", source.dtype, channels)
    if not (isinstance(left, np.ndarray) or isinstance(right, np.ndarray)):
        return Ends(left, right)
    left, right = (None if end is None else np.broadcast_to(end, channels) for end in (left, right))
    return Ends(left, right, vary=True)


def _checked(value: Any, name: str, dtype: np.dtype[Any], channels: tuple[int, ...]) -> Any:
    """Return None, a number, or a new array that broadcasts to the channels. Masked is NaN."""
    if type(value) in _PLAIN:
        return _as_float(value, name)
    data, mask = split_mask(value, name)
    is_real = dtype.kind != "c"
    if not _holds_numbers(data, is_real) or (data.size != 1 and not channels):
        kind = "a real number" if is_real else "a number"
        choice = ", or an array of them," if channels else ","
        raise TypeError(f"{name} must be {kind}{choice} as fp is; got {value!r}")
    try:
        values = data.astype(float if is_real else complex)
    except OverflowError:
        raise _too_large(name) from None
    if mask is not None:
        values[mask] = math.nan
    if values.size == 1:
        return values.item()
    try:
        np.broadcast_to(values, channels)
    except ValueError:
        raise ValueError(
            f"{name} must broadcast to {channels}, the shape of fp without its axis; "
            f"got shape {values.shape}"
        ) from None
    return values


def _as_float(value: float | None, name: str) -> float | None:
    try:
        return None if value is None else float(value)
    except OverflowError:
        raise _too_large(name) from None


def _too_large(name: str) -> ValueError:
    return ValueError(f"{name} must fit in a float; got a larger number")


def _holds_numbers(data: Array, is_real: bool) -> bool:
    if data.dtype == object:
        kind = numbers.Real if is_real else numbers.Complex
        return all(isinstance(item, kind) for item in data.flat)
    return data.dtype.kind in ("biuf" if is_real else "biufc")


def _overwritten(result: Any, values: Array, where: Any) -> Any:
    """Copy `values` into the result `where` it says; into each chunk, if the result is lazy."""
    if not is_lazy(result):
        return _overwrite(result, values, where, copy=False)
    with importing:
        import dask.array as da

    dims = tuple(range(result.ndim))
    arguments = result, dims, da.from_array(values), dims, da.asarray(where), dims
    meta = da.utils.meta_from_array(result)
    return da.blockwise(partial(_overwrite, copy=True), dims, *arguments, meta=meta)


def _overwrite(result: Array, values: Array, where: Array, copy: bool) -> Array:
    result = result.copy() if copy else result
    where = np.ma.filled(where, False)
    with np.errstate(over="ignore"):  # as a number that is too large for float32 gives inf
        np.copyto(np.asarray(result), values, where=where)
    if (mask := getattr(result, "mask", None)) is not None:
        write_mask(result, np.where(where, np.isnan(values), mask))
    return result
