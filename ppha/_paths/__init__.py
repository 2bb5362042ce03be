"""`Curve` and `Curves`: smooth paths through points, measured by arc length.

A `Curve` is a batch of one. Both classes only hand their arguments on:

    arguments   check what the constructors get, and keep it as an `Outline`
    noise       the arguments `noise` and `robust`
    denoising   from noisy points to smooth ones
    vertices    the points that the curves pass through
    fitting     the splines through those
    fitted      what a `Curve` or a `Curves` holds
    carried     the columns after the coordinates
    queries     points, tangents, curvatures, projections and Béziers
    beziers     few Béziers, within a tolerance
    sampling    `sample`
    sharing     threads
    pickles     what is stored
"""

from .curve import Curve
from .curves import Curves

__all__ = ["Curve", "Curves"]
