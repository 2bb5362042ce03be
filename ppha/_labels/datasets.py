"""Take xarray's objects apart, and put them together with the metadata that still holds."""

import copy
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .. import _containers
from .._containers import frames
from . import times, variables
from .changes import Change

_Changes = Mapping[Hashable, Change]
_CELL_BOUNDS = "bounds", "climatology"  # each names a variable that describes the old cells
_PACKING = {"scale_factor", "add_offset"}
_PACKED_LIMITS = "valid_range", "valid_min", "valid_max"


def index(data: Any, dim: Hashable) -> pd.Index:
    if data[dim].dims != (dim,):
        raise ValueError(f"coordinate {dim!r} must lie along {dim!r} alone; got {data[dim].dims}")
    return data[dim].variable.to_index()


def new_labels(given: Any, own: pd.Index, dim: Hashable) -> tuple[Any, bool]:
    """Return what `Resampling` takes, and whether it was a single label."""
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


def changed(data: Any, changes: _Changes) -> Any:
    coords = data.coords.to_dataset()
    moved = [dim for dim, change in changes.items() if not change.keeps_labels]
    stale = [name for name, each in coords.variables.items() if set(each.dims) & set(moved)]
    bounds = {
        source[key]
        for name in stale
        for source in (coords[name].attrs, coords[name].encoding)
        for key in _CELL_BOUNDS
        if isinstance(source.get(key), str)
    }
    new = {
        name: _variable(coords.variables[name], changes, f"coordinate {name!r}", True)
        for name in stale
        if name not in bounds and name not in changes
    }
    for dim in moved:
        if (labels := changes[dim].labels) is not None:
            new[dim] = xr.Variable(dim, labels, *_metadata(data[dim].variable))
    coords = coords.drop_vars(stale).assign_coords(new).coords

    if isinstance(data, xr.DataArray):
        name = "the array" if data.name is None else f"variable {data.name!r}"
        key = object()  # by way of a Dataset, for DataArray() would copy the coordinates
        result = xr.Dataset({key: _variable(data.variable, changes, name)}, coords)[key]
        result.name = data.name
        return result
    contents = {
        name: _variable(each.variable, changes, f"variable {name!r}")
        for name, each in data.data_vars.items()
        if name not in bounds
    }
    dataset = xr.Dataset(contents, coords, copy.deepcopy(data.attrs))
    dataset.encoding = _kept(data.encoding, "unlimited_dims")
    return dataset


def _variable(old: Any, changes: _Changes, name: str, is_label: bool = False) -> Any:
    by_axis = {old.get_axis_num(dim): each for dim, each in changes.items() if dim in old.dims}
    if not by_axis:
        return old
    for key in ("_FillValue", "missing_value"):
        if not np.all(pd.isna(old.attrs.get(key))):
            raise ValueError(
                f"{name} marks its gaps with {key}={old.attrs[key]}, which would be taken for "
                "data; turn them into NaN first, as xarray.decode_cf does"
            )
    if "flag_meanings" in old.attrs:
        raise TypeError(f"{name} holds flags, which have no values between them. Drop it")
    values = old.data
    if not (type(values) is np.ndarray or _containers.is_lazy(values) or frames.is_pandas(values)):
        raise TypeError(
            f"{name} must hold a numpy, Dask or pandas array; got "
            f"{type(values).__module__}.{type(values).__name__}. Convert it with as_numpy()"
        )
    return xr.Variable(
        old.dims, variables.changed(values, by_axis, name, is_label), *_metadata(old)
    )


def _metadata(old: Any) -> tuple[dict[Any, Any], dict[Any, Any]]:
    """Return attributes and encoding. The old packing, time units and chunks would not fit."""
    stale = (*_CELL_BOUNDS, "actual_range", *(_PACKED_LIMITS if _PACKING & {*old.encoding} else ()))
    attrs = {key: value for key, value in old.attrs.items() if key not in stale}
    return copy.deepcopy(attrs), _kept(old.encoding, "grid_mapping")


def _kept(encoding: Mapping[Any, Any], key: str) -> dict[Any, Any]:
    return {key: copy.copy(encoding[key])} if key in encoding else {}
