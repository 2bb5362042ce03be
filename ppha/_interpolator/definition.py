"""What defines an Interpolator: its own copy of the samples, and its options. Also its pickle."""

from typing import Any, NamedTuple

import numpy as np

from .._base import checks
from .._base.pickles import packed, require_readable, unpacked
from .._base.types import Array
from .._containers import InMemory
from .._engine.memory import require_room
from .._interp import coordinates, ends, times, units
from .._interp.evaluation import Options
from .._interp.options import checked_options, refuse_extrapolation_with

_VERSION = 1  # of the pickle
_OPTIONS = "method", "monotone", "nan_policy", "extrapolate"


class Definition(NamedTuple):
    """`xp` rises, unless there is a period. `fp` has the result's dtype, and may be masked."""

    xp: Array
    fp: Array
    axis: int
    options: Options  # with no `left`, `right` or `max_gap`, which follow
    ends: ends.Ends
    period: Any  # None, a number or a duration
    max_gap: Any
    bounds_error: bool
    unit: Any  # of xp, if it was a quantity
    is_zoned: bool


class Order(NamedTuple):
    """The interpolant is first differentiated, and then integrated, so many times."""

    n_derivatives: int = 0
    n_integrals: int = 0

    def differentiated(self, nu: int) -> "Order":
        undone = min(nu, self.n_integrals)
        return Order(self.n_derivatives + nu - undone, self.n_integrals - undone)

    def integrated(self) -> "Order":
        return Order(self.n_derivatives, self.n_integrals + 1)


ITSELF = Order()


def read(
    xp: Any,
    fp: Any,
    *,
    left: Any,
    right: Any,
    period: Any,
    axis: Any,
    options: Options,
    max_gap: Any,
    bounds_error: Any,
) -> Definition:
    """Check and copy the caller's arguments. The order of xp is checked when it is prepared."""
    if (shape := getattr(fp, "shape", None)) is not None and not isinstance(fp, np.ndarray):
        require_room(tuple(shape), np.dtype(np.float32))  # before a file is read
    source = InMemory(fp, "fp")
    require_room(source.shape, source.dtype)
    axis = checks.axis(axis, len(source.shape))
    bounds_error = checks.flag(bounds_error, "bounds_error")
    if options.extrapolate:
        refuse_extrapolation_with(options, left, right, period, bounds_error)
    if options.nan_policy == "raise":
        source.require_finite(None)

    unit = units.unit_of(xp)
    period, max_gap, xp = units.in_unit_of(xp, "xp", period=period, max_gap=max_gap, xp=xp)
    known = _read_known(xp, source.shape, axis)
    rows = _rising(known) if period is None else slice(None)
    return Definition(
        xp=np.array(known[rows], known.dtype.newbyteorder("=")),
        fp=_copy(source, (slice(None),) * axis + (rows,)),
        axis=axis,
        options=options,
        ends=ends.read(left, right, fp, source, axis) if period is None else ends.Ends(),
        period=None if period is None else coordinates.period(period, known),
        max_gap=_read_max_gap(max_gap, known),
        bounds_error=bounds_error and period is None,
        unit=unit,
        is_zoned=known.dtype.kind == "M" and any(zone is not None for zone in times.zones(xp)),
    )


def _read_known(xp: Any, shape: tuple[int, ...], axis: int) -> Array:
    known, mask = coordinates.read(xp, "xp")
    if known.ndim != 1:
        raise ValueError(
            f"xp must have shape (n,); got {known.shape}. For lines with positions of their own, "
            "use ppha.interp"
        )
    coordinates.read_known(known if mask is None else np.ma.MaskedArray(known, mask), shape, axis)
    if not (is_finite := np.isfinite(known)).all():
        bad = int(is_finite.argmin())
        raise coordinates.missing_position(known[bad], bad)
    if known.dtype.kind == "M":
        coordinates.require_alike_zones([], xp)
    return known


def _read_max_gap(value: Any, xp: Array) -> Any:
    if value is None or (isinstance(value, float) and value == np.inf):
        return None
    return coordinates.distance(value, "max_gap", xp)


def _rising(xp: Array) -> slice | Array:
    """Return the rows in rising order. Falling ones are reversed, as `interp` reads them."""
    if (xp[1:] >= xp[:-1]).all():
        return slice(None)
    if (xp[1:] <= xp[:-1]).all():
        return slice(None, None, -1)
    return xp.argsort(kind="stable")


def _copy(source: InMemory, rows: tuple[Any, ...]) -> Array:
    data = np.array(source.data[rows], source.dtype, order="C")
    if source.mask is None:
        return data
    mask = np.array(source.mask[rows], order="C")
    return np.ma.MaskedArray(data, mask, fill_value=source.fill_value(source.dtype))


def to_state(definition: Definition, order: Order) -> dict[str, Any]:
    """Describe an Interpolator in Python's own types, which no release or numpy changes."""
    fp = definition.fp
    is_masked = isinstance(fp, np.ma.MaskedArray)
    return {
        "version": _VERSION,
        "xp": packed(definition.xp),
        "fp": packed(np.asarray(fp)),
        "mask": packed(np.ma.getmaskarray(fp)) if is_masked else None,
        "fill_value": packed(np.ma.array(fp).fill_value) if is_masked else None,
        "left": packed(definition.ends.left),
        "right": packed(definition.ends.right),
        "period": packed(definition.period),
        "max_gap": packed(definition.max_gap),
        "axis": definition.axis,
        **{name: getattr(definition.options, name) for name in _OPTIONS},
        "bounds_error": definition.bounds_error,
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
    definition = read(
        unpacked(state["xp"]),
        fp,
        left=unpacked(state["left"]),
        right=unpacked(state["right"]),
        period=unpacked(state["period"]),
        axis=state["axis"],
        options=checked_options(*(state[name] for name in _OPTIONS), 1),
        max_gap=unpacked(state["max_gap"]),
        bounds_error=state["bounds_error"],
    )
    definition = definition._replace(unit=state["unit"], is_zoned=state["is_zoned"])
    return definition, Order(state["n_derivatives"], state["n_integrals"])
