"""The checked options of one call, besides those of the scheme, and whether its result fits."""

from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from .._engine.memory import require_room
from .._types import Array, Settings


class GeometryOptions(NamedTuple):
    spacing: float | None
    max_angle: float | None
    keep_area: bool = False
    shared_borders: bool = False
    keep_valid: bool = False
    half_turn: float | None = None  # 180 degrees in the units of a geographic CRS
    fixed: Array | None = None  # segments: a row of complex starts, and one of ends
    has_plan: bool = True  # columns after x and y are heights or measures, and shape nothing

    @property
    def reshapes(self) -> bool:
        """Tell whether a point of the result depends on its whole arc."""
        return self.keep_area or self.spacing is not None


def checked_shaping(spacing: Any, max_angle: Any) -> tuple[float | None, float | None]:
    """Check the two options that arrays share with geometry. Either may be None."""
    if max_angle is not None and not 0 <= _checks.real(max_angle, "max_angle") <= 180:
        raise ValueError(f"max_angle must be from 0 to 180 degrees; got {max_angle!r}")
    if spacing is not None and not (spacing := _checks.real(spacing, "spacing")) > 0:
        raise ValueError(f"spacing must be positive; got {spacing!r}")
    return spacing, max_angle


def require_fit(n_controls: float, numbers: int, settings: Settings, spacing: float | None) -> None:
    """Check that what so many control points give fits, at so many `numbers` a point."""
    grid = settings.grid
    try:
        grid.require_indexable(int(n_controls))
        require_room((int(n_controls) * grid.factor, numbers), np.dtype(float))
    except (MemoryError, OverflowError, ValueError):
        if spacing is None:
            raise
        raise MemoryError(
            f"spacing={spacing!r} asks for {n_controls:.3g} control points, and at "
            f"levels={settings.levels} the result has a size that does not fit in memory; raise "
            "spacing, which is in the units of the coordinates, or lower levels"
        ) from None
