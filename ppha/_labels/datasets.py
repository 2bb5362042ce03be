"""Take a DataArray or a Dataset through changes along its dimensions."""

import copy
import math
from collections.abc import Collection, Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from . import metadata, variables
from .reindexing import Reindexing

_NAMED = Mapping, xr.DataArray
_THE_ARRAY = object()  # the name of a DataArray, while it is in a Dataset


def changed(data: Any, changes: Mapping[Any, Any], lines: Any = None) -> Any:
    """Apply the change for each dimension. `lines` holds each line's own positions, if it has."""
    coords = data.coords.to_dataset()
    moved = [dim for dim, change in changes.items() if not change.keeps_labels]
    stale = [name for name, each in coords.variables.items() if set(each.dims) & set(moved)]
    bounds = {each for name in stale for each in metadata.bounds(coords[name])}
    auxiliary = [name for name in stale if name not in bounds and name not in changes]
    new = {name: _variable(coords[name], changes, lines, is_label=True) for name in auxiliary}
    for dim in moved:
        if (labels := changes[dim].labels) is not None:
            attrs, encoding = metadata.kept(data[dim].variable, is_label=True)
            new[dim] = xr.Variable(dim, labels, attrs, encoding)

    is_array = isinstance(data, xr.DataArray)  # which goes by a Dataset, so as to copy no labels
    arrays = {_THE_ARRAY: data} if is_array else data.drop_vars(bounds, errors="ignore").data_vars
    contents = {key: _variable(each, changes, lines) for key, each in arrays.items()}
    result = xr.Dataset(contents, coords.drop_vars(stale).assign_coords(new).coords)
    result.attrs = copy.deepcopy(data.attrs)
    result.encoding = metadata.only(data.encoding, ["unlimited_dims"])
    metadata.drop_transform(result, moved)
    return result[_THE_ARRAY].rename(data.name) if is_array else result


def _variable(array: Any, changes: Mapping[Any, Any], lines: Any, is_label: bool = False) -> Any:
    old = array.variable
    if changes.keys().isdisjoint(old.dims):
        return old
    kind = "coordinate" if is_label else "variable"
    name = "the array" if array.name is None else f"{kind} {array.name!r}"
    if lines is not None:
        old, changes = _on_lines(old, changes, lines, name)
    by_axis = {
        old.get_axis_num(dim): _with_own_ends(change, array.name, old, dim)
        for dim, change in changes.items()
        if dim in old.dims
    }
    values = variables.changed(metadata.plain_values(old, name), by_axis, name, old.attrs, is_label)
    if isinstance(values.dtype, pd.DatetimeTZDtype):  # xarray keeps the zone of an index alone
        values = pd.DatetimeIndex(values)
    attrs, encoding = metadata.kept(old, is_label)
    return xr.Variable(old.dims, values, attrs, encoding)


def _on_lines(old: Any, changes: Mapping[Any, Any], lines: Any, name: str) -> tuple[Any, Any]:
    """Broadcast a variable and its lines' positions together. Return it, and the one change."""
    sizes = max(old, lines, key=np.ndim).sizes
    if {*old.dims, *lines.dims} > {*sizes} or variables.are_codes(old.dtype, old.attrs):
        raise ValueError(f"{name} must hold numbers on the grid of {lines.dims}. Drop it")
    ((dim, change),) = changes.items()
    old = old.set_dims(sizes)
    known = lines.set_dims(sizes).data
    if change.refuses_non_finite and old.dtype.kind == "f":  # but not where a line has ended
        old = old.copy(data=np.where(np.isnan(known), 0, old.data))
    return old, {dim: change.with_lines(known)}


def require_usable_end(end: Any, name: str, data: Any, dims: Collection[Hashable]) -> None:
    """Check `left` or `right` against the data, which is to be interpolated along `dims`."""
    if isinstance(end, Mapping):  # as a Dataset is
        known = data.data_vars if isinstance(data, xr.Dataset) else ()
        if unknown := [key for key in end if key not in known]:
            raise ValueError(f"{name} must name a Dataset's variables; got {unknown[0]!r}")
        for each in end.values():
            require_usable_end(each, name, data, dims)
    elif not isinstance(end, float) and np.ndim(end) > 0:
        _require_usable_array(end, name, data, dims)


def _require_usable_array(end: Any, name: str, data: Any, dims: Collection[Hashable]) -> None:
    if len(dims) > 1:
        raise ValueError(f"an array as {name} applies to one dimension; give it a call of its own")
    if not isinstance(end, xr.DataArray):
        if isinstance(data, xr.Dataset):
            raise TypeError(
                f"{name} must be a DataArray if it is an array, for the variables of a Dataset "
                f"may differ in shape; got {type(end).__name__}"
            )
        return
    if not set(end.dims) <= set(data.dims) - set(dims):
        raise ValueError(f"{name} must lie along the data's other dimensions; got {end.dims}")
    try:
        xr.align(data, end, join="exact", copy=False)
    except ValueError:
        raise ValueError(f"{name} must have the data's labels along {end.dims}") from None


def _with_own_ends(change: Any, key: Hashable, variable: Any, dim: Hashable) -> Any:
    """Return the change for one variable, with `left` and `right` as `ppha.interp` takes them."""
    if not isinstance(change, Reindexing):
        return change
    left, right = change.options.left, change.options.right
    if not (isinstance(left, _NAMED) or isinstance(right, _NAMED)):
        return change
    others = [each for each in variable.dims if each != dim]
    return change.with_ends(_own_end(left, key, others), _own_end(right, key, others))


def _own_end(end: Any, key: Hashable, dims: list[Hashable]) -> Any:
    if isinstance(end, Mapping):
        is_named = key in (end.data_vars if isinstance(end, xr.Dataset) else end)
        end = end[key] if is_named else math.nan
    if not isinstance(end, xr.DataArray):
        return end
    if not set(end.dims) <= set(dims):  # no one value of it belongs to this variable
        return math.nan
    return end.variable.set_dims(dims).values[()]
