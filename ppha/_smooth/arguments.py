"""Read the arguments of `smooth`.

The samples are brought to the shape (*channels, n, d). Positions and noise then have the shape
(*channels, n), unless all lines share them.
"""

from typing import Any, NamedTuple

import numpy as np

from .._base import checks
from .._base.types import Array
from .._containers import is_lazy, unmasked
from .._containers.masks import unwrap_mask
from .._interp import coordinates, times, units


class Options(NamedTuple):
    jumps: bool
    robust: bool
    period: Any  # None, a number or a duration
    offsets: Array
    derivatives: range  # the orders that are wanted
    workers: int


class Layout(NamedTuple):
    """Where the lines and the coordinates lie in the caller's array."""

    shape: tuple[int, ...]  # without the coordinates
    axis: int
    is_vector: bool

    @classmethod
    def of(cls, shape: tuple[int, ...], axis: Any, vector: Any) -> "Layout":
        axis = checks.axis(axis, len(shape))
        if not checks.flag(vector, "vector"):
            return cls(shape, axis, False)
        if axis == len(shape) - 1:
            raise ValueError(
                "with vector=True, the last axis of y holds the coordinates, so axis must be an "
                f"earlier one; got axis {axis} and shape {shape}"
            )
        return cls(shape[:-1], axis, True)

    def to_lines(self, array: Any) -> Any:
        """Move the axis behind the channels, in an array with or without coordinates."""
        return np.moveaxis(array, self.axis, len(self.shape) - 1) if self._moves else array

    def from_lines(self, array: Any) -> Any:
        return np.moveaxis(array, len(self.shape) - 1, self.axis) if self._moves else array

    @property
    def _moves(self) -> bool:
        return self.axis != len(self.shape) - 1


def read_positions(x: Any, period: Any, layout: Layout) -> tuple[Any, Any]:
    """Return the positions, which may be None, masked or lazy, and the size of the period."""
    if x is None:
        return None, _period(period, np.empty(0))
    period, x = units.in_unit_of(x, "x", period=period, x=x)
    if not (is_lazy(x) and x.ndim > 1):
        data, mask = coordinates.read(x, "x")
        if data.dtype.kind == "M" and len({zone is None for zone in times.zones(x)}) > 1:
            raise TypeError("x must have a time zone in all of its times, or in none")
        x = data if mask is None else np.ma.MaskedArray(data, mask)
    n = layout.shape[layout.axis]
    if x.shape not in ((n,), layout.shape):
        others = f", or that of the samples, {layout.shape}" if len(layout.shape) > 1 else ""
        raise ValueError(f"x must have shape {(n,)}{others}; got {x.shape}")
    no_positions, _ = coordinates.read(np.empty(0, x.dtype), "x")
    return x if x.ndim == 1 else layout.to_lines(x), _period(period, no_positions)


def _period(period: Any, x: Array) -> Any:
    return None if period is None else coordinates.period(period, x)


def read_noise(noise: Any, y: Any, layout: Layout) -> Any:
    """Return NaN for "auto", one number, or an array whose items are checked when they are used."""
    if isinstance(noise, str):
        if noise != "auto":
            raise ValueError(f"noise must be 'auto', a number or an array; got {noise!r}")
        return np.nan
    if units.unit_of(y) is None:
        units.warn_if_any(noise, "noise", "y")
    else:
        (noise,) = units.in_unit_of(y, "y", noise=noise)
    given = noise if is_lazy(noise) else unwrap_mask(noise, "noise")
    if given.dtype.kind not in "iuf":
        raise TypeError(f"noise must be 'auto' or real numbers; got {noise!r}")
    if given.ndim == 0:
        return float(checked_noise(unmasked(given, "noise")))
    shape = (*layout.shape, 1) if layout.is_vector and given.ndim > len(layout.shape) else None
    try:
        given = _broadcast(given, shape or layout.shape)
    except ValueError:
        each = ", with one figure for all coordinates" if layout.is_vector else ""
        raise ValueError(
            f"noise must broadcast to the shape {layout.shape}{each}; got {given.shape}"
        ) from None
    return layout.to_lines(given[..., 0] if shape else given)


def _broadcast(noise: Any, shape: tuple[int, ...]) -> Any:
    if isinstance(noise, np.ma.MaskedArray):  # broadcasting would drop the mask
        noise = np.ma.filled(noise.astype(np.float64), np.nan)
    return np.broadcast_to(noise, shape)


def checked_noise(noise: Array) -> Array:
    is_bad = ~((noise >= 0) & (noise < np.inf))
    if is_bad.any():
        raise ValueError(f"noise must be finite and not negative; got {noise[is_bad].flat[0]}")
    return noise.astype(np.float64)


def read_offsets(offsets: Any, n: int) -> Array:
    if offsets is None:
        return np.array([0, n], np.intp)
    return checks.offsets(unmasked(offsets, "offsets"), n)


def read_derivatives(nu: Any, full: bool) -> range:
    nu = checks.integer(nu, "nu", 0)
    if nu > 2:
        raise ValueError(f"nu must be 0, 1 or 2; got {nu}")
    if full and nu:
        raise ValueError(f"nu must be 0 with full=True, which gives all derivatives; got {nu}")
    return range(3) if full else range(nu, nu + 1)
