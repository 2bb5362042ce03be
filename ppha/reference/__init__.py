"""The schemes, the cubic, the spline and the smoother in plain numpy, as the mathematics has them.

It is the yardstick for the compiled kernel's results and speed. Nothing falls back on it.
"""

from ._cubic import interp
from ._smooth import smooth
from ._spline import Curve
from ._subdivision import refine, refine_curve

__all__ = ["Curve", "interp", "refine", "refine_curve", "smooth"]
