"""Convert the quantities of astropy and pint to one unit."""

from typing import Any

import numpy as np

from .._base import checks
from .._base.warning import warn
from .._containers.masks import is_xarray, may_hide_a_mask, unwrap_mask

_UNITLESS = np.ndarray, float, int, range
# A step of 1 °C is one of 1 K, and not of 274.15 K.
_DISTANCES = "period", "max_gap", "tolerance", "noise"


def in_unit_of(model: Any, owner: str, **arguments: Any) -> list[Any]:
    """Return the arguments, with quantities in the unit of `model`, the argument named `owner`.

    A plain number is taken as it is. A warning says so where that may compare unlike units.
    """
    target = unit_of(model)
    return [
        value if value is None else _in_unit(value, name, target, owner)
        for name, value in arguments.items()
    ]


def _in_unit(value: Any, name: str, target: Any, owner: str) -> Any:
    if target is None:
        if name != owner and name not in _DISTANCES:  # a distance with a unit is refused later
            warn_if_any(value, name, owner)
        return value
    has_no_unit = name == "x" and unit_of(value) is None
    if has_no_unit and _is_named(target) and getattr(value, "size", None) != 0:
        _warn_of_lone_unit(owner, target, name)
    return _convert(value, name, target, owner)


def unit_of(value: Any) -> Any:
    """Return the unit of a quantity or a table's column, or the first in a list, or None."""
    if type(value) in _UNITLESS:
        return None
    if isinstance(value, (list, tuple)):
        units = map(unit_of, value) if may_hide_a_mask(value) else ()
        return next((unit for unit in units if unit is not None), None)
    if is_xarray(value):
        value = value[(slice(0),) * value.ndim].data  # an empty slice reads no file
    if hasattr(getattr(value, "unit", None), "physical_type"):
        return value.unit
    return value.units if checks.is_instance(value, "pint", "Quantity") else None


def warn_if_any(value: Any, name: str, other: str) -> None:
    """Warn if `value` has a unit, for `other` has none to convert it to."""
    if _is_named(unit := unit_of(value)):
        _warn_of_lone_unit(name, unit, other)


def _is_named(unit: Any) -> bool:
    return unit is not None and str(unit) not in ("", "dimensionless")


def _warn_of_lone_unit(name: str, unit: Any, other: str) -> None:
    warn(
        f"{name} is in {unit}, but {other} has no unit, so its numbers are taken to be in {unit} "
        "too; give both a unit, or neither"
    )


def _convert(value: Any, name: str, target: Any, owner: str) -> Any:
    if (unit := unit_of(value)) is None:
        return value
    if isinstance(value, (list, tuple)):
        return [_convert(each, name, target, owner) for each in value]
    if is_xarray(value):
        value = value.data
    data = unwrap_mask(getattr(value, "magnitude", value), name)
    is_pint = checks.is_instance(unit, "pint", "Unit")
    try:
        if name not in _DISTANCES:
            return type(value)(data, unit).m_as(target) if is_pint else unit.to(target, data)
        if is_pint:
            return _pint_distance(type(value), data, unit, target)
        return _astropy_distance(data, unit, target)
    except (TypeError, ValueError, AttributeError):
        raise ValueError(f"{name} must convert to {target!r}, like {owner}; got {unit!r}") from None


def _astropy_distance(size: Any, unit: Any, target: Any) -> Any:
    """Convert a distance. On a logarithmic scale it is a ratio: 1 dex(km) is 1 dex(m)."""
    if not hasattr(target, "function_unit"):
        return unit.to(target, size, equivalencies=None)
    physical: Any = getattr(unit, "physical_unit", None)
    if _is_named(physical) and not physical.is_equivalent(target.physical_unit, None):
        raise ValueError("the ratios are of unlike quantities")
    scale = getattr(unit, "function_unit", unit).to(target.function_unit, equivalencies=None)
    return size * abs(scale)  # magnitudes run backwards


def _pint_distance(quantity: Any, size: Any, unit: Any, target: Any) -> Any:
    """Convert a distance. The two scales may differ in their zero, but must keep steps even."""
    if unit == target:
        return size
    if _is_logarithmic(quantity, unit) != _is_logarithmic(quantity, target):
        raise ValueError("even steps on one scale are uneven on the other")
    if _is_logarithmic(quantity, unit):
        ratio = quantity(size, unit).to_base_units() / quantity(0, unit).to_base_units()
        if unit.dimensionality and unit.dimensionality != target.dimensionality:
            raise ValueError("the ratios are of unlike quantities")
        return (quantity(0, target).to_base_units() * ratio).m_as(target)
    if unit.dimensionality != target.dimensionality:  # a context may still convert positions
        raise ValueError("the dimensions differ")
    step = quantity(size, unit) - quantity(0, unit)
    return step.m_as((quantity(0, target) - quantity(0, target)).units)


def _is_logarithmic(quantity: Any, unit: Any) -> bool:
    return bool(quantity(1, unit)._is_logarithmic)
