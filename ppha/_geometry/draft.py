"""Outlines refined under one set of pins."""

from .._engine.pieces import Pieces
from .._types import Array, Settings
from .corners import CORNER, FROZEN
from .outlines import Outlines


class Draft:
    """The refined points of `outlines`, given a pin for each of their vertices."""

    def __init__(self, outlines: Outlines, pins: Array, settings: Settings) -> None:
        self.outlines, self.pins = outlines, pins
        self.pieces = Pieces(
            outlines.points,
            outlines.offsets,
            outlines.closed,
            pins >= CORNER,
            settings,
            frozen=pins == FROZEN,
        )
        self.points, self.offsets = self.pieces.refine(), self.pieces.offsets

    def build(self) -> Array:
        return self.outlines.build(self.points, self.offsets)
