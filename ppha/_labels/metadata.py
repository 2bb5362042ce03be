"""Update or drop what xarray's attributes and encoding say of the old grid and packing."""

import copy
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._containers import frames, is_lazy
from .variables import are_codes

_CELL_BOUNDS = "bounds", "climatology"  # each names a variable that describes the old cells
_FILLS = "_FillValue", "missing_value"
_PACKING = "scale_factor", "add_offset", "_Unsigned"
_LIMITS = "valid_range", "valid_min", "valid_max"
_OF_THE_QUANTITY = "units", "long_name", "standard_name", "cell_methods", "add_offset"
_SUMMARIES = "actual_range", *(f"STATISTICS_{s}" for s in ("MINIMUM", "MAXIMUM", "MEAN", "STDDEV"))


def plain_values(old: Any, name: str) -> Any:
    """Return a variable's array. Refuse one that is still encoded, or that wraps another."""
    codes = [key for key in _FILLS if not np.all(pd.isna(old.attrs.get(key)))]
    is_unsigned = str(old.attrs.get("_Unsigned")).lower()
    if (old.dtype.kind, is_unsigned) in (("i", "true"), ("u", "false")):
        codes.append("_Unsigned")
    if codes and not are_codes(old.dtype, old.attrs):
        raise ValueError(
            f"{name} has {codes[0]}={old.attrs[codes[0]]}, so its numbers are not its values; "
            "decode it first, as xarray.decode_cf does"
        )
    values = old.data
    if type(values) is np.ndarray or is_lazy(values) or frames.is_pandas(values):
        return values
    raise TypeError(
        f"{name} must hold a numpy, Dask or pandas array; got {type(values)}. Use as_numpy()"
    )


def bounds(coordinate: Any) -> list[str]:
    """Return the names of the variables that describe a coordinate's cells."""
    named = (each.get(k) for each in (coordinate.attrs, coordinate.encoding) for k in _CELL_BOUNDS)
    return [each for each in named if isinstance(each, str)]


def kept(old: Any, is_label: bool) -> tuple[dict[Any, Any], dict[Any, Any]]:
    """Return attributes and encoding. The old packing, time units and chunks would not fit."""
    stale = [*_CELL_BOUNDS, *_SUMMARIES]
    encoding = only(old.encoding, ["grid_mapping"])
    keeps_codes = are_codes(old.dtype, old.attrs)
    if keeps_codes and "_FillValue" in old.encoding:
        encoding |= only(old.encoding, ["dtype", *_FILLS, *_PACKING])
    elif is_label:
        stale += [*_LIMITS, "step"]
    elif only(old.encoding, _PACKING):
        stale += _LIMITS
    if "rasterio_dtype" in old.encoding and not keeps_codes:
        encoding["_FillValue"] = np.nan  # a raster marks no gaps unless it is told to
    return only(old.attrs, old.attrs.keys() - stale), encoding


def of_derivative(attrs: dict[Any, Any], nu: int, step: Any) -> dict[Any, Any]:
    """Return the attributes for a derivative along positions whose unit is `step`, if known."""
    if not nu:
        return attrs
    units, long_name = attrs.get("units"), attrs.get("long_name")
    attrs = only(attrs, attrs.keys() - {*_LIMITS, *_OF_THE_QUANTITY})
    if isinstance(long_name, str):
        attrs["long_name"] = f"{'second ' * (nu == 2)}derivative of {long_name}"
    if isinstance(units, str) and isinstance(step, str) and step.strip():
        attrs["units"] = f"{_as_factor(units)}/{_as_factor(step)}{'^2' * (nu == 2)}"
    return attrs


def _as_factor(units: str) -> str:
    """Write a unit so that it can be divided. "days since 2000" differ by days."""
    units = units.partition(" since ")[0].strip() or "1"
    return units if re.fullmatch(r"[^\W\d]+|1|%", units) else f"({units})"


def only(entries: Mapping[Any, Any], keys: Collection[Any]) -> dict[Any, Any]:
    """Return a deep copy of the entries that have these keys."""
    return {key: copy.deepcopy(value) for key, value in entries.items() if key in keys}


def drop_transform(result: Any, moved: Collection[Any]) -> None:
    """Make readers of a raster go by its coordinates, unless only its bands or times are new."""
    keeps_pixels = {"x", "y"} <= {*result.dims} - {*moved}
    if keeps_pixels or not moved:
        return
    for each in (result, *result.variables.values()):
        if "GeoTransform" in each.attrs:  # GDAL reads only coordinates that name their axis
            for dim in {"x", "y"} & {*result.coords}:
                result[dim].attrs.setdefault("axis", dim.upper())
        tuples = [key for key in ("transform", "res") if not np.isscalar(each.attrs.get(key))]
        each.attrs = only(each.attrs, each.attrs.keys() - {"GeoTransform", "gcps", *tuples})
