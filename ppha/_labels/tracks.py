"""Divide the rows of a long table into tracks, by their keys."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.types import Array
from . import indexes


class Tracks:
    """The rows that share their keys. Tracks are in the order of the keys, a missing one last.

    Track i has the rows `order[offsets[i]:offsets[i + 1]]`, as they come in the table.
    """

    def __init__(self, keys: Sequence[pd.Series]) -> None:
        """Each key has a value for each row, and a plain index."""
        self._keys = keys
        groups = keys[0].groupby(list(keys), sort=True, dropna=False, observed=True)
        self._numbers: Array = groups.ngroup().to_numpy(np.intp)
        self.sizes = np.bincount(self._numbers)
        self.offsets = offsets_of(self.sizes)
        is_in_order = (self._numbers[1:] >= self._numbers[:-1]).all()
        self.order = slice(None) if is_in_order else self._by_track(np.arange(len(keys[0])))

    def first_rows(self) -> Array:
        starts = self.offsets[:-1]
        return starts if isinstance(self.order, slice) else self.order[starts]

    def describe(self, track: Any) -> str:
        """Name a track by its keys, for an error message."""
        row = self.first_rows()[track]
        values = [key.iloc[row : row + 1].tolist()[0] for key in self._keys]
        return f"track {values[0] if len(values) == 1 else tuple(values)!r}"

    def sorting(self, index: pd.Index, name: str) -> slice | Array:
        """Return an order in which each track's labels rise. A track that falls is reversed."""
        labels = indexes.as_numbers(index)
        grouped = labels[self.order]
        falls = self._tracks_with(grouped[1:] < grouped[:-1])
        if not falls.any():
            return self.order
        rises = self._tracks_with(grouped[1:] > grouped[:-1])

        # Reversing a track that only falls lets a jump keep its sides.
        places = np.arange(len(labels))
        mirrored = (self.offsets[:-1] + self.offsets[1:] - 1).repeat(self.sizes) - places
        order = places[self.order][np.where(falls.repeat(self.sizes), mirrored, places)]
        is_mixed = falls & rises
        if is_mixed.any():
            within = is_mixed.repeat(self.sizes)
            rows = order[within]
            order[within] = self._by_track(rows[labels[rows].argsort()])
            self._refuse_repeats(index, order, within, name)
        return order

    def _by_track(self, rows: Array) -> Array:
        """Sort rows by their track alone. numpy sorts short integers in linear time."""
        numbers = self._numbers[rows].astype(np.min_scalar_type(len(self.sizes)))
        return rows.take(numbers.argsort(kind="stable"))

    def _inside_tracks(self, steps: Array) -> Array:
        """Return a flag for each row: that of the step into it, unless it starts a track."""
        flags = np.append(False, steps)
        flags[self.offsets[:-1]] = False
        return flags

    def _tracks_with(self, steps: Array) -> Array:
        """Tell which tracks have a flagged step from one of their rows to the next."""
        return np.logical_or.reduceat(self._inside_tracks(steps), self.offsets[:-1])

    def _refuse_repeats(self, index: pd.Index, order: Array, within: Array, name: str) -> None:
        labels = indexes.as_numbers(index)[order]
        repeats = self._inside_tracks(labels[1:] == labels[:-1]) & within
        if repeats.any():
            i = repeats.argmax()
            row = max(order[i - 1], order[i])
            raise ValueError(
                f"{name} must rise or fall in {self.describe(self._numbers[row])} if it repeats a "
                f"label, which marks a jump; got {index[row]} again at {row}. Sort the rows, or "
                "drop or average the repeats"
            )


def offsets_of(sizes: Array) -> Array:
    return np.append(0, sizes.cumsum()).astype(np.intp)


def inverse(order: slice | Array) -> slice | Array:
    """Return the order that puts rows back where they were."""
    if isinstance(order, slice):
        return order
    back = np.empty_like(order)
    back[order] = np.arange(len(order))
    return back


def in_order(values: Array, order: slice | Array, axis: int) -> Array:
    """Return the rows in this order, with no copy if it is the one that they have."""
    return values if isinstance(order, slice) else values.take(order, axis)
