"""The channels of an Interpolator, in groups that have their samples at the same positions."""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._containers import InMemory
from .._interp.ends import Ends
from .._interp.evaluation import Options, find_gaps, with_gaps_marked
from .._interp.preparation import Prepared

_FEW_GROUPS = 8
_LONG_STRETCH = 1024  # samples


class Group(NamedTuple):
    """Real channels as the kernel takes them. The two parts of a complex one are side by side."""

    channels: list[int] | None  # their numbers, unless these are all of them
    xp: Array
    fp: Array  # with any gaps marked, and nothing left to omit
    axis: int
    options: Options
    has_gaps: bool
    ends: list[Array | None]  # each channel's `left` and `right`, where one number cannot say it

    def samples(self) -> "_kernel.interp.Samples":
        return _kernel.interp.Samples(*self[1:])

    def columns(self) -> Array:
        """Return the samples with shape (n, channels)."""
        return _as_columns(self.fp, self.axis)


def groups(prepared: Prepared, source: InMemory, axis: int, ends: Ends) -> list[Group]:
    """Group the channels by the samples that they omit. `source` has a row for each position."""
    xp, fp, options = prepared.known.plain(), source.data, prepared.options
    if (missing := find_gaps(fp, source.mask, options)) is not None:
        fp = with_gaps_marked(fp, missing, fp.dtype, options)
    own_ends: list[Array | None] = [None, None]
    if ends.vary or fp.dtype.kind == "c":
        channels = fp.shape[:axis] + fp.shape[axis + 1 :]
        own_ends = [_for_each_channel(end, channels, fp.dtype) for end in (ends.left, ends.right)]
        options = options.for_part("real")
    if missing is not None and options.nan_policy == "omit":
        settled = options._replace(nan_policy="split")
        whole = Group(None, xp, _as_real(fp), axis, settled, True, own_ends)
        return _split(whole, options)
    return [Group(None, xp, _as_real(fp), axis, options, missing is not None, own_ends)]


def are_worth_making(missing: Array, axis: int, is_periodic: bool) -> bool:
    """Tell whether to group channels that omit these samples, or to omit them anew at each call.

    Each group takes long to make. But a call without them goes through a whole gap, or lap.
    """
    columns = _as_columns(missing, axis)
    if len(columns) > _LONG_STRETCH:
        starts = np.arange(0, len(columns), _LONG_STRETCH)[:-1]
        if is_periodic or np.logical_and.reduceat(columns, starts).any():
            return True
    return len(_by_pattern(columns)) <= _FEW_GROUPS


def _by_pattern(missing: Array) -> list[list[int]]:
    """Return the numbers of the columns that are alike."""
    found: dict[bytes, list[int]] = {}
    for channel, pattern in enumerate(np.packbits(missing, axis=0).T):
        found.setdefault(pattern.tobytes(), []).append(channel)
    return list(found.values())


def _split(whole: Group, options: Options) -> list[Group]:
    columns = whole.columns()
    missing = np.isnan(columns)
    by_pattern, found = _by_pattern(missing), []
    for channels in by_pattern:
        is_missing = missing[:, channels[0]]
        if is_empty := bool(is_missing.all()):  # the first and last samples then stay, as a gap
            rows = np.unique([0, len(whole.xp) - 1])
            xp = whole.xp[rows]
        else:
            xp, rows = _kernel.interp.kept_rows(whole.xp, is_missing, options)
        if len(by_pattern) == 1:
            return [whole._replace(xp=xp, fp=whole.fp.take(rows, whole.axis), has_gaps=is_empty)]
        ends = [end if end is None else end[channels] for end in whole.ends]
        fp = columns[:, channels].take(rows, 0)
        found.append(Group(channels, xp, fp, 0, whole.options, is_empty, ends))
    return found


def _for_each_channel(end: object, channels: tuple[int, ...], dtype: np.dtype[Any]) -> Array | None:
    if end is None:
        return None
    values = np.empty(channels, np.result_type(dtype, np.float64))
    values[...] = end
    return values.reshape(-1).view(np.float64)


def _as_columns(samples: Array, axis: int) -> Array:
    rows = np.moveaxis(samples, axis, 0) if axis else samples
    return rows.reshape(len(rows), math.prod(rows.shape[1:]))


def _as_real(samples: Array) -> Array:
    """Return C-contiguous real numbers. A last axis of two holds the parts of complex ones."""
    samples = np.ascontiguousarray(samples)
    return samples[..., None].view(samples.real.dtype) if samples.dtype.kind == "c" else samples
