"""Give many tracks at once the labels that a frequency gives to each of them alone."""

from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from .._base.types import Array
from .._engine.memory import require_room
from .._interp import times
from . import stamps
from .indexes import of_values, plain


def counted(sizes: Array) -> Array:
    """Count from 0 within each of the consecutive runs that have these sizes."""
    total = int(sizes.sum(dtype=np.float64))
    require_room((total,), np.dtype(np.int64))
    numbers = np.arange(total, dtype=np.int64)
    numbers -= (sizes.cumsum() - sizes).repeat(sizes)
    return numbers


def at_frequency(
    own: pd.Index, firsts: Array, lasts: Array, offset: Any, name: str
) -> tuple[pd.Index, Array]:
    """Return the labels of one track after another, and how many each has.

    `firsts` and `lasts` are the plain times at which the tracks begin and end.
    """
    if own.dtype == object:
        raise TypeError(f"{name} holds cftime dates, so with by it takes labels and no frequency")
    step = stamps.fixed_step(own, offset, name)
    if not len(own):
        return own, np.zeros(0, np.intp)
    if step is None:
        new, sizes = _on_calendar(own, firsts, lasts, offset)
    else:
        new, sizes = _evenly(own, firsts, lasts, step, name)
    return of_values(new, getattr(own, "tz", None)).rename(own.name), sizes


def _evenly(
    own: pd.Index, firsts: Array, lasts: Array, step: int, name: str
) -> tuple[Array, Array]:
    """Return the times that are whole steps, in nanoseconds, from where each track counts them."""
    origins = plain(stamps.origins(of_values(firsts, getattr(own, "tz", None))))
    ends = firsts.view(np.int64).min(), lasts.view(np.int64).max()
    reach = max(abs(int(end)) for end in ends) * stamps.NANOSECONDS[times.unit(firsts)]
    unit = stamps.unit_for(own, Fraction(0), Fraction(step), Fraction(reach), name)
    if step % stamps.NANOSECONDS[unit]:
        raise stamps.too_fine(Fraction(step), name)

    dtype = np.dtype(f"{own.dtype.kind}8[{unit}]")
    origin, first, last = (each.astype(dtype).view(np.int64) for each in (origins, firsts, lasts))
    ticks = step // stamps.NANOSECONDS[unit]
    lead = (origin - first) % ticks
    span = (last - first).view(np.uint64)  # which is right, even if it has wrapped around
    n_steps = (span - lead.view(np.uint64)) // np.uint64(ticks)
    sizes = np.where(lead.view(np.uint64) <= span, n_steps.clip(max=2**62) + 1, 0).astype(np.intp)
    new = counted(sizes)
    new *= ticks
    new += (first + lead).repeat(sizes)
    return new.view(dtype), sizes


def _on_calendar(own: pd.Index, firsts: Array, lasts: Array, offset: Any) -> tuple[Array, Array]:
    """Cut each track's labels out of a calendar that it shares with others."""
    phases = _phases(of_values(firsts, own.tz), offset)
    calendars, starts, stops = [], np.empty(len(firsts), np.intp), np.empty(len(firsts), np.intp)
    n_before = 0
    for tracks in pd.Series(phases).groupby(phases).indices.values():
        ends = of_values(np.array([firsts[tracks].min(), lasts[tracks].max()]), own.tz)
        calendar = plain(stamps.on_calendar(ends, offset))
        starts[tracks] = n_before + calendar.searchsorted(firsts[tracks], "left")
        stops[tracks] = n_before + calendar.searchsorted(lasts[tracks], "right")
        calendars.append(calendar)
        n_before += len(calendar)
    sizes = stops - starts
    return np.concatenate(calendars)[starts.repeat(sizes) + counted(sizes)], sizes


def _phases(firsts: pd.Index, offset: Any) -> Array:
    """Number the tracks, alike where they share a calendar: "2D" has one for every other day."""
    days = firsts.tz_localize(None).normalize().as_unit("s")
    counts_from_any_day = (
        type(offset) is pd.DateOffset
        or isinstance(offset, pd.offsets.BusinessHour)
        or getattr(offset, "weekday", 0) is None
    )
    if counts_from_any_day:
        return np.asarray(days.asi8)
    anchors = pd.date_range(days.min(), days.max(), freq=offset.base, unit="s")
    phases: Array = 2 * (anchors.searchsorted(days, "right") % offset.n) + days.isin(anchors)
    return phases
