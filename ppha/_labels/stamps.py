"""Make time stamps, in a unit that is fine enough to hold them."""

import contextlib
import datetime
import re
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.frequencies import to_offset

from .._engine.memory import require_room
from .._interp import times
from .indexes import holds_times, of_values, plain

FREQUENCIES = str, pd.offsets.BaseOffset
NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
ROUNDINGS = 4  # that a float label may have been through, each of the largest label's size
# Labels are even only if a step is this many times their rounding, or they need none.
LEAST_STEP = 20
_AS_RESAMPLE = {"ambiguous": True, "nonexistent": "shift_forward"}  # repeated and skipped times


def evenly(like: pd.Index, start: Fraction, step: Fraction, count: int, name: str) -> pd.Index:
    """Return `count` times with the kind, zone and name of `like`, given in nanoseconds."""
    require_room((count,), np.dtype(np.int64))
    unit = unit_for(like, start, step, max(abs(start), abs(start + step * (count - 1))), name)
    start, step = start / NANOSECONDS[unit], step / NANOSECONDS[unit]
    dtype = np.dtype(f"{'m' if like.dtype.kind == 'm' else 'M'}8[{unit}]")
    zone = getattr(like, "tz", None)

    is_exact = start.denominator == step.denominator == 1
    suits_pandas = abs(start) + abs(step) * count < 2**63  # or else it overflows
    if is_exact and suits_pandas and like.dtype != object:  # so that the index has a frequency
        first = of_values(np.array([int(start)], dtype), zone)[0]
        offset = _fixed(np.array(int(step), f"m8[{unit}]")[()])
        spread = pd.date_range if dtype.kind == "M" else pd.timedelta_range
        return spread(first, periods=count, freq=offset, unit=unit, name=like.name)

    # The whole parts are summed apart from the fractions, to lose no low bits.
    numbers = np.arange(count, dtype=np.int64)
    ticks = np.rint(float(start % 1) + numbers * float(step % 1)).astype(np.int64)
    ticks += start // 1 + numbers * (step // 1)
    if like.dtype == object:
        since_first = ticks.view("M8[us]") - plain(like[:1])
        return type(like)(like[0] + since_first.astype(object), name=like.name)
    return of_values(ticks.view(dtype), zone).rename(like.name)


def unit_for(like: pd.Index, start: Fraction, step: Fraction, reach: Fraction, name: str) -> str:
    """Return the coarsest unit, from that of `like` down, that is exact; or else the finest."""
    coarsest = NANOSECONDS[times.unit(plain(like[:1]))]
    finest = NANOSECONDS["us" if like.dtype == object else "ns"]
    sizes = {
        unit: size
        for unit, size in NANOSECONDS.items()
        if finest <= size <= coarsest and reach / size < 2**63 - 1
    }
    for unit, size in sizes.items():
        if start % size == 0 and step % size == 0:
            return unit
    if not sizes or abs(step) < LEAST_STEP * min(sizes.values()):
        raise too_fine(step, name)
    return min(sizes, key=sizes.__getitem__)


def too_fine(step: Fraction, name: str) -> ValueError:
    return ValueError(
        f"{name} cannot be cut into steps of {float(step):g} ns: no unit of time is both "
        "fine enough and able to reach its ends"
    )


def _fixed(length: Any) -> Any:
    """Return a step in absolute time, where pandas 2 would take 24 hours for a local day."""
    offset = to_offset(pd.Timedelta(length))
    return pd.offsets.Hour(24 * offset.n) if isinstance(offset, pd.offsets.Day) else offset


def frequency(value: Any, own: Any) -> Any:
    """Return the frequency that `value` stands for, or None if it may be labels."""
    if not holds_times(own):
        return None
    is_duration = isinstance(value, (datetime.timedelta, np.timedelta64))
    with contextlib.suppress(ValueError):
        if is_duration and own.dtype.kind != "m":
            return _fixed(value)
        if isinstance(value, str) and (iso := times.length(value)) is not None:
            days = pd.Timedelta(iso.duration) / pd.Timedelta(days=1)
            is_on_calendar = iso.is_in_days and days.is_integer()
            return pd.offsets.Day(int(days)) if is_on_calendar else _fixed(iso.duration)
        if isinstance(value, FREQUENCIES):
            return to_offset(value)
    return None


def duration(value: Any, name: str) -> times.Length:
    """Read text or an offset as a duration. Anything else is left for `interp` to read."""
    if not isinstance(value, FREQUENCIES):
        return times.Length(value, is_in_days=False)
    length = times.length(value)
    if length is None and isinstance(value, str):
        with contextlib.suppress(ValueError):
            length = _parsed_length(value)
    if length is None:
        raise ValueError(f"{name} must have a fixed length, like '2h'; got {value!r}")
    return length


def _parsed_length(text: str) -> times.Length | None:
    """Read a duration as pandas writes one: "2h", "1 day" or "00:30:00"."""
    if days := re.fullmatch(r"(?P<n>\d*) ?(d|days?|(?P<week>w)(-\w+)?)", text.lower()):
        kind = pd.offsets.Week if days["week"] else pd.offsets.Day
        return times.length(kind(int(days["n"] or 1)))
    if re.search(r":|sec|minute|hour|day", text):  # Timedelta would take "MS" for a millisecond
        return times.Length(pd.Timedelta(text).to_numpy(), is_in_days=False)
    return times.length(to_offset(text))


def at_frequency(own: pd.Index, offset: Any, name: str) -> pd.Index:
    """Return the labels that resample would give, within the range of `own`."""
    step = fixed_step(own, offset, name)
    ends = own[[plain(own).argmin(), plain(own).argmax()]]
    if step is None:
        return on_calendar(ends, offset)
    # Counting fixed steps is quicker than resample, and may need a finer unit than it has.
    ends = of_values(plain(ends), getattr(own, "tz", None))
    ends = origins(ends[:1]).append(ends)
    origin, first, last = (tick * NANOSECONDS[ends.unit] for tick in ends.asi8.tolist())
    start = first + (origin - first) % step
    return evenly(own, Fraction(start), Fraction(step), (last - start) // step + 1, name)


def fixed_step(own: pd.Index, offset: Any, name: str) -> int | None:
    """Return the step of a frequency in nanoseconds, or None if it goes by the calendar."""
    if offset.n <= 0:
        raise ValueError(f"the frequency for {name} must be positive; got {offset.freqstr!r}")
    is_fixed = isinstance(offset, pd.offsets.Tick) and not isinstance(offset, pd.offsets.Day)
    if own.dtype.kind != "m" and not is_fixed:
        return None
    return int(pd.Timedelta(duration(offset, f"the frequency for {name}").duration).value)


def origins(firsts: pd.Index) -> pd.Index:
    """Return where resample counts its steps from: a datetime's midnight, or a duration."""
    if firsts.dtype.kind == "m":
        return firsts
    return firsts.tz_localize(None).normalize().tz_localize(firsts.tz, **_AS_RESAMPLE)


def on_calendar(ends: pd.Index, offset: Any) -> pd.Index:
    """Return the labels between two ends, at a frequency whose steps need not be even."""
    if ends.dtype == object:
        resampled = pd.Series(0, ends.rename("t")).to_xarray().resample(t=offset.freqstr).count()
        return resampled.sel(t=slice(*ends)).indexes["t"].rename(ends.name)
    # Go on from resample's first label by the local clock, where no midnight is skipped.
    clock = ends.as_unit("us").tz_localize(None)  # the step past the end may overflow nanoseconds
    start = clock[:1].normalize()
    with contextlib.suppress(NotImplementedError):  # resample does not know every offset
        start = pd.Series(0, start).resample(offset).size().index
    labels = pd.date_range(start[0], clock[1], freq=offset, unit="us", name=ends.name)
    labels = labels.tz_localize(ends.tz, **_AS_RESAMPLE).unique()
    labels = labels[(ends[0] <= labels) & (labels <= ends[1])].as_unit(ends.unit)
    with contextlib.suppress(Exception):  # of pandas or pytz, if a change of clocks moved a label
        labels = pd.DatetimeIndex(labels, freq=offset)
    return labels
