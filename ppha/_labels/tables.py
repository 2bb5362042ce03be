"""Take a Series or a DataFrame through a change along its index."""

import copy
from typing import Any

import numpy as np
import pandas as pd

from . import variables


def changed(data: Any, change: variables.Change) -> Any:
    if data.ndim == 1:
        name = "the series" if data.name is None else f"the series {data.name!r}"
        result = _column(data, change, name)
    else:
        result = _table(data, change)
        result.columns = data.columns.view()
    result.index = (data.index if change.keeps_labels else change.labels).view()
    result.attrs = copy.deepcopy(data.attrs)
    return result


def _table(frame: Any, change: variables.Change) -> Any:
    dtype, *others = set(frame.dtypes) or [None]
    kinds = "fc" if change.keeps_labels else "biufc"  # each column of integers may stay as it is
    is_one_array = not others and isinstance(dtype, np.dtype) and dtype.kind in kinds
    if is_one_array and not change.refuses_non_finite:  # whose error must name the column
        # pandas keeps each column in one piece.
        values = variables.changed(frame.to_numpy().T, {1: change}, "the frame", frame.attrs)
        return pd.DataFrame(values.T, copy=False)
    columns = (_column(column, change, f"column {label!r}") for label, column in frame.items())
    return pd.DataFrame(dict(enumerate(columns)), range(len(change.labels)), copy=False)


def _column(column: Any, change: variables.Change, name: str) -> Any:
    values = column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array
    values = variables.changed(values, {0: change}, name, column.attrs)
    return pd.Series(values, dtype=values.dtype, name=column.name, copy=False)
