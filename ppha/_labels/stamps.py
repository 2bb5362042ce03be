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
from .indexes import plain, with_zone

FREQUENCIES = str, pd.offsets.BaseOffset
NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
# Labels are even only if a step is this many times their rounding, or they need none.
LEAST_STEP = 20
_AS_RESAMPLE = {"ambiguous": True, "nonexistent": "shift_forward"}  # repeated and skipped times


def evenly(like: pd.Index, start: Fraction, step: Fraction, count: int, name: str) -> pd.Index:
    """Return times with the kind, zone and name of `like`, given in nanoseconds."""
    require_room((count,), np.dtype(np.int64))
    reach = max(abs(start), abs(start + step * (count - 1)))
    dtype, is_cftime = plain(like[:1]).dtype, like.dtype == object
    finest, coarsest = 1000 if is_cftime else 1, NANOSECONDS[np.datetime_data(dtype)[0]]
    units = [
        (unit, start / size, step / size)
        for unit, size in NANOSECONDS.items()
        if finest <= size <= coarsest and reach / size < 2**63 - 1
    ]
    exact = [each for each in units if each[1].denominator == each[2].denominator == 1]
    if not (exact or (units and abs(units[-1][2]) >= LEAST_STEP)):
        raise ValueError(
            f"{name} cannot be cut into steps of {float(step):g} ns: no unit of time is both "
            "fine enough and able to reach its ends"
        )
    kind, (unit, first, each) = dtype.kind, exact[0] if exact else units[-1]
    if exact and not is_cftime and abs(first) + abs(each) * count < 2**63:  # else pandas overflows
        origin = with_zone(np.array([int(first)], f"{kind}8[{unit}]"), like.dtype)[0]
        frequency = _fixed(np.array(int(each), f"m8[{unit}]")[()])
        spread = pd.date_range if kind == "M" else pd.timedelta_range
        return spread(origin, periods=count, freq=frequency, unit=unit, name=like.name)
    k = np.arange(count)
    ticks = np.rint(float(first % 1) + k * float(each % 1)).astype(np.int64)
    ticks += first // 1 + k * (each // 1)
    if is_cftime:
        since = ticks.view("M8[us]") - plain(like[:1])
        return type(like)(like[0] + since.astype(object), name=like.name)
    return with_zone(ticks.view(f"{kind}8[{unit}]"), like.dtype).rename(like.name)


def _fixed(length: Any) -> Any:
    """Return a step in absolute time, where pandas 2 would take 24 hours for a local day."""
    offset = to_offset(pd.Timedelta(length))
    return pd.offsets.Hour(24 * offset.n) if isinstance(offset, pd.offsets.Day) else offset


def frequency(value: Any, own: pd.Index) -> Any:
    """Return the frequency that `value` stands for, or None if it may be labels."""
    durations = (datetime.timedelta, np.timedelta64) if own.dtype.kind in "MO" else ()
    if own.dtype.kind in "mMO" and isinstance(value, (*FREQUENCIES, *durations)):
        with contextlib.suppress(ValueError):
            return to_offset(value) if isinstance(value, FREQUENCIES) else _fixed(value)
    return None


def duration(value: Any, name: str) -> tuple[Any, bool]:
    """Read text or an offset as a duration, and tell whether it counts days of the calendar."""
    if not isinstance(value, FREQUENCIES):
        return value, False
    text = value if isinstance(value, str) else value.freqstr
    with contextlib.suppress(ValueError):
        if days := re.fullmatch(r"(\d*) ?(d|days?|(w)(-\w+)?)", text.lower()):
            return pd.Timedelta(days=int(days[1] or 1) * (7 if days[3] else 1)), True
        is_spelt_out = re.search(r":|sec|minute|hour|day", text)  # else "MS" is no millisecond
        return pd.Timedelta(text if is_spelt_out else to_offset(value).nanos), False
    raise ValueError(f"{name} must have a fixed length, like '2h'; got {value!r}")


def at_frequency(own: pd.Index, offset: Any, name: str) -> pd.Index:
    """Return the labels that resample would give, within the range of `own`."""
    if offset.n <= 0:
        raise ValueError(f"the frequency for {name} must be positive; got {offset.freqstr!r}")
    ends = own[[plain(own).argmin(), plain(own).argmax()]]
    is_fixed = isinstance(offset, pd.offsets.Tick) and not isinstance(offset, pd.offsets.Day)
    if own.dtype.kind != "m" and not is_fixed:
        return _on_calendar(ends, offset)
    # Counting fixed steps is quicker than resample, and may need a finer unit than it has.
    step = duration(offset, f"the frequency for {name}")[0].value
    ends = with_zone(plain(ends), own.dtype)
    if own.dtype.kind != "m":
        midnight = ends[:1].tz_localize(None).normalize()
        ends = midnight.tz_localize(ends.tz, **_AS_RESAMPLE).append(ends)
    ticks = [tick * NANOSECONDS[ends.unit] for tick in ends.asi8.tolist()]
    origin, first, last = ticks[0], *ticks[-2:]
    start = first + (origin - first) % step
    return evenly(own, Fraction(start), Fraction(step), (last - start) // step + 1, name)


def _on_calendar(ends: pd.Index, offset: Any) -> pd.Index:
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
