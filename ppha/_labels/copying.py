"""Give each new label the value of one old row, for values that have nothing between them."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._base.types import Array
from .._containers import frames, is_lazy
from .._engine.blocks import replace
from .._interp.scales import are_too_long
from .reindexing import Reindexing, row_numbers


def fill_value(dtype: Any, attrs: Any) -> Any:
    """Return what stands for a missing value: NaT, the code that the attributes name, or NaN."""
    if isinstance(dtype, np.dtype) and dtype.kind in "mM":
        return np.array("NaT", dtype)[()]
    return np.ravel(attrs.get("_FillValue", attrs.get("missing_value", np.nan)))[0]


def taken(values: Any, rows: Array, axis: int, fill: Any) -> Any:
    """Return the rows, and `fill` for -1. As in reindex, NaN may need a wider dtype."""
    if frames.is_pandas(values):
        return values.take(rows, allow_fill=True)
    before = (slice(None),) * axis
    values = values[(*before, rows)]
    if (rows < 0).any():
        values = values.astype(_dtype_with(fill, values)).copy()
        values[(*before, rows < 0)] = fill
    return values


def _dtype_with(fill: Any, values: Any) -> Any:
    """Return a dtype that holds both the values and `fill`."""
    if fill == fill or values.dtype.kind in "fcmM":
        return values.dtype
    is_exact = values.dtype.kind in "biu" and (is_lazy(values) or not are_too_long(values))
    return float if is_exact else object


def stepped(values: Any, change: Reindexing, axis: int, fill: Any) -> Any:
    """Apply a method that copies rows. Each line's missing values are its gaps, as NaN would be."""
    may_have_gaps = frames.is_pandas(values) or values.dtype.kind in "fcmMO" or fill == fill
    if not (may_have_gaps and values.size) or change.options.nan_policy == "propagate":
        return values.copy() if change.keeps_labels else _whole_rows(values, change, axis, fill)
    around_gaps = partial(_around_gaps, change=change, axis=axis, fill=fill)
    if not is_lazy(values):
        return around_gaps(values)
    lines = values.rechunk({axis: -1})
    chunks = replace(lines.chunks, axis, (len(change.labels),))
    meta = np.empty((0,) * lines.ndim, lines.dtype)
    return lines.map_blocks(around_gaps, chunks=chunks, meta=meta)


def _whole_rows(values: Any, change: Reindexing, axis: int, fill: Any) -> Any:
    return taken(values, change.source_rows(), axis, fill)


def _around_gaps(values: Any, change: Reindexing, axis: int, fill: Any) -> Any:
    is_gap = np.asarray(pd.isna(values))
    if fill == fill and not frames.is_pandas(values):
        is_gap |= values == fill
    rows = change.rows_around(is_gap, axis)
    if change.keeps_labels:  # only gaps change, and only if there is a value for them
        rows = np.where(is_gap & (rows >= 0), rows, row_numbers(is_gap.shape, axis))
    if frames.is_pandas(values):
        return taken(values, rows, axis, fill)
    result = np.take_along_axis(values, rows, axis)
    result[rows < 0] = fill
    return result
