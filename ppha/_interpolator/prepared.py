"""The samples of an Interpolator, ready for positions on one scale."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from .._containers import InMemory
from .._interp import coordinates, periods, scales
from .._interp.evaluation import REACH, Options, find_gaps, with_gaps_marked
from .._interp.periods import Cycle
from .._interp.positions import Positions
from .definition import Definition


class Prepared(NamedTuple):
    """`known` rises and needs no conversion. With a `cycle`, it goes on beyond both its ends."""

    known: Positions
    source: InMemory  # with a row for each known position
    axis: int
    options: Options
    cycle: Cycle | None
    given: Positions  # xp as the caller knows it

    @property
    def before(self) -> tuple[int, ...]:
        return self.source.shape[: self.axis]

    @property
    def after(self) -> tuple[int, ...]:
        return self.source.shape[self.axis + 1 :]

    @property
    def channels(self) -> tuple[int, ...]:
        return self.before + self.after

    def for_caller(self, values: Array) -> Any:
        """Shape a value for each channel as the channels are, and mask it as the samples are."""
        return self.masked(values.reshape(self.channels)[()])

    def masked(self, values: Any) -> Any:
        """Mask the missing values, if the samples have a mask."""
        if self.source.mask is None:
            return values
        if type(values) is not np.ndarray:
            return values if values == values else np.ma.masked
        fill_value = self.source.fill_value(values.dtype)
        return np.ma.MaskedArray(values, np.isnan(values), fill_value=fill_value)


class Group(NamedTuple):
    """Channels that have their samples at the same positions, as the kernel takes them."""

    channels: Array | slice  # among all of them, flattened
    xp: Array
    fp: Array  # of shape (n, channels), with any gaps marked
    has_gaps: bool


def prepare(definition: Definition, given: Positions, for_values: bool = True) -> Prepared:
    """Check the positions, which are `given` on a scale, and continue them if they are periodic."""
    xp, fp, axis = definition.xp, definition.fp, definition.axis
    options = definition.ends.into(definition.options)
    if definition.max_gap is not None:
        options = options._replace(max_gap=coordinates.max_gap(definition.max_gap, xp, given.scale))
    if definition.period is None:
        plain = given.plain()
        known = Positions(plain, plain.dtype)
        scales.falls(given)  # which they do not, but a step may be too long
        return Prepared(known, InMemory(fp, "fp"), axis, options, None, given)

    n_laps = _laps_to_reach(InMemory(fp, "fp"), axis, options)
    rounds_as_numpy = for_values and options.method == "linear"
    cycle = Cycle.of(given, definition.period, n_laps, from_zero=rounds_as_numpy)
    known, rows = periods.repeated(given, cycle, n_laps)
    return Prepared(known, InMemory(fp.take(rows, axis), "fp"), axis, options, cycle, given)


def _laps_to_reach(source: InMemory, axis: int, options: Options) -> int:
    """Count the periods to add at each end, so that the samples that are left reach far enough."""
    missing = find_gaps(source.data, source.mask, options)
    if missing is None or options.nan_policy != "omit":
        return 0
    fewest = source.shape[axis] - missing.sum(axis).max()
    return 1 if fewest > REACH + 1 else REACH


def marked_samples(prepared: Prepared) -> tuple[Array, Array | None]:
    """Return the samples with their gaps marked for the kernel, and which are missing, if any."""
    samples = prepared.source.data
    missing = find_gaps(samples, prepared.source.mask, prepared.options)
    if missing is not None:
        samples = with_gaps_marked(samples, missing, samples.dtype, prepared.options)
    return samples, missing


def groups(prepared: Prepared, most: float = math.inf) -> list[Group] | None:
    """Group the channels by the samples that they leave out. Return None if there are too many."""
    xp = prepared.known.plain()
    samples, missing = marked_samples(prepared)
    columns = as_columns(samples, prepared.axis)
    if missing is None or prepared.options.nan_policy != "omit":
        return [Group(slice(None), xp, columns, has_gaps=missing is not None)]

    missing = as_columns(missing, prepared.axis)
    by_pattern: dict[bytes, list[int]] = {}
    for channel, pattern in enumerate(np.packbits(missing, axis=0).T):
        by_pattern.setdefault(pattern.tobytes(), []).append(channel)
        if len(by_pattern) > most:
            return None
    return [
        _without(missing[:, channels[0]], np.array(channels, np.intp), xp, columns)
        for channels in by_pattern.values()
    ]


def _without(missing: Array, channels: Array, xp: Array, columns: Array) -> Group:
    if missing.all():  # the first and last samples then stay, as a gap
        rows = np.unique([0, len(xp) - 1])
        return Group(channels, xp[rows], columns[np.ix_(rows, channels)], has_gaps=True)
    rows = np.flatnonzero(~missing)
    return Group(channels, xp[rows], columns[np.ix_(rows, channels)], has_gaps=False)


def as_columns(samples: Array, axis: int) -> Array:
    """Return an array of shape (n, channels)."""
    rows = np.moveaxis(samples, axis, 0)
    return rows.reshape(len(rows), math.prod(rows.shape[1:]))


def as_real(samples: Array) -> Array:
    """Return C-contiguous real numbers. A last axis of two holds the parts of complex ones."""
    samples = np.ascontiguousarray(samples)
    return samples[..., None].view(samples.real.dtype) if samples.dtype.kind == "c" else samples


def for_kernel(options: Options) -> Options:
    """Return options for samples from which nothing more is left out, and that are real."""
    return options.for_part("real")._replace(nan_policy="split")
