"""What a `Curve` or a `Curves` holds."""

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._engine.memory import require_room
from .._polylines.ragged import ranges, to_offsets
from .arguments import FLOAT, Outline
from .carried import tabulate


class Fitted:
    """A batch of fitted curves, or some that were chosen from one, whose tables they share.

    What only some questions need is made when it is first asked for. Two threads may both make it,
    to no harm.
    """

    _lengths: Array | None = None
    _carried: "_kernel.paths.Carried | None" = None
    _projector: "_kernel.paths.Projector | None" = None
    _locator: "_kernel.paths.Locator | None" = None
    _outline: Outline | None = None
    _stations: Array | None = None

    def __init__(
        self,
        splines: "_kernel.paths.Splines",
        source: Outline,
        source_stations: Array,
        chosen: slice | Array | None = None,
    ) -> None:
        self.splines = splines
        self.source = source  # of the batch that these curves were chosen from, with its options
        self.width: int = source.given.points.shape[1]  # the coordinates and the carried columns
        self._source_stations = source_stations
        self._chosen = chosen

    def take(self, curves: slice | Array) -> "Fitted":
        """Return the curves of a slice with both its bounds and no step, or of these numbers."""
        if self._chosen is None:
            return Fitted(self.splines.take(curves), self.source, self._source_stations, curves)
        return Fitted(self.splines.take(curves), self.outline, self.stations, curves)

    @property
    def closed(self) -> Array:
        closed: Array = self.source.given.closed
        return closed if self._chosen is None else closed[self._chosen]

    @property
    def sizes(self) -> Array:
        """The number of given points in each curve."""
        offsets = self.source.given.offsets
        chosen = slice(None) if self._chosen is None else self._chosen
        return np.asarray(offsets[1:][chosen] - offsets[:-1][chosen])

    @property
    def offsets(self) -> Array:
        """Those of the outline, without the copy of the points that it may need."""
        return self.source.given.offsets if self._chosen is None else to_offsets(self.sizes)

    @property
    def outline(self) -> Outline:
        if self._outline is None:
            self._outline = self.source if self._chosen is None else self.source.take(self._chosen)
        return self._outline

    @property
    def stations(self) -> Array:
        """The arc length at each given point, read-only."""
        if self._stations is None:
            self._stations = read_only(self._source_stations[self._source_rows()])
        return self._stations

    @property
    def lengths(self) -> Array:
        """The length of each curve, read-only."""
        if self._lengths is None:
            self._lengths = read_only(self.splines.lengths())
        return self._lengths

    @property
    def carried(self) -> "_kernel.paths.Carried | None":
        """The carried columns, if there are any."""
        if self._carried is None and self.width > self.splines.dims:
            self._carried = tabulate(self.outline, self.stations, self.lengths)
        return self._carried

    @property
    def projector(self) -> "_kernel.paths.Projector":
        if self._projector is None:
            self._projector = _kernel.paths.Projector(self.splines, require_bytes)
        return self._projector

    @property
    def locator(self) -> "_kernel.paths.Locator":
        if self._locator is None:
            self._locator = _kernel.paths.Locator(self.projector)
        return self._locator

    def _source_rows(self) -> slice | Array:
        chosen, offsets = self._chosen, self.source.given.offsets
        if chosen is None:
            return slice(None)
        if isinstance(chosen, slice):
            return slice(offsets[chosen.start], offsets[chosen.stop])
        return ranges(offsets[chosen], self.sizes)


def read_only(array: Array) -> Array:
    """Return a view that nobody can make writable."""
    return np.frombuffer(array.data.toreadonly(), array.dtype)


def require_bytes(n_bytes: int) -> None:
    """Refuse tables that cannot fit in memory."""
    require_room((n_bytes // FLOAT.itemsize,), FLOAT)
