"""Make time stamps, in a unit that is fine enough to hold them."""

import contextlib
import datetime
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.frequencies import to_offset

from .._engine.memory import require_room
from .indexes import with_zone

FREQUENCIES = str, pd.offsets.BaseOffset
NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
# Labels are even only if a step is this many times their rounding, or they need none.
LEAST_STEP = 20


def evenly(like: pd.Index, start: Fraction, step: Fraction, count: int, name: str) -> pd.Index:
    """Return times with the kind, zone and name of `like`, given in nanoseconds."""
    require_room((count,), np.dtype(np.int64))
    reach = max(abs(start), abs(start + step * (count - 1)))
    units = [
        (unit, start / size, step / size)
        for unit, size in NANOSECONDS.items()
        if size <= NANOSECONDS[like.unit] and reach / size < 2**63 - 1
    ]
    kind = like.dtype.kind
    for unit, first, each in units:
        if first.denominator == each.denominator == 1:
            origin = with_zone(np.array([int(first)], f"{kind}8[{unit}]"), like.dtype)[0]
            frequency = pd.Timedelta(np.array(int(each), f"m8[{unit}]")[()])
            spread = pd.date_range if kind == "M" else pd.timedelta_range
            return spread(origin, periods=count, freq=frequency, unit=unit, name=like.name)
    if not units or abs(units[-1][2]) < LEAST_STEP:
        raise ValueError(
            f"{name} cannot be cut into steps of {float(step):g} ns: no unit of time is both "
            "fine enough and able to reach its ends"
        )
    unit, first, each = units[-1]
    k = np.arange(count)
    ticks = np.rint(float(first % 1) + k * float(each % 1)).astype(np.int64)
    ticks += first // 1 + k * (each // 1)
    return with_zone(ticks.view(f"{kind}8[{unit}]"), like.dtype).rename(like.name)


def frequency(value: Any, own: pd.Index) -> Any:
    """Return the frequency that `value` stands for, or None if it may be labels."""
    durations = (datetime.timedelta, np.timedelta64) if own.dtype.kind == "M" else ()
    if own.dtype.kind in "mM" and isinstance(value, (*FREQUENCIES, *durations)):
        with contextlib.suppress(ValueError):
            return to_offset(pd.Timedelta(value) if isinstance(value, durations) else value)
    return None


def duration(value: Any, name: str) -> Any:
    """Read a fixed frequency, such as "2h", as a duration. Leave anything else as it is."""
    if not isinstance(value, FREQUENCIES):
        return value
    try:
        return pd.Timedelta(to_offset(value).nanos)
    except ValueError:
        raise ValueError(f"{name} must have a fixed length, like '2h'; got {value!r}") from None


def at_frequency(own: pd.Index, offset: Any, name: str) -> pd.Index:
    """Return the labels that pandas' resample would give, within the range of `own`."""
    if offset.n <= 0:
        raise ValueError(f"the frequency for {name} must be positive; got {offset.freqstr!r}")
    first, last = own.min(), own.max()
    origin = first.normalize() if own.dtype.kind == "M" else first
    is_fixed = isinstance(offset, pd.offsets.Tick) and not isinstance(offset, pd.offsets.Day)
    if own.dtype.kind == "M" and not is_fixed:  # it follows the calendar and the local clock
        labels = pd.date_range(origin, last, freq=offset, unit=own.unit, name=own.name)
        return labels[labels.searchsorted(first) :]
    step = _nanoseconds(duration(offset, f"the frequency for {name}"))
    start = _nanoseconds(first) + (_nanoseconds(origin) - _nanoseconds(first)) % step
    count = (_nanoseconds(last) - start) // step + 1
    return evenly(own, Fraction(start), Fraction(step), count, name)


def _nanoseconds(time: Any) -> int:
    return int(time.to_numpy().view(np.int64)) * NANOSECONDS[time.unit]
