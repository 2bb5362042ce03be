"""Importing this module gives every DataArray and Dataset a ``.ppha`` accessor."""

import math
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, Literal, TypeVar, cast, get_args

import numpy as np
import xarray as xr

from ._base.types import Mode, NanPolicy, Scheme
from ._interp.evaluation import Extrapolation, Method
from ._labels import datasets, dimensions, reindexing, smooth_datasets, smoothing
from ._labels.options import Options
from ._labels.refinement import Refinement

__all__: list[str] = []

_Call = TypeVar("_Call", bound=Callable[..., Any])


def _with_labels_named_as_options(interp: _Call) -> _Call:
    """Let a dimension that is named as one of the later options take its labels by keyword.

    Programs written before `method`, `bounds_error` and `tolerance` may do so. It takes a wrapper
    to see the order of the keywords, which is the order in which the dimensions are interpolated.
    """

    @wraps(interp)
    def wrapper(self: Any, coords: Any = None, **keywords: Any) -> Any:
        clashes = [name for name in keywords if _are_labels(self._data, name, keywords)]
        if clashes and not coords:
            options = {"dim", *Options._fields}.difference(clashes)
            coords = {name: keywords.pop(name) for name in list(keywords) if name not in options}
        return interp(self, coords, **keywords)

    return cast(_Call, wrapper)


def _are_labels(data: Any, name: str, keywords: Mapping[str, Any]) -> bool:
    """Tell whether a keyword that names an option stands for labels."""
    value = keywords[name]
    if name == "tolerance":  # whose values look like labels, so only the data can tell
        along = getattr(dimensions.variables(data).get(name), "dims", ())
        return name in data.dims or keywords.get("dim") in along
    if name == "method":
        is_for_option = isinstance(value, str) and value in get_args(Method)
    elif name == "bounds_error":
        is_for_option = isinstance(value, (bool, np.bool_))
    else:
        return False
    return not is_for_option and (name in data.dims or name in dimensions.variables(data))


@xr.register_dataarray_accessor("ppha")
@xr.register_dataset_accessor("ppha")
class _Accessor:
    """`refine`, `interp` and `smooth` along named dimensions. Names and attributes are kept.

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
        """Subdivide along dimensions whose coordinates, if they have any, are evenly spaced.

        Each level doubles the length of a dimension. Under the default scheme the new labels lie
        between the old ones, and the curve does not pass through the samples.

        Parameters
        ----------
        levels : int, default 1
            How many times to subdivide.
        dim : str or sequence of str, optional
            The dimension, or several, which are taken in the order given. It may be left out if
            the data has only one.
        scheme, mode, nan_policy, workers
            These have the meanings that they have in `ppha.refine`.

        Returns
        -------
        DataArray or Dataset
            The new coordinates are float64, or times in a unit that is fine enough to hold them.
            A dimension that had no coordinate gets none. Text and flags take the value of the
            nearest sample.

        See Also
        --------
        ppha.refine : The same for an array.
        DataArray.ppha.interp : Takes uneven labels, and passes through the samples.

        Notes
        -----
        Labels count as even if they are off by less than a twentieth of their step, and only by
        rounding. Integers must be exact. Floats may be off by four roundings of the largest label.
        Times may be off by one tick of their unit, if the step is not a whole number of ticks.

        New times keep the old unit if it holds them exactly, and otherwise take the coarsest finer
        unit that does. If none does, they are rounded to the finest that can reach their dates.

        References
        ----------
        .. [1] S. Amat, K. Dadourian and J. Liandrat, "On a C²-nonlinear subdivision scheme
           avoiding Gibbs oscillations", https://arxiv.org/abs/0812.2562.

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
        for each in dimensions.checked(data, dim):
            index = dimensions.index_of(data[each]) if each in data.coords else data.sizes[each]
            changes[each] = Refinement(index, f"coordinate {each!r}", levels, **options)
        return datasets.changed(data, changes)

    @_with_labels_named_as_options
    def interp(
        self,
        coords: Mapping[Any, Any] | None = None,
        *,
        dim: Any = None,
        method: Method = "cubic",
        left: Any = math.nan,
        right: Any = math.nan,
        period: Any = None,
        monotone: bool = False,
        nan_policy: NanPolicy | Literal["omit"] | None = None,
        max_gap: Any = None,
        tolerance: Any = None,
        extrapolate: Extrapolation = False,
        bounds_error: bool = False,
        workers: int | None = 1,
        **coords_kwargs: Any,
    ) -> Any:
        """Interpolate at new labels, one dimension after another, or fill the gaps along one.

        The present labels may be uneven, and in any order. If they rise or fall, a label may be
        repeated, which marks a jump. A dimension with no coordinate counts from 0.

        Parameters
        ----------
        coords, **coords_kwargs
            The new labels for each dimension. For times they may be a frequency such as
            ``"5min"``. A single label drops the dimension. If none are given, the labels stay and
            the missing values are filled.
        dim : str, optional
            When filling gaps, this is the dimension to work along, if the data has several. With
            new labels for another coordinate, it is the dimension that the coordinate replaces, as
            in ``pressure=[850, 500], dim="level"``.
        method : {"cubic", "linear", "nearest", "previous", "next"}, default "cubic"
            The first two join numbers by a curve or by straight lines, and give text and flags the
            value of the nearest sample. The other three copy one sample, of any dtype.
        left, right : number, None, DataArray or mapping, default NaN
            The value below the least label, and above the greatest. None holds the sample at that
            end. A DataArray gives a value for each line. A dict or a Dataset gives one for each
            variable, and NaN to one that it does not name, or that lacks a dimension of its value.
        period, max_gap, tolerance : number, duration or str, optional
            These have the meanings that they have in `ppha.interp`, and apply to one dimension. A
            duration may be a pandas offset, or text such as ``"2h"`` or ``"PT2H"``. If a dimension
            is named ``tolerance``, that keyword gives its labels, unless `coords` is used.
        nan_policy : {"propagate", "raise", "split", "omit"}, optional
            What a missing value does, as in `ppha.interp`. The default is ``"omit"`` when filling
            gaps, and ``"propagate"`` otherwise.
        monotone, extrapolate, bounds_error, workers
            These have the meanings that they have in `ppha.interp`.

        Returns
        -------
        DataArray or Dataset
            It has the new labels as its coordinates.

        See Also
        --------
        ppha.interp : The same for an array.
        DataArray.ppha.refine : Subdivides evenly spaced samples by the paper's scheme.

        Notes
        -----
        A new label that misses an end by rounding alone counts as that end. It may be off by as
        much as `refine` allows for floats, so the labels 0, 0.1, 0.2 and 0.3 have a value at
        ``6 * 0.05``. Between the ends, ``"previous"`` and ``"next"`` compare labels exactly.

        A date such as 01/04/2024 is read with the month first, as pandas reads it, unless another
        of the dates can only have its day first. Then all are read with the day first. Dates that
        fit neither order are refused. Write 2024-04-01 to leave no doubt.

        When gaps are filled, an infinite value stays, but no gap is filled from it. The cubic and
        straight lines then leave a variable as it is if it has integers beyond 2**53, which float64
        would round. A number as `left` or `right` applies to numbers only, and turns integers into
        floats. The stepwise methods refuse it for integers beyond 2**53. In a Dask array, which
        cannot be looked at, filling leaves all 64-bit integers, and such a number rounds them.

        If the wanted coordinate has several dimensions, NaN at either end of a line's positions
        shortens that line, and the ends have no allowance for rounding. Coordinates that lie along
        `dim` alone are dropped. Variables are broadcast against the coordinate, and integers become
        floats under every method. Text, flags and variables on a staggered grid are refused.

        Examples
        --------
        >>> import ppha.xarray
        >>> import xarray as xr
        >>> data = xr.DataArray([0, 1, 9, 16], {"depth": [0, 1, 3, 4]})
        >>> data.ppha.interp(depth=[2, 5]).values
        array([ 4., nan])
        >>> data.ppha.interp(depth=[2, 5], method="linear", right=None).values
        array([ 5., 16.])

        With no new labels, the gaps between samples are filled:

        >>> data.where(data != 1).ppha.interp(dim="depth").values
        array([ 0.,  1.,  9., 16.])
        """
        options = Options(
            method=method,
            left=left,
            right=right,
            period=period,
            monotone=monotone,
            nan_policy=nan_policy,
            max_gap=max_gap,
            tolerance=tolerance,
            extrapolate=extrapolate,
            bounds_error=bounds_error,
            workers=workers,
        )
        data = self._data
        lines = None
        wanted = _wanted_labels(data, coords, coords_kwargs, options)
        if not wanted:
            wanted = dict.fromkeys(dimensions.checked(data, dim))
        elif dim is not None:
            data, lines = dimensions.by_coordinate(data, wanted, dim)
        if len(wanted) > 1 and not (period is None and max_gap is None):
            raise ValueError("period and max_gap apply to one dimension; give it a call of its own")
        if len(wanted) > 1 and tolerance is not None:
            raise ValueError("tolerance applies to one dimension; give it a call of its own")
        dims = dimensions.checked(data, list(wanted))
        datasets.require_usable_end(left, "left", data, dims)
        datasets.require_usable_end(right, "right", data, dims)

        changes, dropped = {}, {}
        for each in dims:
            index = dimensions.index_of(data[each])
            new, is_single = dimensions.new_labels(wanted[each], index, each)
            name = f"coordinate {each!r}"
            changes[each] = reindexing.Reindexing(index, new, name, options)
            if lines is None:
                changes[each].require_inside(index, name)
            if is_single:
                dropped[each] = 0
        return datasets.changed(data, changes, lines).isel(dropped)

    def smooth(
        self,
        dim: Any = None,
        *,
        noise: Any = "auto",
        nu: int = 0,
        jumps: bool = True,
        robust: bool = False,
        vector: bool = False,
        period: Any = None,
        full: bool = False,
        workers: int | None = 1,
    ) -> Any:
        """Take the noise out of the numbers along a dimension, and keep their jumps sharp.

        The labels may be uneven, repeated and in any order. Coordinates, text, times, booleans and
        flags pass through. A Dask array is rechunked so that each chunk holds whole lines.

        Parameters
        ----------
        dim : str, optional
            The dimension. It may be left out if the data has only one.
        noise : "auto", number, DataArray or mapping, default "auto"
            The standard deviation of the error. A DataArray is broadcast against the samples. A
            mapping or a Dataset gives it by variable, and that of any other is estimated.
        nu : {0, 1, 2}, default 0
            The order of the derivative to return. For times it is per second. The attribute
            ``units`` is divided by the coordinate's, or is dropped if that has none.
            ``long_name`` says that it is a derivative. ``standard_name``, ``cell_methods``,
            ``add_offset`` and the valid range are dropped.
        vector : bool, default False
            Take each variable's last dimension other than `dim` as the coordinates of one point,
            and smooth them together.
        period : number, duration or str, optional
            The period of the labels, as for `interp`.
        jumps, robust, full, workers
            These have the meanings that they have in `ppha.smooth`.

        Returns
        -------
        DataArray or Dataset
            It has the dimensions and the coordinates of the data.
        Smoothed
            With `full`, the record of `ppha.smooth`, with a DataArray or a Dataset in each field.

        See Also
        --------
        ppha.smooth : The same for an array.
        DataArray.ppha.interp : Values between the samples.

        Examples
        --------
        >>> import numpy as np
        >>> import ppha.xarray
        >>> import xarray as xr
        >>> depth = xr.DataArray(np.arange(100.0), dims="depth", attrs={"units": "m"})
        >>> heat = 290 - 0.2 * depth + np.random.default_rng(0).normal(0, 0.1, 100)
        >>> heat = heat.assign_coords(depth=depth).assign_attrs(units="K")
        >>> gradient = heat.ppha.smooth("depth", nu=1)
        >>> round(float(gradient.mean()), 2), gradient.units
        (-0.2, 'K/m')
        """
        dims = dimensions.checked(self._data, dim)
        if len(dims) > 1:
            raise ValueError(f"dim must name one dimension to smooth along; got {dim!r}")
        options = smoothing.Options(noise, nu, jumps, robust, vector, period, full, workers)
        return smooth_datasets.smoothed(self._data, dims[0], options)


def _wanted_labels(
    data: Any, coords: Any, keywords: Mapping[Any, Any], options: Options
) -> Mapping[Any, Any]:
    """Return the new labels, whichever of the two ways they were given in."""
    if coords is not None and not isinstance(coords, Mapping):
        raise TypeError(f"coords must map dimensions to labels, like time=...; got {coords!r}")
    if coords and keywords:
        raise ValueError("give only one of coords and labels as keywords")
    if coords:
        return coords
    if options.period is not None and "period" in data.dims:
        raise ValueError("period is an option and a dimension here; give the labels in coords")
    return keywords
