"""Find the dimensions that an xarray accessor is to work along, and their labels."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from . import indexes, metadata, stamps


def checked(data: Any, dim: Any) -> list[Any]:
    """Return the dimensions that `dim` names. None names the only one."""
    known = tuple(data.dims)
    if dim is None:
        if len(known) != 1:
            raise ValueError(f"dim must say which of the dimensions {known} to work along")
        dim = known
    dims = list(dim) if isinstance(dim, (list, tuple)) else [dim]
    coordinates = variables(data)
    for each in dims:
        if each not in known:
            raise ValueError(f"{each!r} is not among the dimensions {known}")
        along = coordinates[each].dims if each in coordinates else (each,)
        if along != (each,):
            raise ValueError(f"coordinate {each!r} must lie along {each!r} alone; got {along}")
    if not dims or len(set(dims)) < len(dims):
        raise ValueError(f"dim must name at least one dimension, and none twice; got {dim!r}")
    return dims


def variables(data: Any) -> Any:
    """Return a Dataset's variables, or a DataArray's coordinates, by name."""
    return data.variables if isinstance(data, xr.Dataset) else data.coords.variables


def index_of(array: Any) -> pd.Index:
    """Return the values of a DataArray or Variable of one dimension as an index."""
    if array.dtype == np.float16:  # which pandas cannot index
        return indexes.of_values(array.values)
    return getattr(array, "variable", array).to_index()


def new_labels(given: Any, own: pd.Index, dim: Hashable) -> tuple[Any, bool]:
    """Return what `Reindexing` takes, and whether it was a single label."""
    if isinstance(given, tuple) and len(given) in (2, 3) and np.ndim(given[1]):
        given = xr.Variable(*given)
    if isinstance(given, (xr.DataArray, xr.Variable)):
        if given.dims not in ((), (dim,)):
            raise ValueError(
                f"the new labels for {dim!r} must lie along {dim!r} alone, for there is no "
                f"pointwise interpolation; got dimensions {given.dims}. Pass .values for a grid"
            )
        return (index_of(given), False) if given.dims else ([given.values[()]], True)
    if given is None or np.ndim(given) or stamps.frequency(given, own) is not None:
        return given, False
    return [given], True


def by_coordinate(data: Any, wanted: Mapping[Any, Any], dim: Hashable) -> tuple[Any, Any]:
    """Name `dim` after the wanted coordinate. Return that too, if it differs from line to line."""
    checked(data, [dim])
    (name, new), *others = wanted.items()
    old = variables(data).get(name)
    if others or old is None or dim not in old.dims or new is None:
        raise ValueError(f"with dim, give labels for only one coordinate, which lies along {dim!r}")
    if old.ndim == 1:
        return data.swap_dims({dim: name}), None
    if stamps.frequency(new, old) is not None:
        raise ValueError(f"{name!r} has several dimensions, so it takes labels and no frequency")

    along_dim_alone = [key for key, each in data.coords.items() if each.dims == (dim,)]
    bounds = [each for key in along_dim_alone for each in metadata.bounds(data[key])]
    data = data.drop_vars([name, *along_dim_alone, *bounds], errors="ignore")
    # Zeros stand in for the labels, to show their kind and attributes.
    stand_in = name, np.zeros(old.sizes[dim], old.dtype), old.attrs
    dims = [name if each == dim else each for each in old.dims]
    lines = xr.Variable(dims, metadata.plain_values(old, f"coordinate {name!r}"))
    return data.swap_dims({dim: name}).assign_coords({name: stand_in}), lines
