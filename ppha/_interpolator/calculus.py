"""A derivative or an integral of an interpolant, in all its channels."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from .._engine import blocks, threads
from .._interp import times
from .._interp.ends import Ends
from .._interp.evaluation import Options
from .._interp.positions import Positions, one_tick
from . import pieces
from .definition import Order
from .pieces import Pieces
from .prepared import Group, Prepared, as_columns, as_real, for_kernel, groups

_BLOCK_VALUES = 1 << 16
_CUBIC_TERMS = 4  # so many derivatives leave nothing


class Function(NamedTuple):
    """The pieces of each group of channels. The two parts of a complex channel are side by side."""

    prepared: Prepared
    parts: list[tuple[Array | slice, Pieces]]

    @classmethod
    def of(cls, prepared: Prepared, ends: Ends) -> "Function":
        """Return the interpolant itself."""
        with np.errstate(all="ignore"):
            found = groups(prepared) or []
            return cls(prepared, [(each.channels, _pieces(each, prepared, ends)) for each in found])

    def to_order(self, order: Order) -> "Function":
        parts = self.parts
        with np.errstate(all="ignore"):
            for _ in range(min(order.n_derivatives, _CUBIC_TERMS)):
                parts = [(channels, each.derivative()) for channels, each in parts]
            for _ in range(order.n_integrals):
                parts = [(channels, each.antiderivative()) for channels, each in parts]
        return self._replace(parts=parts)

    def values(self, x: Array) -> Array:
        """Return the values at plain positions, with shape (positions, channels)."""
        with np.errstate(all="ignore"):
            return self._gathered([each.values(x) for _, each in self.parts], self.dtype)

    def integral(self, limits: Array) -> Array:
        """Return each channel's integral between two plain positions."""
        with np.errstate(all="ignore"):
            return self._gathered([each.integral(limits) for _, each in self.parts], self.dtype)

    def power_series(self) -> tuple[Array, Array]:
        """Return PPoly's breakpoints, and its coefficients as (powers, intervals, channels)."""
        given, cycle = self.prepared.given, self.prepared.cycle
        plain = self.prepared.known.plain()
        limits = plain[[0, -1]] if cycle is None else np.array([cycle.start, cycle.end])
        origin = limits[0] if given.scale.kind in "mM" else 0
        low, high = (limits - origin) * _tick(given)
        parts = [each.on_floats(origin) for _, each in self.parts]
        breaks = np.unique(np.concatenate([[low, high], *(each.xp for each in parts)]))
        breaks = breaks[(breaks >= low) & (breaks <= high)]
        if len(breaks) < 2:
            raise ValueError("to_ppoly needs samples at two or more positions")

        dtype = np.result_type(self.dtype, np.float64)
        terms = []
        with np.errstate(all="ignore"):
            for power in range(parts[0].coefficients.shape[1]):
                values = [each.values_from_right(breaks[:-1]) for each in parts]
                terms.append(self._gathered(values, dtype) / math.factorial(power))
                parts = [each.derivative() for each in parts]
        return breaks + given.origin, np.stack(terms[::-1])

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.prepared.source.dtype

    def _gathered(self, results: list[Array], dtype: np.dtype[Any]) -> Array:
        """Join the groups' results, which have real channels along their last axis."""
        if dtype.kind == "c":
            results = [each.view(np.complex128) for each in results]
        if len(results) == 1:
            return results[0].astype(dtype, copy=False)
        n_channels = sum(each.shape[-1] for each in results)
        joined = np.empty((*results[0].shape[:-1], n_channels), dtype)
        for (channels, _), values in zip(self.parts, results, strict=True):
            joined[..., channels] = values
        return joined


class Evaluation(NamedTuple):
    """The pass to a function's values. It reads no samples, for the pieces hold all it needs."""

    axis: int
    wanted: Positions
    function: Function
    options: Options

    @property
    def size(self) -> int:
        return len(self.wanted.given)

    @property
    def cause(self) -> str:
        return "the number of positions"

    def part(self, start: int, stop: int) -> tuple[range, "Evaluation"]:
        return range(0), self._replace(wanted=self.wanted[start:stop])

    def apply(self, x: Array, mask: Array | None, out: Array) -> Array | None:
        rows = np.moveaxis(out, self.axis, 0)

        def work(cut: slice) -> None:
            rows[cut] = self.function.values(self.wanted[cut].plain()).reshape(rows[cut].shape)

        cuts = blocks.cut(self.size, _BLOCK_VALUES * self.size // out.size)
        threads.run(work, cuts, self.options.workers, out.size)
        return self.options.mask_of(out, mask)


def _pieces(group: Group, prepared: Prepared, ends: Ends) -> Pieces:
    columns = as_columns(as_real(group.fp), 0)
    options, tick = for_kernel(prepared.options), _tick(prepared.given)
    result = pieces.from_samples(group.xp, columns, group.has_gaps, options, tick, prepared.cycle)
    for piece, end in ((0, ends.left), (-1, ends.right)):
        if end is not None:  # for the kernel knows only one real number
            values = (
                np.broadcast_to(end, prepared.channels)
                .astype(group.fp.dtype)
                .reshape(-1)[group.channels]
            )
            constants = as_real(values).reshape(-1)
            result.coefficients[piece] = np.where(np.isnan(constants), np.nan, 0)
            result.coefficients[piece, 0] = constants
    return result


def _tick(given: Positions) -> float:
    """Return the distance between consecutive plain positions: in seconds, if they are times."""
    if given.scale.kind not in "mM":
        return 1.0
    if times.unit(given.scale) in ("Y", "M", "generic"):
        raise TypeError(
            "derivatives and integrals over times are per second, so xp must have a unit of fixed "
            f"length; got dtype {given.scale}"
        )
    return float(one_tick(given.scale) / np.timedelta64(1, "s"))
