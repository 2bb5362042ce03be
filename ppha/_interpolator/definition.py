"""What defines an Interpolator: its own copy of the samples, and its options. Also its pickle."""

from typing import Any, NamedTuple

import numpy as np

from .. import _kernel
from .._base.pickles import packed, require_readable, unpacked
from .._base.types import Array
from .._containers import InMemory
from .._engine.memory import require_room
from .._interp import coordinates, times, units
from .._interp.positions import FLOAT
from .._interp.requests import Request

_VERSION = 2  # of the pickle. It adds `tolerance`, so one that has none is still written as 1.
_OPTIONS = "method", "monotone", "nan_policy", "extrapolate"


class Definition(NamedTuple):
    """`xp` rises, unless there is a period. The samples have the result's dtype."""

    xp: Array
    samples: InMemory
    request: Request  # whose distances are None, numbers or durations
    unit: Any  # of xp, if it was a quantity
    is_zoned: bool


class Order(NamedTuple):
    """The interpolant is first differentiated, and then integrated, so many times."""

    n_derivatives: int = 0
    n_integrals: int = 0

    def differentiated(self, nu: int) -> "Order":
        undone = min(nu, self.n_integrals)
        return Order(self.n_derivatives + nu - undone, self.n_integrals - undone)

    def integrated(self, nu: int = 1) -> "Order":
        return Order(self.n_derivatives, self.n_integrals + nu)


ITSELF = Order()


def read(xp: Any, fp: Any, *arguments: Any, **options: Any) -> Definition:
    """Check and copy the caller's arguments. The steps of xp are checked when it is prepared."""
    if not isinstance(fp, np.ndarray) and (shape := getattr(fp, "shape", None)) is not None:
        require_room(tuple(shape), np.dtype(np.float32))  # before a file is read
    source = InMemory(fp, "fp")
    require_room(source.shape, source.dtype)
    request = Request.of(fp, source, *arguments, **options)
    if request.options.nan_policy == "raise":
        source.require_finite(None)

    unit = units.unit_of(xp)
    request, _, xp = request.in_unit_of(None, xp)
    known = _read_known(xp, source.shape, request.axis)
    rows = _rising(known, request)
    if not request.period is request.max_gap is request.tolerance is None:
        request = request._replace(
            period=None if request.period is None else coordinates.period(request.period, known),
            max_gap=coordinates.limit(request.max_gap, "max_gap", known),
            tolerance=coordinates.limit(request.tolerance, "tolerance", known),
        )
    return Definition(
        np.array(known[rows], None if known.dtype.isnative else known.dtype.newbyteorder()),
        source.taken(rows, request.axis),
        request,
        unit,
        is_zoned=known.dtype.kind == "M" and any(zone is not None for zone in times.zones(xp)),
    )


def _read_known(xp: Any, shape: tuple[int, ...], axis: int) -> Array:
    known, mask = coordinates.read(xp, "xp")
    if known.ndim != 1:
        raise ValueError(
            f"xp must have shape (n,); got {known.shape}. For lines with positions of their own, "
            "use ppha.interp"
        )
    coordinates.require_match(known.shape, shape, axis)
    if mask is not None:
        raise coordinates.missing_position("a masked value", int(mask.argmax()))
    if known.dtype.kind == "M":
        coordinates.require_alike_zones([], xp)
    return known


def _rising(xp: Array, request: Request) -> slice | Array:
    """Return the rows in rising order. Falling ones are reversed, as `interp` reads them."""
    is_periodic = request.period is not None
    if xp.dtype == FLOAT and _kernel.interp.first_disorder(xp, False) < 0:
        return slice(None)
    takes_infinity = request.options.takes_infinity and not is_periodic
    if (is_bad := np.isnan(xp) if takes_infinity else ~np.isfinite(xp)).any():
        raise coordinates.missing_position(xp[is_bad.argmax()], int(is_bad.argmax()))
    if is_periodic or (xp[1:] >= xp[:-1]).all():
        return slice(None)
    if (xp[1:] <= xp[:-1]).all():
        return slice(None, None, -1)
    return xp.argsort(kind="stable")


def to_state(definition: Definition, order: Order) -> dict[str, Any]:
    """Describe an Interpolator in Python's own types, which no release or numpy changes."""
    samples, request = definition.samples, definition.request
    fill_value = samples.fill_value(samples.dtype)
    tolerance = {} if request.tolerance is None else {"tolerance": packed(request.tolerance)}
    return {
        "version": _VERSION if tolerance else 1,
        "xp": packed(definition.xp),
        "fp": packed(samples.data),
        "mask": packed(samples.mask),
        "fill_value": packed(fill_value),
        "left": packed(request.ends.left),
        "right": packed(request.ends.right),
        "period": packed(request.period),
        "max_gap": packed(request.max_gap),
        **tolerance,
        "axis": request.axis,
        **{name: getattr(request.options, name) for name in _OPTIONS},
        "bounds_error": request.bounds_error,
        "unit": definition.unit,
        "is_zoned": definition.is_zoned,
        "n_derivatives": order.n_derivatives,
        "n_integrals": order.n_integrals,
    }


def from_state(state: dict[str, Any]) -> tuple[Definition, Order]:
    require_readable("Interpolator", state["version"], _VERSION)
    fp = unpacked(state["fp"])
    if state["mask"] is not None:
        fill_value = unpacked(state["fill_value"])
        fp = np.ma.MaskedArray(fp, unpacked(state["mask"]), fill_value=fill_value)
    values = "left", "right", "period", "max_gap", "tolerance"
    definition = read(
        unpacked(state["xp"]),
        fp,
        **{name: unpacked(state.get(name)) for name in values},
        **{name: state[name] for name in (*_OPTIONS, "axis", "bounds_error")},
    )
    definition = definition._replace(unit=state["unit"], is_zoned=state["is_zoned"])
    return definition, Order(state["n_derivatives"], state["n_integrals"])
