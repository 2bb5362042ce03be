"""Smooth the variables of a DataArray or a Dataset along one dimension."""

import copy
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from .._base import checks
from .._smooth.slabs import Smoothed
from .._smooth.smooth import smooth
from . import dimensions, indexes, metadata, smoothing
from .smoothing import Options


def smoothed(data: Any, dim: Hashable, options: Options) -> Any:
    """Return the data with its numbers smoothed, or with `full` a record of such data."""
    index = dimensions.index_of(data[dim])
    x, period = smoothing.positions(index, f"coordinate {dim!r}", options.period)
    step = "s" if indexes.holds_times(index) else data[dim].attrs.get("units")
    arrays = _samples(data, dim)
    noises = _noises(options.noise, data, arrays)
    fits = {
        key: _fit(array, dim, x, step, options._replace(noise=noises[key], period=period))
        for key, array in arrays.items()
    }
    if not options.full:
        return _with_variables(data, fits)
    fields = [dict(zip(fits, field, strict=True)) for field in zip(*fits.values(), strict=True)]
    derivatives = [_with_variables(data, each) for each in fields[:3]]
    return Smoothed(*derivatives, *(_only_variables(data, each) for each in fields[3:]))


def _samples(data: Any, dim: Hashable) -> dict[Hashable, Any]:
    """Return the arrays that hold numbers along the dimension, by their names."""
    arrays = {data.name: data} if isinstance(data, xr.DataArray) else data.data_vars
    bounds = {name for each in data.coords.values() for name in metadata.bounds(each)}
    samples = {
        key: array
        for key, array in arrays.items()
        if dim in array.dims and key not in bounds and smoothing.are_samples(array, array.attrs)
    }
    if not samples:
        raise TypeError(f"the data must hold numbers along {dim!r} to smooth, which are no flags")
    return samples


def _noises(noise: Any, data: Any, arrays: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
    """Return the noise of each array, which a mapping or a Dataset gives by name."""
    if not isinstance(noise, Mapping):
        if np.ndim(noise) and not isinstance(noise, xr.DataArray) and isinstance(data, xr.Dataset):
            raise TypeError(
                "noise must be a DataArray if it is an array, for the variables of a Dataset may "
                f"differ in shape; got {type(noise).__name__}"
            )
        return dict.fromkeys(arrays, noise)
    if unknown := [key for key in noise if key not in arrays]:
        raise ValueError(f"noise must name variables that are smoothed; got {unknown[0]!r}")
    named = noise.data_vars if isinstance(noise, xr.Dataset) else noise
    return {key: named.get(key, "auto") for key in arrays}


def _fit(array: Any, dim: Hashable, x: Any, step: Any, options: Options) -> Any:
    """Return one smoothed Variable, or a record of them. `step` is the unit of the positions."""
    name = "the array" if array.name is None else f"variable {array.name!r}"
    old = array.variable
    others = [each for each in old.dims if each != dim]
    is_vector = checks.flag(options.vector, "vector")
    if is_vector and not others:
        raise ValueError(f"with vector=True, {name} must have a dimension of coordinates too")
    sample_dims = [each for each in old.dims if not (is_vector and each == others[-1])]
    dims = [*sample_dims, *others[-1:]] if is_vector else sample_dims

    values = smoothing.as_numbers(metadata.plain_values(old.transpose(*dims), name), name)
    keywords = options._replace(noise=_along(options.noise, array, sample_dims, name))._asdict()
    fit = smooth(values, x, axis=dims.index(dim), **keywords)

    def derivative(values: Any, nu: int) -> Any:
        attrs, encoding = metadata.kept(old, is_label=False)
        attrs = metadata.of_derivative(attrs, nu, step)
        return xr.Variable(dims, values, attrs, encoding).transpose(*old.dims)

    if not options.full:
        return derivative(fit, options.nu)
    line_dims = [each for each in sample_dims if each != dim]
    return Smoothed(
        derivative(fit.values, 0),
        derivative(fit.first, 1),
        derivative(fit.second, 2),
        xr.Variable(line_dims, fit.noise, metadata.only(old.attrs, ["units"])),
        xr.Variable(sample_dims, fit.breaks),
        xr.Variable(sample_dims, fit.outliers),
    )


def _along(noise: Any, array: Any, dims: list[Hashable], name: str) -> Any:
    """Return the noise so that it broadcasts against samples with these dimensions."""
    if not isinstance(noise, xr.DataArray):
        return noise
    if not set(noise.dims) <= set(dims):
        raise ValueError(f"noise must lie along {tuple(dims)} for {name}; got {noise.dims}")
    try:
        xr.align(array, noise, join="exact", copy=False)
    except ValueError:
        raise ValueError(f"noise must have the data's labels along {noise.dims}") from None
    return noise.variable.set_dims(dims).data


def _with_variables(data: Any, new: Mapping[Hashable, Any]) -> Any:
    """Return the data with these variables in place of its own."""
    if isinstance(data, xr.DataArray):
        return _only_variables(data, new)
    result = data.assign(new)
    result.attrs = copy.deepcopy(data.attrs)
    result.encoding = metadata.only(data.encoding, ["unlimited_dims"])
    return result


def _only_variables(data: Any, new: Mapping[Hashable, Any]) -> Any:
    """Return just these variables, with the data's coordinates that lie along them."""
    kept = {dim for each in new.values() for dim in each.dims}
    coords = data.coords.to_dataset()
    coords = coords.drop_dims([dim for dim in coords.dims if dim not in kept]).coords
    if isinstance(data, xr.Dataset):
        return xr.Dataset(new, coords)
    (variable,) = new.values()
    result = xr.DataArray(variable, coords, name=data.name)
    result.encoding = variable.encoding
    return result
