"""Smooth the columns of a Series or a DataFrame, with all its tracks in one call."""

import copy
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._base import checks
from .._base.types import Array
from .._smooth.slabs import Smoothed
from .._smooth.smooth import smooth
from . import smoothing
from .long_tables import LongTable
from .smoothing import Options
from .tracks import in_order, inverse

_Columns = dict[int, Any]  # by their places in the table


def smoothed(table: LongTable, options: Options) -> Any:
    """Return the table with its numbers smoothed, or with `full` a record of such tables."""
    is_vector = checks.flag(options.vector, "vector")
    if is_vector and table.values.ndim == 1:
        raise ValueError("vector=True takes the columns as coordinates, so it needs a DataFrame")
    samples = _samples(table.values)
    x, period = smoothing.positions(table.labels, table.name, options.period)
    order = slice(None) if table.tracks is None else table.tracks.order
    offsets = [0, len(x)] if table.tracks is None else table.tracks.offsets
    x, back = x[order], inverse(order)

    fields: dict[str, _Columns] = defaultdict(dict)
    for places, noise in _calls(table.values, samples, options.noise, is_vector):
        y = np.stack([samples[i][order] for i in places], axis=-1 if is_vector else 0)
        keywords = options._replace(noise=_in_rows(noise, order), period=period)._asdict()
        fit = smooth(y, x, offsets=offsets, axis=0 if is_vector else 1, **keywords)
        for field, result in (fit._asdict() if options.full else {"values": fit}).items():
            columns = np.atleast_2d(result.T) if is_vector else result
            columns = columns if field == "noise" else in_order(columns, back, 1)
            fields[field] |= zip(places, columns, strict=False)  # a vector has one of each mark

    if not options.full:
        return _with_columns(table, fields["values"])
    values, first, second = (_with_columns(table, fields[each]) for each in Smoothed._fields[:3])
    rows = table.values.index
    breaks = _only_columns(table.values, fields["breaks"], rows, is_vector)
    outliers = _only_columns(table.values, fields["outliers"], rows, is_vector)
    tracks = pd.RangeIndex(1) if table.tracks is None else table.keys_of_tracks()
    noise = _only_columns(table.values, fields["noise"], tracks, is_vector)
    if table.tracks is None:
        noise = noise.iloc[0] if noise.ndim == 1 else noise.iloc[0].rename(None)
    return Smoothed(values, first, second, noise, breaks, outliers)


def _columns(data: Any) -> list[pd.Series]:
    return [data] if data.ndim == 1 else [column for _, column in data.items()]


def _samples(data: Any) -> _Columns:
    """Return the columns that hold numbers, as plain arrays."""
    samples = {
        i: smoothing.as_numbers(column, f"column {column.name!r}")
        for i, column in enumerate(_columns(data))
        if smoothing.are_samples(column, column.attrs)
    }
    if not samples:
        dtypes = [str(column.dtype) for column in _columns(data)]
        raise TypeError(f"the data must have a column of numbers to smooth; got dtypes {dtypes}")
    return samples


def _calls(data: Any, samples: _Columns, noise: Any, is_vector: bool) -> list[tuple[Any, Any]]:
    """Return the columns that go into each call of `smooth`, and their noise."""
    is_by_column = isinstance(noise, (Mapping, pd.DataFrame)) or (
        isinstance(noise, pd.Series) and data.ndim == 2 and not noise.index.equals(data.index)
    )
    if not is_by_column:
        alike = defaultdict(list)
        for i, values in samples.items():
            alike[is_vector or checks.result_dtype(values, "each column")].append(i)
        return [(places, _for_rows(noise, data)) for places in alike.values()]

    if is_vector:
        raise ValueError("with vector=True, noise must be the same for all columns")
    names = [column.name for column in _columns(data)]
    if unknown := [name for name in noise.keys() if name not in names]:  # noqa: SIM118
        raise ValueError(
            f"noise must have the data's index, or name its columns; got {unknown[0]!r}"
        )
    return [([i], _for_rows(noise.get(names[i], "auto"), data)) for i in samples]


def _for_rows(noise: Any, data: Any) -> Any:
    """Return one figure as it is, and one for each row as an array."""
    if np.ndim(noise) == 0:
        return noise
    if isinstance(noise, pd.Series) and not noise.index.equals(data.index):
        raise ValueError("noise must have the same index as the data")
    if np.shape(noise) != (len(data),):
        raise ValueError(
            f"noise must be one figure, one for each of the {len(data)} rows, or a mapping from "
            f"columns to those; got shape {np.shape(noise)}"
        )
    return np.asanyarray(smoothing.as_numbers(noise, "noise") if hasattr(noise, "dtype") else noise)


def _in_rows(noise: Any, order: slice | Array) -> Any:
    return noise[order] if np.ndim(noise) else noise


def _with_columns(table: LongTable, new: _Columns) -> Any:
    """Return the table with these columns in place of its own."""
    data = table.values
    if data.ndim == 1:
        result = pd.Series(new[0], name=data.name, copy=False)
    else:
        columns = {
            i: new[i] if i in new else column.reset_index(drop=True).copy()
            for i, column in enumerate(_columns(data))
        }
        result = pd.DataFrame(columns, copy=False)
        result.columns = data.columns.view()
    result.attrs = copy.deepcopy(data.attrs)
    return table.with_same_rows(result)


def _only_columns(data: Any, new: _Columns, index: pd.Index, is_vector: bool) -> Any:
    """Return a table of just these columns, or a Series if they were smoothed as one."""
    if is_vector or data.ndim == 1:
        (values,) = new.values()
        return pd.Series(values, index.view(), name=None if is_vector else data.name, copy=False)
    places = sorted(new)
    result = pd.DataFrame({i: new[i] for i in places}, index.view(), copy=False)
    result.columns = data.columns[places]
    return result
