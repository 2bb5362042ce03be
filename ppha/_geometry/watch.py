"""Remember where geometries are known not to meet themselves, and search only the rest."""

import numpy as np

from .._grid import HALO
from .._types import Array
from .pins import Drawing, PinnedCurves

# A pin moves no point beyond this many edges from it: a scheme's halo, and one to spare.
_PIN_REACH = HALO + 1


class Watch:
    def __init__(self, pinned: PinnedCurves) -> None:
        self._pinned, self._settled = pinned, np.zeros(len(pinned.pins), bool)

    def pinned(self, vertices: Array) -> None:
        """Forget what was known near these vertices."""
        for _ in range(_PIN_REACH):
            vertices = np.unique([vertices, *(side[vertices] for side in self._pinned.neighbours)])
        self._settled[self._pinned.with_copies(vertices)] = False

    def contacts(self, drawing: Drawing, groups: Array) -> tuple[Array, Array, Array]:
        """Return the kernel's contacts within each geometry. `groups` numbers each curve's."""
        wanted = None
        if self._settled[drawing.curves.vertices].any():
            wanted = ~self._settled[drawing.vertices(np.arange(len(drawing.points)))]
        found = drawing.chains(groups).contacts(False, wanted)
        if not self._pinned.options.reshapes:  # else a pin moves the whole of its arc
            self._settled[drawing.curves.vertices] = True
            self._settled[self._pinned.with_copies(drawing.vertices(found[0]))] = False
        return found
