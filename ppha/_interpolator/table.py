"""The samples that an Interpolator shares with its derivatives, and the long way through a call."""

import datetime
import math
from typing import Any

import numpy as np

from .._base.types import Array
from .._engine.memory import require_room
from .._engine.passes import Pass
from .._interp import bounds, coordinates, requests, scales, units
from .._interp.interpolation import Interpolation
from .._interp.positions import FLOAT, Positions, is_missing
from .._interp.requests import Given
from . import short_cuts
from .calculus import Evaluation, Function
from .definition import ITSELF, Definition, Order
from .prepared import Prepared, prepare


class Table:
    """The scale of a call depends on its positions, so the samples are prepared for each in turn.

    What has been prepared is kept. Two threads may both prepare the same, which does no harm.
    """

    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        xp = definition.xp
        self._extremes = np.array([xp.min(), xp.max()])  # which decide a scale as all of xp does
        self._prepared: dict[Any, Prepared] = {}
        self._functions: dict[Any, Function] = {}
        self._takes_plain_numbers = short_cuts.takes_plain_numbers(definition)
        self._usual = self._on_one_scale(np.zeros(0) if self._takes_plain_numbers else xp[:0])
        prepared = self._for_values(self._usual)  # which checks the positions
        self._to_values: short_cuts.ShortCut = short_cuts.no_short_cut
        if self._takes_plain_numbers:
            self._to_values = short_cuts.to_values(definition, prepared)

    def short_cut(self, order: Order) -> short_cuts.ShortCut:
        return self._to_values if order == ITSELF else short_cuts.no_short_cut

    def evaluate(
        self, x: Any, order: Order, out: Array | None, workers: int, is_chunk: bool = False
    ) -> Any:
        """Return the values at positions in memory, which may be one chunk of the caller's."""
        if order != ITSELF and out is None and self._needs_no_reading(x):
            function = self.function(order)
            return function.prepared.for_caller(function.values(np.array([x]))[0])

        given = self._read(x)
        on_scale = self._on_one_scale(given.values)
        wanted = scales.hide(on_scale, given.mask)
        prepared = self._for_values(on_scale)
        if self.definition.bounds_error:
            bounds.require_within(given.values, wanted, prepared.given, names_index=not is_chunk)

        options = prepared.options._replace(workers=workers, masks_result=given.mask is not None)
        step: Pass
        if order == ITSELF:
            step = Interpolation(prepared.axis, _reduced(wanted, prepared), prepared.known, options)
        else:
            step = Evaluation(prepared.axis, wanted, self.function(order, on_scale), options)
        result = requests.evaluate(step, prepared.source, {"x": given.values}, out, workers)

        ends = self.definition.ends
        if ends.vary and order == ITSELF:
            sides = result if options.nan_policy == "omit" else _sides(given, wanted, prepared)
            result = ends.put_in(result, sides, prepared.axis)
        return result

    def integral(self, a: Any, b: Any, order: Order) -> Any:
        given = np.stack([self._read_limit(a, "a"), self._read_limit(b, "b")])
        wanted = self._on_one_scale(given)
        function = self.function(order, wanted)
        if self.definition.bounds_error:
            bounds.require_within(given, wanted, function.prepared.given, names_index=False)
        limits = wanted.plain()
        if is_missing(limits).any():
            limits = limits[[is_missing(limits).argmax()] * 2]
        return function.prepared.for_caller(function.integral(limits))

    def function(self, order: Order, wanted: Positions | None = None) -> Function:
        """Return a derivative or an integral, for positions on the scale of those `wanted`."""
        wanted = wanted or self._usual
        key = wanted.scale, wanted.origin, order
        if key not in self._functions:
            if order == ITSELF:
                prepared = prepare(self.definition, self._xp_beside(wanted), for_values=False)
                self._functions[key] = Function.of(prepared, self.definition.ends)
            else:
                self._functions[key] = self.function(ITSELF, wanted).to_order(order)
        return self._functions[key]

    def _needs_no_reading(self, x: Any) -> bool:
        is_float = type(x) is float or type(x) is np.float64
        return is_float and self._takes_plain_numbers and not self.definition.bounds_error

    def _read(self, x: Any, name: str = "x") -> Given:
        """Read positions as `interp` would beside the original xp, with its unit and its zone."""
        definition = self.definition
        if definition.unit is not None or type(x) not in (np.ndarray, float):
            model = None if definition.unit is None else 1.0 * definition.unit
            (x,) = units.in_unit_of(model, "xp", x=x)
        given = Given(*coordinates.read(x, name))
        if given.values.dtype.kind == definition.xp.dtype.kind == "M":
            zone = datetime.UTC if definition.is_zoned else None
            coordinates.require_alike_zones(x, datetime.datetime(2000, 1, 1, tzinfo=zone))
        return given

    def _read_limit(self, value: Any, name: str) -> Array:
        values, mask = self._read(value, name)
        if values.ndim or mask is not None:
            raise ValueError(
                f"{name} must be one position, and not masked; got {value!r}. For many limits, "
                "call the antiderivative"
            )
        self._on_one_scale(values)  # which refuses a number beside times
        return values

    def _on_one_scale(self, x: Array) -> Positions:
        return scales.on_one_scale(x, self._extremes, self.definition.period)[0]

    def _xp_beside(self, wanted: Positions) -> Positions:
        return Positions(self.definition.xp, wanted.scale, wanted.origin)

    def _for_values(self, wanted: Positions) -> Prepared:
        key = wanted.scale, wanted.origin
        if key not in self._prepared:
            self._prepared[key] = prepare(self.definition, self._xp_beside(wanted))
        return self._prepared[key]


def _reduced(wanted: Positions, prepared: Prepared) -> Positions:
    """Move the positions into the period, if there is one."""
    if prepared.cycle is None:
        return wanted
    require_room((len(wanted.given),), FLOAT)
    plain = prepared.cycle.reduce(wanted.plain())
    return Positions(plain, plain.dtype)


def _sides(x: Given, wanted: Positions, prepared: Prepared) -> Array:
    """Return -inf for each position that is below the samples, and +inf for each above them."""
    plain, known = wanted.plain(), prepared.known.plain()
    sides = np.zeros(len(plain), np.float32)
    sides[(plain < known[0]) & ~is_missing(plain)] = -math.inf
    sides[plain > known[-1]] = math.inf
    return sides.reshape(x.values.shape)
