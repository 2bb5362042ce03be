"""The options that choose a curve's control points, and whether so many of those fit in memory."""

from typing import Any, NamedTuple

import numpy as np

from .._base import checks
from .._base.grid import Grid
from .._engine.memory import require_room

PLANE = 2  # the columns that `spacing` and `max_angle` take in, without `dims`


class Shaping(NamedTuple):
    spacing: float | None = None
    max_angle: float | None = None
    dims: int | None = None  # how many leading columns are coordinates


def checked_shaping(
    spacing: Any, max_angle: Any, dims: Any = None, width: int | None = None
) -> Shaping:
    """Check the options, any of which may be None. `width` is the points' number of columns."""
    if max_angle is not None and not 0 <= checks.real(max_angle, "max_angle") <= 180:
        raise ValueError(f"max_angle must be from 0 to 180 degrees; got {max_angle!r}")
    if spacing is not None:
        spacing = checks.real(spacing, "spacing")
        if not spacing > 0:
            raise ValueError(f"spacing must be positive; got {spacing!r}")
    if dims is not None:
        dims = checks.integer(dims, "dims", 1)
        if width is not None and dims > width:
            raise ValueError(f"dims must be at most the {width} columns of points; got {dims}")
    return Shaping(spacing, max_angle, dims)


def require_fit(n_controls: float, n_floats: int, levels: int, spacing: float | None) -> None:
    """Check that so many control points can be refined, at `n_floats` for each refined point."""
    grid = Grid(levels, keeps_samples=False)
    try:
        grid.require_indexable(int(n_controls))
        require_room((int(n_controls) * grid.factor, n_floats), np.dtype(float))
    except (MemoryError, OverflowError, ValueError):
        if spacing is None:
            raise
        depth = f"at levels={levels} " if levels else ""
        raise MemoryError(
            f"spacing={spacing!r} asks for {n_controls:.3g} control points, and {depth}the result "
            "has a size that does not fit in memory; raise spacing, which is in the units of the "
            f"coordinates{', or lower levels' if levels else ''}"
        ) from None
