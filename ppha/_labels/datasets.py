"""Take a DataArray or a Dataset through changes along its dimensions."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from . import metadata, variables


def changed(data: Any, changes: Mapping[Any, Any], lines: Any = None) -> Any:
    coords = data.coords.to_dataset()
    moved = [dim for dim, change in changes.items() if not change.keeps_labels]
    stale = [name for name, each in coords.variables.items() if set(each.dims) & set(moved)]
    bounds = {each for name in stale for each in metadata.bounds(coords[name])}
    followers = (name for name in stale if name not in bounds and name not in changes)
    new = {name: _variable(coords[name], changes, lines, True) for name in followers}
    for dim in moved:
        if (labels := changes[dim].labels) is not None:
            new[dim] = xr.Variable(dim, labels, *metadata.kept(data[dim].variable, True))

    is_array = isinstance(data, xr.DataArray)  # which goes by a Dataset, so as to copy no labels
    arrays = {object(): data} if is_array else data.drop_vars(bounds, errors="ignore").data_vars
    contents = {key: _variable(each, changes, lines) for key, each in arrays.items()}
    result = xr.Dataset(contents, coords.drop_vars(stale).assign_coords(new).coords)
    result.attrs = copy.deepcopy(data.attrs)
    result.encoding = metadata.only(data.encoding, ["unlimited_dims"])
    metadata.drop_transform(result, moved)
    return result[next(iter(contents))].rename(data.name) if is_array else result


def _variable(array: Any, changes: Mapping[Any, Any], lines: Any, is_label: bool = False) -> Any:
    old, kind = array.variable, "coordinate" if is_label else "variable"
    name = "the array" if array.name is None else f"{kind} {array.name!r}"
    if changes.keys().isdisjoint(old.dims):
        return old
    if lines is not None:
        sizes = max(old, lines, key=np.ndim).sizes
        if {*old.dims, *lines.dims} > {*sizes} or variables.are_codes(old.dtype, old.attrs):
            raise ValueError(f"{name} must hold numbers on the grid of {lines.dims}. Drop it")
        (change,), old = changes.values(), old.set_dims(sizes)
        change.known = lines.set_dims(sizes).data
        if change.refuses_non_finite and old.dtype.kind == "f":  # but not where a line has ended
            old = old.copy(data=np.where(np.isnan(change.known), 0, old.data))
    by_axis = {old.get_axis_num(dim): each for dim, each in changes.items() if dim in old.dims}
    values = variables.changed(metadata.plain_values(old, name), by_axis, name, old.attrs, is_label)
    return xr.Variable(old.dims, values, *metadata.kept(old, is_label))
