"""The checked options of one call, besides those of the scheme."""

from typing import NamedTuple


class Options(NamedTuple):
    max_angle: float | None
    shared_borders: bool
    keep_valid: bool
    spacing: float | None
    keep_area: bool
    half_turn: float | None  # 180 degrees in the units of a geographic CRS

    @property
    def reshapes(self) -> bool:
        """Tell whether a point of the result depends on its whole arc."""
        return self.keep_area or self.spacing is not None
