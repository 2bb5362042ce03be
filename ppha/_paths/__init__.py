"""`Curve` and `Curves`: smooth paths through points, measured by arc length."""

from .curve import Curve
from .curves import Curves

__all__ = ["Curve", "Curves"]
