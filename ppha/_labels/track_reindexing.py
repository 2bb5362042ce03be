"""The change that `interp` makes to all the tracks of a long table at once."""

import dataclasses
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd

from .._base.types import Array
from .._interp import scales
from .._interp.ragged import interp_ragged
from . import indexes, new_labels, stamps, track_stamps
from .options import Options
from .places import Places, moved_onto_ends, nearer
from .reindexing import Reindexing, outside
from .tracks import Tracks, in_order, inverse, offsets_of


class TrackReindexing(Reindexing):
    """A reindexing in which each track has its own old labels, and its own new ones."""

    sizes: Array  # the number of new labels of each track

    def __init__(
        self, index: pd.Index, new: Any, name: str, options: Options, tracks: Tracks
    ) -> None:
        self._tracks = tracks
        super().__init__(index, new, name, options)

    def _located(self, own: pd.Index, new: Any, name: str) -> tuple[pd.Index, Places]:
        tracks = self._tracks
        order = tracks.sorting(own, name)
        known = indexes.plain(own)[order]
        if new is None:
            self.sizes = tracks.sizes
            return own, TrackPlaces(known, known, order, tracks.offsets, tracks.offsets, order)

        if (frequency := stamps.frequency(new, own)) is not None:
            ends = known[tracks.offsets[:-1]], known[tracks.offsets[1:] - 1]
            labels, self.sizes = track_stamps.at_frequency(own, *ends, frequency, name)
        else:
            shared = new_labels.read(new, own, name)
            self.sizes = np.full(len(tracks.sizes), len(shared))
            labels = shared.take(track_stamps.counted(self.sizes))
        wanted = indexes.plain(labels)
        return labels, TrackPlaces(wanted, known, order, tracks.offsets, offsets_of(self.sizes))

    def _outside(self, own: pd.Index, name: str, i: int) -> ValueError:
        tracks, starts = self._tracks, offsets_of(self.sizes)
        track = starts.searchsorted(i, "right") - 1
        labels = own[tracks.order][tracks.offsets[track] : tracks.offsets[track + 1]]
        subject = f"{name} of {tracks.describe(track)}"
        return outside(labels, subject, self.labels[i], i - starts[track])


@dataclasses.dataclass(frozen=True)
class TrackPlaces(Places):
    """The positions along many lines, one line after another. The known ones of each line rise.

    `wanted_order` picks the row of the result for each wanted position.
    """

    offsets: Array
    wanted_offsets: Array
    wanted_order: slice | Array = dataclasses.field(default_factory=lambda: slice(None))

    def interpolate(self, values: Any, axis: int, options: Options) -> Any:
        samples = in_order(values, self.order, axis).swapaxes(0, axis)
        result = self._along_tracks(samples, options._replace(bounds_error=False))
        return in_order(result.swapaxes(0, axis), inverse(self.wanted_order), axis)

    def first_outside(self) -> int | None:
        zeros = np.zeros(len(self.known), np.float32)
        sides = self._along_tracks(zeros, Options("previous", left=math.inf, right=math.inf))
        outside = np.flatnonzero(np.isinf(sides))
        return int(outside[0]) if len(outside) else None

    def on_clock(self, wanted: Array, known: Array) -> Self:
        rows = np.arange(len(known))[self.order]
        tracks = np.arange(len(self.offsets) - 1).repeat(np.diff(self.offsets))
        order = rows[np.lexsort([known[rows], tracks])]
        changes = {"wanted": wanted[self.wanted_order], "known": known[order], "order": order}
        return dataclasses.replace(self, **changes)

    def onto_ends(self) -> Self:
        if not self.wanted.size or "f" not in self.wanted.dtype.kind + self.known.dtype.kind:
            return self
        wanted = moved_onto_ends(self.wanted, self.known, *self._end_rows())
        return dataclasses.replace(self, wanted=wanted)

    def nearest_rows(self, period: Any) -> Array:
        rows = np.arange(len(self.known))[self.order]
        if period is not None:
            found = [rows[own][line.nearest_rows(period)] for own, line in self._lines()]
            return np.concatenate(found)
        first, last = self._end_rows()
        numbers = np.arange(len(rows), dtype=np.float64)
        earlier = self._along_tracks(numbers, Options("previous", right=None))
        after = np.where(np.isnan(earlier), first, np.minimum(earlier + 1, last)).astype(np.intp)
        before = np.fmax(earlier, first).astype(np.intp)
        wanted, known = scales.on_one_scale(self.wanted, self.known)
        return rows.take(nearer(wanted.plain(), known.plain(), before, after))

    def _lines(self) -> Iterator[tuple[slice, Places]]:
        """Yield each line's share of the known positions, and its own places."""
        for known, wanted in zip(
            pairwise(self.offsets), pairwise(self.wanted_offsets), strict=True
        ):
            own = slice(*known)
            yield own, Places(self.wanted[slice(*wanted)], self.known[own], slice(None))

    def _end_rows(self) -> tuple[Array, Array]:
        """Return the first and the last known position on the line of each wanted one."""
        sizes = np.diff(self.wanted_offsets)
        return self.offsets[:-1].repeat(sizes), (self.offsets[1:] - 1).repeat(sizes)

    def _along_tracks(self, samples: Array, options: Options) -> Array:
        lines = self.wanted, self.wanted_offsets, self.known, samples, self.offsets
        return interp_ragged(*lines, **options.as_keywords())
