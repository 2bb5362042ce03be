"""The samples of an Interpolator on one scale, and the functions that are made from them."""

import math
from functools import partial
from typing import Any

import numpy as np

from .. import _kernel
from .._base import limits
from .._base.lazy import lazy
from .._base.types import Array
from .._containers import InMemory, at_hand
from .._engine import blocks
from .._interp import times
from .._interp.evaluation import find_gaps
from .._interp.positions import Positions, one_tick
from .._interp.preparation import prepare
from . import pieces
from .definition import ITSELF, Definition, Order
from .groups import Group, are_worth_making, groups
from .pieces import Pieces

_CUBIC_TERMS = 4  # so many derivatives leave nothing


class Table:
    """The samples, prepared for positions on the scale of `given`, which is xp.

    What is made from them is kept. Two threads may both make the same, which does no harm.
    """

    def __init__(self, definition: Definition, given: Positions, for_values: bool) -> None:
        request, source = definition.request, definition.samples
        options = request.options_on(definition.xp, given.scale)
        prepared = prepare(given, options, request.period, rounds_as_numpy=for_values)
        if prepared.order is not None:  # round a period
            source = source.taken(np.asarray(prepared.order), request.axis)
            prepared = prepared._replace(order=None)
        elif given.ready is None:
            plain = given.plain()
            prepared = prepared._replace(known=Positions(plain, plain.dtype))
        self.request, self.given, self.prepared, self.source = request, given, prepared, source
        self.omitted = None  # which samples are left out, if any is
        if options.nan_policy == "omit":
            self.omitted = find_gaps(source.data, source.mask, options)
        if prepared.options.cycle is not None and self.omitted is None:  # no lap is taken anew
            self.prepared = prepared._replace(options=options)
        self._pieces: dict[Order, list[Pieces]] = {}
        self._lookups: dict[Order | None, _kernel.interp.Lookup] = {}

    @lazy
    def omits_by_groups(self) -> bool:
        missing, is_periodic = self.omitted, self.prepared.cycle is not None
        return missing is not None and are_worth_making(missing, self.request.axis, is_periodic)

    def lookup(self, order: Order | None) -> "_kernel.interp.Lookup":
        """Return the kernel's function of this order; for None, with the bits of `interp`."""
        if (found := self._lookups.get(order)) is not None:
            return found
        parts: list[tuple[_kernel.interp.Part, list[int] | None]]
        if order is None:
            parts = [(group.samples(), group.channels) for group in self._groups]
        else:
            pairs = zip(self.pieces(order), self._groups, strict=True)
            parts = [(_kernel.interp.Polynomials(each), group.channels) for each, group in pairs]
        source, axis = self.source, self.request.axis
        finish = None if source.mask is None else partial(masked, source)
        most_outputs = min(blocks.MAX_OUTPUTS, limits.memory_bytes() // source.dtype.itemsize)
        found = self._lookups[order] = _kernel.interp.Lookup(
            parts, source.dtype, source.shape[:axis], source.shape[axis + 1 :], self.prepared.cycle,
            finish, at_hand, self.request.bounds_error, most_outputs,
        )  # fmt: skip
        return found

    def pieces(self, order: Order) -> list[Pieces]:
        """Return the polynomials of each group."""
        if order in self._pieces:
            return self._pieces[order]
        if self.request.tolerance is not None:
            raise ValueError(
                "derivatives, integrals and to_ppoly cannot be used with tolerance; to leave out "
                "long intervals, use max_gap"
            )
        with np.errstate(all="ignore"):
            if order == ITSELF:
                tick, cycle = self._tick(), self.prepared.cycle
                found = [pieces.from_samples(group, tick, cycle) for group in self._groups]
            else:
                found = self.pieces(ITSELF)
            for _ in range(min(order.n_derivatives, _CUBIC_TERMS)):
                found = [each.derivative() for each in found]
            for _ in range(order.n_integrals):
                found = [each.antiderivative() for each in found]
        self._pieces[order] = found
        return found

    def power_series(self, order: Order) -> tuple[Array, Array]:
        """Return PPoly's breakpoints, and its coefficients as (powers, intervals, *channels)."""
        source, axis, cycle = self.source, self.request.axis, self.prepared.cycle
        known = self.prepared.known.plain()
        limits = known[[0, -1]] if cycle is None else np.array([cycle.start, cycle.end])
        origin = limits[0] if self.given.scale.kind in "mM" else 0
        low, high = pieces.distances(limits, origin) * self._tick()
        with np.errstate(all="ignore"):
            parts = [each.on_floats(origin) for each in self.pieces(order)]
            if known.dtype.kind != "f" or self.given.origin:  # others are the breakpoints
                _require_apart(
                    known, pieces.distances(known, origin) * self._tick() + self.given.origin
                )
            breaks, series = pieces.power_series(parts, low, high)

        channels = source.shape[:axis] + source.shape[axis + 1 :]
        dtype = np.result_type(source.dtype, np.float64)
        joined = np.empty((*series[0].shape[:2], math.prod(channels)), dtype)
        for group, terms in zip(self._groups, series, strict=True):
            joined.view(np.float64)[..., group.channels or slice(None)] = terms
        return breaks + self.given.origin, joined.reshape(joined.shape[:2] + channels)

    @lazy
    def _groups(self) -> list[Group]:
        return groups(self.prepared, self.source, self.request.axis, self.request.ends)

    def _tick(self) -> float:
        """Return the distance between consecutive plain positions: in seconds, for times."""
        scale = self.given.scale
        if scale.kind not in "mM":
            return 1.0
        if times.unit(scale) in ("Y", "M", "generic"):
            raise TypeError(
                "derivatives and integrals over times are per second, so xp must have a unit of "
                f"fixed length; got dtype {scale}"
            )
        return float(one_tick(scale) / np.timedelta64(1, "s"))


def masked(source: InMemory, values: Any) -> Any:
    """Mask the missing values, if the samples have a mask."""
    if source.mask is None:
        return values
    if type(values) is not np.ndarray:
        return values if values == values else np.ma.masked
    return np.ma.MaskedArray(values, np.isnan(values), fill_value=source.fill_value(values.dtype))


def _require_apart(known: Array, breaks: Array) -> None:
    """Refuse positions that become one breakpoint."""
    steps = np.diff(known) if known.dtype.kind == "f" else np.diff(known).view(np.uint64)
    if ((steps > 0) & (np.diff(breaks) == 0)).any():
        raise ValueError(
            "to_ppoly needs positions that stay apart as float64, for those are a PPoly's "
            "breakpoints; subtract an origin from xp, or give times in a coarser unit"
        )
