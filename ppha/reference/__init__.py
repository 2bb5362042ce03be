"""The schemes and the cubic in plain numpy, written as the mathematics is.

It is the yardstick for the compiled kernel's results and speed. Nothing falls back on it.
"""

from ._cubic import interp
from ._subdivision import refine, refine_curve

__all__ = ["interp", "refine", "refine_curve"]
