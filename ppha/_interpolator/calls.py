"""What an Interpolator shares with its derivatives: its tables, and the checks of a call."""

import datetime
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.types import Array
from .._containers.arrays import destination, wrap
from .._engine import blocks, threads
from .._engine.blocks import along
from .._interp import bounds, coordinates, requests, scales, units
from .._interp.interpolation import Interpolation
from .._interp.positions import FLOAT, INTEGER, Positions
from .._interp.requests import Given
from .definition import ITSELF, Definition, Order
from .table import Table, masked

_LARGEST_INTEGER = 2**48  # below this, float64 treats integers and their periods as int64 does
_BLOCK_VALUES = 1 << 16
_LEAST_POSITIONS = 16  # of a block, however many channels there are
_FLOATS = Positions(np.zeros(0), FLOAT)  # the scale of plain numbers


class Calls:
    """The scale of a call depends on its positions, so there is a table for each scale in use."""

    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        xp, period = definition.xp, definition.request.period
        # These decide a scale as all of xp does.
        ends = slice(None, None, max(len(xp) - 1, 1))
        self._extremes = xp[ends if period is None else [xp.argmin(), xp.argmax()]]
        self._tables: dict[tuple[Any, ...], Table] = {}
        self._takes_plain_numbers = self._is_plain()
        self._usual = _FLOATS if self._takes_plain_numbers else self._on_one_scale(xp[:0])
        self._for_values = self.table(for_values=True)  # which checks the positions

    def table(self, wanted: Positions | None = None, for_values: bool = False) -> Table:
        """Return the table for positions on the scale of those `wanted`."""
        wanted = wanted or self._usual
        for_values = for_values and self.definition.request.period is not None
        key = wanted.scale, wanted.origin, for_values
        if (found := self._tables.get(key)) is None:
            given = Positions(self.definition.xp, wanted.scale, wanted.origin)
            found = self._tables[key] = Table(self.definition, given, for_values)
        return found

    def plain_values(self, order: Order) -> Callable[[Any], Any]:
        """Return a function that answers plain numbers with no check, and anything else None."""
        if not self._takes_plain_numbers:
            return _decline
        if order != ITSELF:
            return self.table().lookup(order).at
        table = self._for_values
        return table.lookup(None).at if table.omitted is None or table.omits_by_groups else _decline

    def plain_integral(self, order: Order) -> Callable[[Any, Any], Any]:
        """As `plain_values`, for the integral between two limits."""
        has_trend = order.n_integrals and self.definition.request.period is not None
        if has_trend or not self._takes_plain_numbers:
            return _decline
        return self.table().lookup(order).between

    def evaluate(
        self, x: Any, order: Order, out: Array | None, workers: int, is_chunk: bool = False
    ) -> Any:
        """Return the values at positions in memory, which may be one chunk of the caller's."""
        request, (x, mask) = self.definition.request, self._read(x)
        on_scale = self._on_one_scale(x)
        wanted = scales.hide(on_scale, mask)
        table = self.table(on_scale, for_values=order == ITSELF)
        if request.bounds_error:
            bounds.require_within(x, wanted, table.given, names_index=not is_chunk)
        if order != ITSELF or table.omits_by_groups:
            return _looked_up(
                table, None if order == ITSELF else order, (x, mask), wanted, out, workers
            )

        prepared = table.prepared
        if workers > 1 or mask is not None:
            options = prepared.options._replace(workers=workers, masks_result=mask is not None)
            prepared = prepared._replace(options=options)
        step = prepared.pass_to(wanted, request.axis)
        result = requests.evaluate(step, table.source, {"x": x}, out, workers)
        if not request.ends.vary:
            return result
        assert isinstance(step, Interpolation)
        sides = step.sides().reshape(x.shape) if table.omitted is None else None
        return request.ends.put_in(result, sides, request.axis)

    def integral(self, a: Any, b: Any, order: Order) -> Any:
        limits = self._read_limit(a, "a"), self._read_limit(b, "b")
        if self.definition.request.bounds_error:
            for limit in limits:
                wanted = self._on_one_scale(limit)
                bounds.require_within(limit, wanted, self.table(wanted).given, names_index=False)
        with np.errstate(all="ignore"):
            return masked(self.definition.samples, self._integral(*limits, order))

    def _integral(self, a: Array, b: Array, order: Order) -> Any:
        """Integrate on the finer scale of the two limits. Each is converted to that on its own."""
        on_a, on_b = self._on_one_scale(a), self._on_one_scale(b)
        finer = on_a
        if on_a.scale != on_b.scale:
            finer = self._on_one_scale(np.zeros(1, np.result_type(on_a.scale, on_b.scale)))
        for limit in (a, b):
            if not scales.fits(limit, finer.scale):  # so it is far outside the samples
                xp = self.definition.xp
                nearest = np.asarray(xp[-1] if limit > xp[-1] else xp[0])
                return self._integral(a, nearest, order) + self._integral(nearest, b, order)
        limits = np.concatenate([_beside(finer, each) for each in (on_a, on_b)])
        table = self.table(finer)
        if not table.source.data.size:
            return table.source.data.sum(self.definition.request.axis)
        if order.n_integrals and table.prepared.cycle is not None:  # which is no longer periodic
            values = table.lookup(order.integrated()).values(limits)
            return np.diff(values, axis=table.request.axis).squeeze(table.request.axis)[()]
        return table.lookup(order).integral(limits)

    def _is_plain(self) -> bool:
        """Tell whether any plain number gives the result that it would as a float."""
        xp, samples, request, unit, _ = self.definition
        if unit is not None or xp.dtype.kind in "mM" or samples.data.size == 0:
            return False
        if xp.dtype.kind == "f":
            return True
        least, greatest = self._extremes[[0, -1]].tolist()
        return bool(max(-least, greatest) + (request.period or 0) < _LARGEST_INTEGER)

    def _read(self, x: Any, name: str = "x") -> Given:
        """Read positions as `interp` would beside the original xp, with its unit and its zone."""
        definition = self.definition
        if definition.unit is not None or type(x) not in (np.ndarray, float):
            model = None if definition.unit is None else 1.0 * definition.unit
            (x,) = units.in_unit_of(model, "xp", x=x)
        given = coordinates.read(x, name)
        if given[0].dtype.kind == definition.xp.dtype.kind == "M":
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
        return values

    def _on_one_scale(self, x: Array) -> Positions:
        return scales.on_one_scale(x, self._extremes, self.definition.request.period)[0]


def _decline(*_positions: Any) -> None:
    return None


def _beside(finer: Positions, limit: Positions) -> Array:
    """Return one position as a plain one on a finer scale."""
    if limit.scale == INTEGER and finer.scale == FLOAT:  # less the origin, it may not fit int64
        return np.array([float(int(limit.given[0]) - finer.origin)])
    return Positions(limit.given, finer.scale, finer.origin).plain()


def _looked_up(
    table: Table,
    order: Order | None,
    given: Given,
    wanted: Positions,
    out: Array | None,
    workers: int,
) -> Any:
    """Evaluate a function that holds all that it needs, block by block."""
    (x, x_mask), source, axis = given, table.source, table.request.axis
    before, after = source.shape[:axis], source.shape[axis + 1 :]
    result = destination(out, before + x.shape + after, source.dtype, {"x": x})
    work = result.reshape(*before, x.size, *after)
    if source.data.size:
        lookup = table.lookup(order)

        def fill(cut: slice) -> None:
            work[along(axis, cut.start, cut.stop)] = lookup.values(wanted[cut].plain())

        n_channels = source.data.size // source.shape[axis]
        most = max(_BLOCK_VALUES // n_channels, _LEAST_POSITIONS)
        threads.run(fill, blocks.cut(x.size, most), workers, work.size)
    mask = None if source.mask is None and x_mask is None else np.isnan(work)
    result = wrap(result, work, mask, source.fill_value(source.dtype), out)
    return result if result.shape or out is not None else result[()]
