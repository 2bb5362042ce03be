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
from .._types import Array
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
    exact = [each for each in units if each[1].denominator == each[2].denominator == 1]
    if not (exact or (units and abs(units[-1][2]) >= LEAST_STEP)):
        raise ValueError(
            f"{name} cannot be cut into steps of {float(step):g} ns: no unit of time is both "
            "fine enough and able to reach its ends"
        )
    kind, (unit, first, each) = like.dtype.kind, exact[0] if exact else units[-1]
    if exact and abs(first) + abs(each) * count < 2**63:  # pandas looks a step past the end
        origin = with_zone(np.array([int(first)], f"{kind}8[{unit}]"), like.dtype)[0]
        frequency = _fixed(np.array(int(each), f"m8[{unit}]")[()])
        spread = pd.date_range if kind == "M" else pd.timedelta_range
        return spread(origin, periods=count, freq=frequency, unit=unit, name=like.name)
    k = np.arange(count)
    ticks = np.rint(float(first % 1) + k * float(each % 1)).astype(np.int64)
    ticks += first // 1 + k * (each // 1)
    return with_zone(ticks.view(f"{kind}8[{unit}]"), like.dtype).rename(like.name)


def _fixed(length: Any) -> Any:
    """Return a step in absolute time. pandas 2 would make days of the local clock of 24 hours."""
    offset = to_offset(pd.Timedelta(length))
    return pd.offsets.Hour(24 * offset.n) if isinstance(offset, pd.offsets.Day) else offset


def frequency(value: Any, own: pd.Index) -> Any:
    """Return the frequency that `value` stands for, or None if it may be labels."""
    durations = (datetime.timedelta, np.timedelta64) if own.dtype.kind == "M" else ()
    if own.dtype.kind in "mM" and isinstance(value, (*FREQUENCIES, *durations)):
        with contextlib.suppress(ValueError):
            return to_offset(value) if isinstance(value, FREQUENCIES) else _fixed(value)
    return None


def duration(value: Any, name: str) -> tuple[Any, bool]:
    """Read text or an offset as a duration, and tell whether it counts days of the calendar."""
    if not isinstance(value, FREQUENCIES):
        return value, False
    if isinstance(value, str) and (days := re.fullmatch(r"(\d+) ?days?", value)):
        value = f"{days[1]}D"
    try:
        offset = to_offset(value)
    except ValueError:
        offset = None
    with contextlib.suppress(ValueError):
        if isinstance(offset, (pd.offsets.Day, pd.offsets.Week)):
            return pd.Timedelta(days=offset.n * (1 if offset.rule_code == "D" else 7)), True
        if offset is not None or not value.isdigit():  # which pandas would take for nanoseconds
            return pd.Timedelta(value if offset is None else offset.nanos), False
    raise ValueError(f"{name} must have a fixed length, like '2h'; got {value!r}")


def at_frequency(own: pd.Index, offset: Any, name: str) -> pd.Index:
    """Return the labels that resample would give, within the range of `own`."""
    if offset.n <= 0:
        raise ValueError(f"the frequency for {name} must be positive; got {offset.freqstr!r}")
    ends = own[[own.argmin(), own.argmax()]]
    is_fixed = isinstance(offset, pd.offsets.Tick) and not isinstance(offset, pd.offsets.Day)
    if own.dtype.kind == "M" and not is_fixed:
        labels = _on_calendar(ends, offset)
        return labels[labels.searchsorted(ends[0]) : labels.searchsorted(ends[1], "right")]
    # Counting fixed steps is quicker than resample, and may need a finer unit than it has.
    step = duration(offset, f"the frequency for {name}")[0].value
    first, last = _nanoseconds(ends)
    origin = _nanoseconds(_in_zone(_midnights(ends), own.tz))[0] if own.dtype.kind == "M" else first
    start = first + (origin - first) % step
    return evenly(own, Fraction(start), Fraction(step), (last - start) // step + 1, name)


def _on_calendar(ends: pd.Index, offset: Any) -> pd.Index:
    """Go on from resample's first label by the local clock, where no time is skipped."""
    start, end = _midnights(ends)[0], ends.tz_localize(None)[1]
    with contextlib.suppress(NotImplementedError):  # resample does not know every offset
        start = pd.Series(0, [start]).resample(offset).size().index[0]
    labels = pd.date_range(start, end, freq=offset, unit=ends.unit, name=ends.name)
    labels = _in_zone(labels, ends.tz).unique()
    with contextlib.suppress(Exception):  # of pandas or pytz, if a change of clocks moved a label
        labels = pd.DatetimeIndex(labels, freq=offset)
    return labels


def _midnights(stamps: pd.Index) -> pd.Index:
    return stamps.tz_localize(None).normalize()


def _in_zone(clock: pd.Index, zone: Any) -> pd.Index:
    """Settle repeated and skipped times as resample does."""
    return clock.tz_localize(zone, np.ones(len(clock), bool), nonexistent="shift_forward")


def _nanoseconds(index: pd.Index) -> list[int]:
    return [tick * NANOSECONDS[index.unit] for tick in index.asi8.tolist()]


def set_back(own: pd.Index, labels: list[Array]) -> tuple[Any, list[Array]]:
    """Return how far the clocks of `own` go back, and `labels`, in UTC, less the hours so gained.

    The labels keep their order: the hour that is repeated passes more slowly.
    """
    own, tick = own.unique().sort_values(), np.timedelta64(1, own.unit)
    local, utc = own.tz_localize(None).asi8, own.asi8
    in_order = local == np.minimum.accumulate(local[::-1])[::-1]
    in_order[1:] &= local[1:] > np.maximum.accumulate(local)[:-1]
    in_order[[0, -1]] = True
    gained = np.append(0, -np.diff((local - utc)[in_order]).clip(max=0).cumsum())
    return np.ptp(local - utc) * tick if gained[-1] else None, [
        each - tick * np.interp((each - np.datetime64(0, "s")) / tick, utc[in_order], gained)
        for each in labels
    ]
