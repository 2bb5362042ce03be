"""Fast refinement of signals and curves that does not ring at jumps.

The scheme is from S. Amat, K. Dadourian and J. Liandrat, "On a C2-nonlinear subdivision scheme
avoiding Gibbs oscillations", arXiv:0812.2562.
"""

from . import analysis, reference
from ._curves.curves import refine_curve, refine_curves
from ._geometry.shapes import refine_geometry
from ._interp.interp import interp
from ._interp.resize import resize
from ._interpolator import Interpolator
from ._kernel import build_info
from ._paths import Curve, Curves
from ._refine.signal import positions, refine
from ._smooth.smooth import smooth
from ._stream import Stream
from ._version import __version__

__all__ = [
    "Curve",
    "Curves",
    "Interpolator",
    "Stream",
    "__version__",
    "analysis",
    "build_info",
    "interp",
    "positions",
    "reference",
    "refine",
    "refine_curve",
    "refine_curves",
    "refine_geometry",
    "resize",
    "smooth",
]
