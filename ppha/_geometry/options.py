"""The checked options of one call, besides those of the scheme."""

from typing import NamedTuple

from .._base.types import Array


class GeometryOptions(NamedTuple):
    spacing: float | None
    max_angle: float | None
    keep_area: bool = False
    shared_borders: bool = False
    keep_valid: bool = False
    half_turn: float | None = None  # 180 degrees in the units of a geographic CRS
    fixed: Array | None = None  # segments, as `plane` holds them

    @property
    def reshapes(self) -> bool:
        """Tell whether a point of the result depends on its whole arc."""
        return self.keep_area or self.spacing is not None
