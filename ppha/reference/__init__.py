"""The schemes, the cubic and the spline in plain numpy, written as the mathematics is.

It is the yardstick for the compiled kernel's results and speed. Nothing falls back on it.
"""

from ._cubic import interp
from ._spline import Curve
from ._subdivision import refine, refine_curve

__all__ = ["Curve", "interp", "refine", "refine_curve"]
