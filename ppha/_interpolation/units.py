"""Convert the quantities of astropy and pint to one unit."""

from typing import Any

from .. import _checks
from .._containers.masks import is_xarray, may_hide_a_mask, unwrap_mask


def in_unit_of(model: Any, owner: str, **arguments: Any) -> list[Any]:
    """Return the arguments, with quantities in the unit of `model`, the argument named `owner`."""
    target = _unit_of(model)
    return [_convert(value, name, target, owner) for name, value in arguments.items()]


def _unit_of(value: Any) -> Any:
    """Return the unit of a quantity or a table's column, or the first in a list, or None."""
    if isinstance(value, (list, tuple)):
        units = map(_unit_of, value) if may_hide_a_mask(value) else ()
        return next((unit for unit in units if unit is not None), None)
    value = value[(slice(0),) * value.ndim].data if is_xarray(value) else value  # reads no file
    if hasattr(getattr(value, "unit", None), "physical_type"):
        return value.unit
    return value.units if _checks.is_instance(value, "pint", "Quantity") else None


def _convert(value: Any, name: str, target: Any, owner: str) -> Any:
    if target is None or (unit := _unit_of(value)) is None:
        return value
    if isinstance(value, (list, tuple)):
        return [_convert(each, name, target, owner) for each in value]
    value = value.data if is_xarray(value) else value
    data = unwrap_mask(getattr(value, "magnitude", value), name)
    is_distance = name in ("period", "max_gap")  # a step of 1 °C is one of 1 K, not of 274.15 K
    try:
        if not _checks.is_instance(unit, "pint", "Unit"):
            return unit.to(target, data, None if is_distance else [])  # None bars equivalencies
        quantity, zero = type(value)(data, unit), type(value)(0, target)
        if is_distance and unit != target:
            quantity, target = quantity - type(value)(0, unit), (zero - zero).units
        return quantity.m_as(target)
    except (TypeError, ValueError, AttributeError):
        raise ValueError(f"{name} must convert to {target!r}, like {owner}; got {unit!r}") from None
