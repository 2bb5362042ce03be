"""Take a Series or a DataFrame through a change along its index."""

import copy
import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import variables
from .reindexing import Reindexing
from .variables import Change

_NUMBERS = numbers.Number, np.bool_


def changed(data: Any, change: Change) -> Any:
    if data.ndim == 1:
        name = "the series" if data.name is None else f"the series {data.name!r}"
        result = _column(data, change, name)
    else:
        result = _table(data, change)
        result.columns = data.columns.view()
    result.index = (data.index if change.keeps_labels else change.labels).view()
    result.attrs = copy.deepcopy(data.attrs)
    return result


def _table(frame: Any, change: Change) -> Any:
    changes = _with_own_ends(change, frame.columns)
    if changes is None and _goes_as_one_array(frame, change):
        # pandas keeps each column in one piece.
        values = variables.changed(frame.to_numpy().T, {1: change}, "the frame", frame.attrs)
        return pd.DataFrame(values.T, copy=False)
    columns = {
        i: _column(column, change if changes is None else changes[i], f"column {label!r}")
        for i, (label, column) in enumerate(frame.items())
    }
    return pd.DataFrame(columns, range(len(change.labels)), copy=False)


def _goes_as_one_array(frame: Any, change: Change) -> bool:
    dtypes = set(frame.dtypes)
    if len(dtypes) != 1 or change.refuses_non_finite:  # whose error must name the column
        return False
    (dtype,) = dtypes
    # A column of integers may keep its dtype or not, by what it holds.
    kinds = "fc" if change.keeps_labels or change.copies_rows else "biufc"
    return isinstance(dtype, np.dtype) and dtype.kind in kinds


def _column(column: Any, change: Change, name: str) -> Any:
    values = column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array
    values = variables.changed(values, {0: change}, name, column.attrs)
    return pd.Series(values, dtype=values.dtype, name=column.name, copy=False)


def _with_own_ends(change: Change, columns: pd.Index) -> list[Reindexing] | None:
    """Return a change for each column, if `left` or `right` has a value for each."""
    if not isinstance(change, Reindexing):
        return None
    left, right = change.options.left, change.options.right
    if not (_has_many(left) or _has_many(right)):
        return None
    lefts, rights = _by_column(left, "left", columns), _by_column(right, "right", columns)
    return [change.with_ends(*ends) for ends in zip(lefts, rights, strict=True)]


def _has_many(end: Any) -> bool:
    return isinstance(end, Mapping) or np.ndim(end) > 0


def _by_column(end: Any, name: str, columns: pd.Index) -> Sequence[Any]:
    if not _has_many(end):
        return [end] * len(columns)
    is_in_order = isinstance(end, pd.Series) and end.index.equals(columns)
    if isinstance(end, (Mapping, pd.Series)) and not is_in_order:
        if unknown := [label for label in end.keys() if label not in columns]:  # noqa: SIM118
            raise ValueError(f"{name} must name columns; got {unknown[0]!r}, which is none")
        values = [end.get(label, math.nan) for label in columns]
    elif np.shape(end) == columns.shape:
        values = list(end)
    else:
        raise ValueError(
            f"{name} must be one value, or one for each of the {len(columns)} columns; "
            f"got shape {np.shape(end)}"
        )
    for label, value in zip(columns, values, strict=True):
        if not (value is None or value is np.ma.masked or isinstance(value, _NUMBERS)):
            raise TypeError(f"{name} must be a number or None; got {value!r} for column {label!r}")
    return values
