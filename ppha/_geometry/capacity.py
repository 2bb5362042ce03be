"""Refuse a result that cannot fit, before any of it is made."""

import numpy as np

from .._engine.memory import require_room
from .._types import Settings
from .options import GeometryOptions

_FLOAT = np.dtype(np.float64)
STORED = 3  # the numbers that GEOS keeps for a point


def in_progress(width: int, options: GeometryOptions) -> int:
    """Return the numbers held at the peak, for each point being made with `width` coordinates."""
    return width * (6 if options.shared_borders or options.reshapes else 3)


def require_fit(n_controls: float, numbers: int, settings: Settings, spacing: float | None) -> None:
    """Check that what so many control points give fits, at so many `numbers` a point."""
    grid = settings.grid
    try:
        grid.require_indexable(int(n_controls))
        require_room((int(n_controls) * grid.factor, numbers), _FLOAT)
    except (MemoryError, OverflowError, ValueError):
        if spacing is None:
            raise
        raise MemoryError(
            f"spacing={spacing!r} asks for {n_controls:.3g} control points, and at "
            f"levels={settings.levels} the result has a size that does not fit in memory; raise "
            "spacing, which is in the units of the coordinates, or lower levels"
        ) from None
