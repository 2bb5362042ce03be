"""Take a table apart into its keys, its labels and its values, and put a result together."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._base.types import Array
from .tracks import Tracks


class _Field(NamedTuple):
    """A key, or the labels: a value for each row, and where the table keeps them."""

    values: pd.Series  # with a plain index
    column: int | None = None
    level: int | None = None  # of the index

    @property
    def is_apart(self) -> bool:
        """Whether the caller gave an array, which the table does not hold."""
        return self.column is None and self.level is None


class LongTable:
    """A Series or DataFrame whose rows belong to the tracks `by`, at the labels `on`."""

    def __init__(self, data: Any, by: Any, on: Any) -> None:
        self._data = data
        given = [] if by is None else by if isinstance(by, list) else [by]
        if by is not None and not given:
            raise ValueError("by must name at least one key; got []")
        self._keys = [_field(data, each, "by") for each in given]
        self._on = _other_level(data.index, self._keys) if on is None else _field(data, on, "on")
        fields = [*self._keys, self._on]
        places = [(each.column, each.level) for each in fields if not each.is_apart]
        if len(set(places)) < len(places):
            raise ValueError("by and on must not name the same column or level twice")

        self.tracks = Tracks([key.values for key in self._keys]) if given else None
        self.labels, self.name = _labels(data.index, self._on)
        self.values = data  # without the keys and the labels
        if taken := {each.column for each in fields} - {None}:
            self.values = data.iloc[:, [i for i in range(data.shape[1]) if i not in taken]]

    def with_same_rows(self, values: Any) -> Any:
        """Return the table with new values in its own rows."""
        return self._joined(values, [*self._keys, self._on], self._data.index)

    def with_new_rows(self, values: Any, sizes: Array | None) -> Any:
        """Return the table for values at new labels, of which each track has so many."""
        keys = []
        if self.tracks is not None and sizes is not None:
            rows = self.tracks.first_rows().repeat(sizes)
            keys = [key._replace(values=_taken(key.values, rows)) for key in self._keys]
        labels = pd.Series(values.index, name=self._on.values.name, copy=False)
        fields = [*keys, self._on._replace(values=labels)]
        return self._joined(values, fields, _index_of(fields))

    def keys_of_tracks(self) -> pd.Index:
        """Return an index with an entry for each track."""
        assert self.tracks is not None
        rows = self.tracks.first_rows()
        return _index_of([_Field(_taken(key.values, rows)) for key in self._keys])

    def _joined(self, values: Any, fields: list[_Field], index: pd.Index) -> Any:
        columns = {each.column: each.values for each in fields if each.column is not None}
        if columns:
            attrs, values.attrs = values.attrs, {}
            values.index = pd.RangeIndex(len(index))
            others = (column for _, column in values.items())
            places = range(self._data.shape[1])
            columns = {i: columns[i] if i in columns else next(others) for i in places}
            values = pd.DataFrame(columns, copy=False)
            values.columns, values.attrs = self._data.columns.view(), attrs
        values.index = index.view()
        return values


def _field(data: Any, given: Any, name: str) -> _Field:
    """Find a column or a level of the index by its name, or read an array."""
    if isinstance(given, (np.ndarray, pd.Series, pd.Index, pd.api.extensions.ExtensionArray)):
        return _Field(_beside(data, given, name))
    if not pd.api.types.is_hashable(given):
        raise TypeError(f"{name} must be a name, or an array with a value for each row")
    columns = [i for i, label in enumerate(getattr(data, "columns", ())) if _is(label, given)]
    levels = [i for i, label in enumerate(data.index.names) if _is(label, given)]
    if len(columns or levels) != 1:
        raise ValueError(
            f"{name} must name one column or one level of the index; got {given!r}, which names "
            f"{len(columns or levels) or 'none'}"
        )
    if columns:
        return _Field(data.iloc[:, columns[0]].reset_index(drop=True), column=columns[0])
    return _level(data.index, levels[0])


def _is(label: Any, name: Any) -> bool:
    return label is not None and len({label, name}) == 1


def _beside(data: Any, given: Any, name: str) -> pd.Series:
    if given.shape != data.shape[:1]:
        raise ValueError(
            f"{name} must have a value for each of the {len(data)} rows; got shape {given.shape}"
        )
    if isinstance(given, pd.Series) and not given.index.equals(data.index):
        raise ValueError(f"{name} must have the same index as the data")
    return pd.Series(given, copy=False).reset_index(drop=True)


def _level(index: pd.Index, level: int) -> _Field:
    return _Field(pd.Series(index.get_level_values(level), copy=False), level=level)


def _other_level(index: pd.Index, keys: list[_Field]) -> _Field:
    """Return the one level of the index that is no key."""
    others = sorted(set(range(index.nlevels)) - {key.level for key in keys})
    if len(others) != 1:
        raise ValueError(
            f"on must say where the labels are, for the index has {len(others)} levels that are "
            "not in by"
        )
    return _level(index, others[0])


def _labels(index: pd.Index, on: _Field) -> tuple[pd.Index, str]:
    """Return the labels, and what an error message calls them."""
    if on.level is not None:
        return index.get_level_values(on.level), "the index"
    values = on.values.astype(np.float32) if on.values.dtype == np.float16 else on.values
    return pd.Index(values, copy=False), "on" if on.is_apart else f"column {values.name!r}"


def _taken(values: pd.Series, rows: Array) -> pd.Series:
    return pd.Series(values.array.take(rows), dtype=values.dtype, name=values.name, copy=False)


def _index_of(fields: list[_Field]) -> pd.Index:
    """Index a result by the fields that are no columns. The old levels keep their order."""
    levels = [each for each in fields if each.column is None]
    old = {each.level: each.values for each in levels if each.level is not None}
    in_old_order = (old[level] for level in sorted(old))
    arrays = [each.values if each.is_apart else next(in_old_order) for each in levels]
    if len(arrays) > 1:
        return pd.MultiIndex.from_arrays(arrays)
    return pd.Index(arrays[0], copy=False) if arrays else pd.RangeIndex(len(fields[0].values))
