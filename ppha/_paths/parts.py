"""The part of each curve that `start` and `stop` choose."""

from typing import Any

import numpy as np

from .. import _kernel
from .._base.types import Array
from .arguments import FLOAT, real_array
from .fitted import Fitted


def read_parts(fitted: Fitted, start: Any, stop: Any) -> tuple[Array, Array]:
    """Return where each part starts and stops. It does not fall, nor leave an open curve."""
    lengths = fitted.lengths
    wraps = fitted.closed & (lengths > 0)
    starts = np.zeros_like(lengths) if start is None else _read_bound(start, "start", fitted, wraps)
    stops = lengths if stop is None else _read_bound(stop, "stop", fitted, wraps)
    falls = stops < starts
    if start is not None and stop is not None:
        rule = "must not be less than start, unless the curve is a ring"
        _refuse(falls & ~wraps & (lengths > 0), "stop", rule, stops)
    passes_seam = falls & wraps
    if np.count_nonzero(passes_seam):
        laps = np.ceil((starts - stops)[passes_seam] / lengths[passes_seam])
        stops = stops.copy()
        stops[passes_seam] += laps * lengths[passes_seam]
    least, most = np.where(wraps, -np.inf, 0), np.where(wraps, np.inf, lengths)
    starts = np.minimum(np.maximum(starts, least), most)
    return starts, np.minimum(np.maximum(stops, starts), most)


def _read_bound(bound: Any, name: str, fitted: Fitted, wraps: Array) -> Array:
    """Return an arc length for each curve. An empty curve's may be the NaN that it answers."""
    data, lengths = real_array(bound, name), fitted.lengths
    if data.shape not in ((), lengths.shape):
        raise ValueError(
            f"{name} must be one arc length, or one for each of {len(lengths)} curve(s); "
            f"got shape {data.shape}"
        )
    bounds = np.where(fitted.sizes > 0, np.asarray(data, FLOAT), 0)
    _refuse(~np.isfinite(bounds), name, "must be finite", bounds)
    n_laps = _kernel.paths.MOST_LAPS
    is_far = wraps & (np.abs(bounds) / (n_laps - 1) > lengths)
    _refuse(is_far, name, f"must be less than {n_laps - 1:,} laps from 0 on a ring", bounds)
    return bounds


def _refuse(faults: Array, name: str, rule: str, values: Array) -> None:
    if np.count_nonzero(faults):
        curve = faults.argmax()
        where = f" for curve {curve}" if len(faults) > 1 else ""
        raise ValueError(f"{name} {rule}; got {values[curve]}{where}")
