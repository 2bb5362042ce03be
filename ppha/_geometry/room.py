"""Refuse a result that cannot fit, before any of it is made."""

import numpy as np

from .._engine.memory import require_room
from .._types import Settings

_FLOAT = np.dtype(np.float64)


def require_points_fit(n_controls: int, settings: Settings) -> int:
    """Return about how many points so many control points give."""
    settings.grid.require_indexable(n_controls)
    n_points = n_controls * settings.grid.factor
    require_room((n_points, 3), _FLOAT)  # GEOS stores three numbers for a point
    return n_points


def require_steps_fit(n_steps: float, settings: Settings, spacing: float) -> int:
    try:
        return require_points_fit(int(n_steps), settings)
    except (MemoryError, OverflowError, ValueError):
        raise MemoryError(
            f"spacing={spacing!r} asks for {n_steps:.3g} control points, and at "
            f"levels={settings.levels} the result has a size that does not fit in memory; raise "
            "spacing, which is in the units of the coordinates, or lower levels"
        ) from None
