"""Take xarray's objects apart, and put them together again."""

import copy
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .. import _containers
from .._containers import frames
from . import metadata, times, variables


def index(data: Any, dim: Hashable) -> pd.Index:
    if data[dim].dims != (dim,):
        raise ValueError(f"coordinate {dim!r} must lie along {dim!r} alone; got {data[dim].dims}")
    return data[dim].variable.to_index()


def new_labels(given: Any, own: pd.Index, dim: Hashable) -> tuple[Any, bool]:
    """Return what `Resampling` takes, and whether it was a single label."""
    if isinstance(given, tuple) and len(given) in (2, 3) and np.ndim(given[1]):
        given = xr.Variable(*given)
    if isinstance(given, (xr.DataArray, xr.Variable)):
        if given.dims not in ((), (dim,)):
            raise ValueError(
                f"the new labels for {dim!r} must lie along {dim!r} alone, for there is no "
                f"pointwise interpolation; got dimensions {given.dims}. Pass .values for a grid"
            )
        return (given.to_index(), False) if given.dims else ([given.values[()]], True)
    if given is None or np.ndim(given) or times.frequency(given, own) is not None:
        return given, False
    return [given], True


def by_coordinate(data: Any, wanted: Mapping[Any, Any], dim: Hashable) -> tuple[Any, Any]:
    """Name `dim` after the wanted coordinate. Return that too, if it differs from line to line."""
    (name, new), *others = wanted.items()
    old = getattr(data, "variables", data.coords.variables).get(name)
    if others or old is None or dim not in old.dims or new is None:
        raise ValueError(f"with dim, give labels for only one coordinate, which lies along {dim!r}")
    if old.ndim == 1:
        return data.swap_dims({dim: name}), None
    if times.frequency(new, old) is not None:
        raise ValueError(f"{name!r} has several dimensions, so it takes labels and no frequency")
    metadata.require_decoded(old, f"coordinate {name!r}")
    alone = [key for key, each in data.coords.items() if each.dims == (dim,)]
    stale = [name, *alone, *(each for key in alone for each in metadata.bounds(data[key]))]
    data = data.drop_vars(stale, errors="ignore").swap_dims({dim: name})
    stand_in = name, np.zeros(old.sizes[dim], old.dtype), old.attrs
    lines = xr.Variable([name if each == dim else each for each in old.dims], old.data)
    return data.assign_coords({name: stand_in}), lines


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
    arrays = {object(): data} if is_array else data.data_vars
    contents = {
        key: _variable(each, changes, lines) for key, each in arrays.items() if key not in bounds
    }
    result = xr.Dataset(contents, coords.drop_vars(stale).assign_coords(new).coords)
    result.attrs = copy.deepcopy(data.attrs)
    result.encoding = metadata.only(data.encoding, "unlimited_dims")
    metadata.drop_transform(result, moved)
    return result[next(iter(contents))].rename(data.name) if is_array else result


def _variable(array: Any, changes: Mapping[Any, Any], lines: Any, is_label: bool = False) -> Any:
    old, kind = array.variable, "coordinate" if is_label else "variable"
    name = "the array" if array.name is None else f"{kind} {array.name!r}"
    by_axis = {old.get_axis_num(dim): each for dim, each in changes.items() if dim in old.dims}
    if not by_axis:
        return old
    metadata.require_decoded(old, name)
    if lines is not None:
        sizes = max(old, lines, key=np.ndim).sizes
        if {*old.dims, *lines.dims} > {*sizes} or variables.are_codes(old.dtype, old.attrs):
            raise ValueError(f"{name} must hold numbers on the grid of {lines.dims}. Drop it")
        ((dim, change),), old = changes.items(), old.set_dims(sizes)
        by_axis = {old.get_axis_num(dim): change.by(lines.set_dims(sizes).data)}
    values = old.data
    if not (type(values) is np.ndarray or _containers.is_lazy(values) or frames.is_pandas(values)):
        raise TypeError(
            f"{name} must hold a numpy, Dask or pandas array; got "
            f"{type(values).__module__}.{type(values).__name__}. Convert it with as_numpy()"
        )
    values = variables.changed(values, by_axis, name, old.attrs, is_label)
    return xr.Variable(old.dims, values, *metadata.kept(old, is_label))
