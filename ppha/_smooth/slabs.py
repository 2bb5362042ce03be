"""Smooth an array in memory, a slab of whole lines at a time, so that the copies stay small."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._base import checks
from .._base.types import Array
from .._containers.masks import fill_value, split_mask
from .._engine.memory import allocate
from . import clean, positions
from .arguments import Options, checked_noise
from .lines import LANES, fit_lines

_SLAB_NUMBERS = 1 << 17  # for each thread


class Smoothed(NamedTuple):
    """All that one fit of `smooth` finds. Its docstring explains the fields."""

    values: Any
    first: Any
    second: Any
    noise: Any
    breaks: Any
    outliers: Any


def smooth_array(y: Any, x: Any, noise: Any, options: Options) -> Smoothed:
    """Smooth samples of shape (*channels, n, d). Derivatives that are not wanted are None."""
    data, mask = split_mask(y, "y")
    dtype = checks.result_dtype(data, "y")
    *channels, n, _ = data.shape
    values, first, second = (
        allocate(data.shape, dtype) if nu in options.derivatives else None for nu in range(3)
    )
    noises = np.zeros((*channels, len(options.offsets) - 1))
    breaks, outliers = np.zeros((*channels, n), np.int8), np.zeros((*channels, n), bool)
    result = Smoothed(values, first, second, noises, breaks, outliers)

    for slab in _slabs(data.shape, options) if data.size else ():
        samples = slab.take(data).astype(np.result_type(dtype, np.float64), order="C", copy=False)
        is_there = np.isfinite(samples) if mask is None else np.isfinite(samples) & ~slab.take(mask)
        rows = None if is_there.all() else np.flatnonzero(is_there.all(axis=1))
        _smooth_slab(slab, samples, rows, x, noise, _precision(data.dtype), options, result)

    if mask is None:
        return result
    fill = fill_value(y, dtype)
    values, first, second = (
        None if each is None else np.ma.MaskedArray(each, np.isnan(each), fill_value=fill)
        for each in result[:3]
    )
    return result._replace(values=values, first=first, second=second)


def _precision(dtype: np.dtype[Any]) -> float:
    return float(np.finfo(dtype).eps) if dtype.kind in "fc" else 0.0


class Slab(NamedTuple):
    """Some consecutive lines of each of some channels."""

    channels: tuple[Array, ...]  # their indices along each axis
    n_channels: int
    lines: slice
    rows: slice
    offsets: Array  # of all its lines, once the channels lie one after another

    def take(self, array: Array) -> Array:
        """Return the slab's part of an array of shape (*channels, n, ...), as rows."""
        part: Array = array[self._index]
        return part.reshape(-1, *array.shape[len(self.channels) + 1 :])

    def put(self, array: Array, rows: Array) -> None:
        shape = self.n_channels, -1, *rows.shape[1:]
        array[self._index] = rows.reshape(shape)

    @property
    def _index(self) -> Any:
        return (*self.channels, self.rows)


def _slabs(shape: tuple[int, ...], options: Options) -> Iterator[Slab]:
    """Yield slabs that have lines enough for every lane of every thread, if there are so many."""
    *channel_shape, _, dims = shape
    offsets, n_channels = options.offsets, math.prod(channel_shape)
    n_rows, n_lines = options.workers * _SLAB_NUMBERS // dims, options.workers * LANES
    first = 0
    while first < len(offsets) - 1:
        stop = int(np.searchsorted(offsets, offsets[first] + n_rows, "right")) - 1
        stop = min(max(stop, first + n_lines), len(offsets) - 1)
        rows = slice(int(offsets[first]), int(offsets[stop]))
        length = rows.stop - rows.start
        at_once = max(n_rows // max(length, 1), n_lines // (stop - first), 1)
        for channel in range(0, n_channels if length else 0, at_once):
            chosen = np.arange(channel, min(channel + at_once, n_channels))
            starts = np.add.outer(length * (chosen - channel), offsets[first:stop] - rows.start)
            joined = np.append(starts, length * len(chosen)).astype(np.intp)
            channels = np.unravel_index(chosen, channel_shape) if channel_shape else ()
            yield Slab(channels, len(chosen), slice(first, stop), rows, joined)
        first = stop


def _smooth_slab(
    slab: Slab,
    samples: Array,
    rows: Array | None,
    x: Any,
    noise: Any,
    precision: float,
    options: Options,
    result: Smoothed,
) -> None:
    """Fit these rows of the slab, or all, and put what is found into the result."""
    offsets = slab.offsets if rows is None else np.searchsorted(rows, slab.offsets)
    n_lines = len(offsets) - 1
    at, period, ticks_per_unit = None, 0.0, 1.0
    if x is not None or rows is not None or options.period is not None:
        given = _positions(slab, x, rows)
        at, order, period, ticks_per_unit = positions.sort(given, offsets, options.period)
        if order is not None:
            rows = order if rows is None else rows[order]
    chosen = slice(None) if rows is None else rows
    is_one_noise = isinstance(noise, float)

    fit = fit_lines(
        np.require(samples[chosen].view(np.float64), requirements=["C", "A"]),
        at,
        offsets,
        noise=np.full(n_lines, noise) if is_one_noise else None,
        sample_noise=None if is_one_noise else checked_noise(slab.take(noise)[chosen]),
        periods=np.full(n_lines, period),
        jumps=options.jumps,
        kinks=options.jumps,
        robust=options.robust,
        keeps_spikes=True,
        n_derivatives=options.derivatives[-1],
        precision=precision,
        warns_of_bursts=True,
        workers=options.workers,
    )
    clean.complete(fit, at, period)

    for nu in options.derivatives:
        found: Any = fit[nu]
        if nu and ticks_per_unit != 1:
            found *= ticks_per_unit**nu
        slab.put(result[nu], _in_given_order(found.view(samples.dtype), rows, len(samples), np.nan))
    slab.put(result.breaks, _in_given_order(fit.breaks, rows, len(samples), 0))
    slab.put(result.outliers, _in_given_order(fit.outliers, rows, len(samples), False))
    result.noise[(*slab.channels, slab.lines)] = fit.noise.reshape(slab.n_channels, -1)


def _positions(slab: Slab, x: Any, rows: Array | None) -> Array:
    """Return the positions of these rows. Only a missing sample may lack one."""
    if x is None:
        x = np.arange(slab.rows.start, slab.rows.stop)
    else:
        x = x[slab.rows] if x.ndim == 1 else slab.take(x)
    if len(x) < slab.offsets[-1]:
        x = np.tile(x, slab.n_channels)
    x = x if rows is None else x[rows]
    is_there = np.ma.filled(np.isfinite(x), False)
    if not is_there.all():
        bad = int(is_there.argmin())
        row = bad if rows is None else rows[bad]
        index = slab.rows.start + row % (slab.rows.stop - slab.rows.start)
        value = "a masked value" if x[bad] is np.ma.masked else x[bad]
        raise ValueError(f"x must have no missing or infinite value; got {value} at index {index}")
    return np.asarray(x)


def _in_given_order(found: Array, rows: Array | None, n_rows: int, missing: Any) -> Array:
    if rows is None:
        return found
    result = np.full((n_rows, *found.shape[1:]), missing, found.dtype)
    result[rows] = found
    return result
