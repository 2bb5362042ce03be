"""Importing this module gives every DataArray and Dataset a ``.ppha`` accessor."""

import math
from collections.abc import Hashable, Mapping
from typing import Any, Literal

import numpy as np
import xarray as xr

from ._labels import datasets, metadata, refinement, reindexing, stamps
from ._types import Mode, NanPolicy, Scheme

__all__: list[str] = []


@xr.register_dataarray_accessor("ppha")
@xr.register_dataset_accessor("ppha")
class _Accessor:
    """`ppha.refine` and `ppha.interp` along named dimensions, with coordinates and attributes.

    Variables without those dimensions pass through, and Dask arrays stay lazy.
    """

    def __init__(self, data: Any) -> None:
        self._data = data

    def refine(
        self,
        levels: int = 1,
        dim: Any = None,
        *,
        scheme: Scheme = "ppha",
        mode: Mode | None = None,
        nan_policy: NanPolicy = "propagate",
        workers: int | None = 1,
    ) -> Any:
        """Refine along dimensions whose coordinates, if they have any, are evenly spaced.

        Parameters
        ----------
        dim : str or sequence of str, optional
            The dimension, or several, taken in the order given. Needed if there is a choice.
        levels, scheme, mode, nan_policy, workers
            As for `ppha.refine`.

        Returns
        -------
        DataArray or Dataset
            The new coordinates are float64, or times in a unit that is fine enough to hold them.

        Examples
        --------
        >>> import ppha.xarray
        >>> import xarray as xr
        >>> fine = xr.DataArray([0, 4, 8], {"depth": [10, 20, 30]}).ppha.refine(1, dim="depth")
        >>> fine.to_series().to_dict()
        {7.5: -1.0, 12.5: 1.0, 17.5: 3.0, 22.5: 5.0, 27.5: 7.0, 32.5: 9.0}
        """
        data = self._data
        options = {"scheme": scheme, "mode": mode, "nan_policy": nan_policy, "workers": workers}
        changes = {}
        for each in _dimensions(data, dim):
            index = data[each].variable.to_index() if each in data.coords else data.sizes[each]
            changes[each] = refinement.Refinement(index, f"coordinate {each!r}", levels, **options)
        return datasets.changed(data, changes)

    def interp(
        self,
        coords: Mapping[Any, Any] | None = None,
        *,
        dim: Any = None,
        left: complex | None = math.nan,
        right: complex | None = math.nan,
        period: Any = None,
        monotone: bool = False,
        nan_policy: NanPolicy | Literal["omit"] | None = None,
        max_gap: Any = None,
        extrapolate: bool = False,
        workers: int | None = 1,
        **coords_kwargs: Any,
    ) -> Any:
        """Interpolate at new labels, one dimension after another, or fill the gaps along one.

        Parameters
        ----------
        coords, **coords_kwargs
            For each dimension, its new labels or, for times, a frequency such as ``"5min"``.
            A single label drops the dimension. The present labels may be uneven and in any order;
            in order, a repeated label is a jump. A dimension with none counts from 0.
        dim : str, optional
            With no new labels, the dimension along which to fill gaps. Needed if there is a choice.
            With new labels for another coordinate, which may have several dimensions, the one that
            it replaces: ``pressure=[850, 500], dim="level"``.
        left, right, period, monotone, nan_policy, max_gap, extrapolate, workers
            As for ``Series.ppha.interp``: by default the result is NaN outside the labels' range.
            `period` and `max_gap` apply to a single dimension.

        Returns
        -------
        DataArray or Dataset

        Examples
        --------
        >>> import ppha.xarray
        >>> import xarray as xr
        >>> data = xr.DataArray([0, 1, 9, 16], {"depth": [0, 1, 3, 4]})
        >>> data.ppha.interp(depth=[2, 5]).values
        array([ 4., nan])
        >>> data.where(data != 1).ppha.interp(dim="depth").values
        array([ 0.,  1.,  9., 16.])
        """
        data = self._data
        if coords is not None and not isinstance(coords, Mapping):
            raise TypeError(f"coords must map dimensions to labels, like time=...; got {coords!r}")
        if coords and coords_kwargs:
            raise ValueError("give only one of coords and labels as keywords")
        if period is not None and "period" in data.dims and not coords:
            raise ValueError("period is an option and a dimension here; give the labels in coords")
        wanted = coords or coords_kwargs or dict.fromkeys(_dimensions(data, dim))
        if len(wanted) > 1 and not (period is None and max_gap is None):
            raise ValueError("period and max_gap apply to one dimension; give it a call of its own")

        lines = None
        if dim is not None and (coords or coords_kwargs):
            data, lines = _by_coordinate(data, wanted, *_dimensions(data, [dim]))

        options: dict[str, Any] = {"left": left, "right": right, "workers": workers}
        options |= {"period": period, "max_gap": max_gap, "extrapolate": extrapolate}
        options |= {"monotone": monotone, "nan_policy": nan_policy}
        changes, dropped = {}, {}
        for each in _dimensions(data, list(wanted)):
            index = data[each].variable.to_index()
            new, is_single = _new_labels(wanted[each], index, each)
            changes[each] = reindexing.Reindexing(index, new, f"coordinate {each!r}", **options)
            if is_single:
                dropped[each] = 0
        return datasets.changed(data, changes, lines).isel(dropped)


def _dimensions(data: Any, dim: Any) -> list[Any]:
    known = tuple(data.dims)
    if dim is None and len(known) != 1:
        raise ValueError(f"dim must say which of the dimensions {known} to work along")
    dims = list(known if dim is None else dim if isinstance(dim, (list, tuple)) else [dim])
    for each in dims:
        if each not in known:
            raise ValueError(f"{each!r} is not among the dimensions {known}")
        if (along := data[each].dims) != (each,):
            raise ValueError(f"coordinate {each!r} must lie along {each!r} alone; got {along}")
    if not dims or len(set(dims)) < len(dims):
        raise ValueError(f"dim must name at least one dimension, and none twice; got {dim!r}")
    return dims


def _new_labels(given: Any, own: Any, dim: Hashable) -> tuple[Any, bool]:
    """Return what `Reindexing` takes, and whether it was a single label."""
    if isinstance(given, tuple) and len(given) in (2, 3) and np.ndim(given[1]):
        given = xr.Variable(*given)
    if isinstance(given, (xr.DataArray, xr.Variable)):
        if given.dims not in ((), (dim,)):
            raise ValueError(
                f"the new labels for {dim!r} must lie along {dim!r} alone, for there is no "
                f"pointwise interpolation; got dimensions {given.dims}. Pass .values for a grid"
            )
        return (given.to_index(), False) if given.dims else ([given.values[()]], True)
    if given is None or np.ndim(given) or stamps.frequency(given, own) is not None:
        return given, False
    return [given], True


def _by_coordinate(data: Any, wanted: Mapping[Any, Any], dim: Hashable) -> tuple[Any, Any]:
    """Name `dim` after the wanted coordinate. Return that too, if it differs from line to line."""
    (name, new), *others = wanted.items()
    old = getattr(data, "variables", data.coords.variables).get(name)
    if others or old is None or dim not in old.dims or new is None:
        raise ValueError(f"with dim, give labels for only one coordinate, which lies along {dim!r}")
    if old.ndim == 1:
        return data.swap_dims({dim: name}), None
    if stamps.frequency(new, old) is not None:
        raise ValueError(f"{name!r} has several dimensions, so it takes labels and no frequency")
    alone = [key for key, each in data.coords.items() if each.dims == (dim,)]
    stale = [name, *alone, *(each for key in alone for each in metadata.bounds(data[key]))]
    data = data.drop_vars(stale, errors="ignore").swap_dims({dim: name})
    stand_in = name, np.zeros(old.sizes[dim], old.dtype), old.attrs
    dims = [name if each == dim else each for each in old.dims]
    lines = xr.Variable(dims, metadata.plain_values(old, f"coordinate {name!r}"))
    return data.assign_coords({name: stand_in}), lines
