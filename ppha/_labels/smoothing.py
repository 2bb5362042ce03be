"""What the accessors' `smooth` share: labels as positions, and which values count as samples."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from .._base.types import Array
from .._containers import frames
from . import indexes, stamps, variables


class Options(NamedTuple):
    """The options of `ppha.smooth` that an accessor takes."""

    noise: Any
    nu: Any
    jumps: Any
    robust: Any
    vector: Any
    period: Any
    full: Any
    workers: Any


def positions(index: pd.Index, name: str, period: Any) -> tuple[Array, Any]:
    """Return the plain labels and their period. A period of days goes by the local clock."""
    own = indexes.read_own(index, name)
    if not indexes.holds_times(own):
        return indexes.plain(own), period
    length = stamps.duration(period, "period")
    if length.is_in_days and getattr(own, "tz", None):
        return indexes.on_clock(own, own.tz), length.duration
    return indexes.plain(own), length.duration


def are_samples(values: Any, attrs: Mapping[Any, Any]) -> bool:
    """Tell numbers, which can be noisy, from text, times, booleans and flags."""
    is_number = values.dtype.kind in "iufc" and not variables.are_codes(values.dtype, attrs)
    return is_number or indexes.are_decimals(values)


def as_numbers(values: Any, name: str) -> Any:
    """Return samples as a numpy or Dask array."""
    if indexes.are_decimals(values):
        return indexes.from_decimals(values)
    return frames.values(values, name) if frames.is_pandas(values) else values
