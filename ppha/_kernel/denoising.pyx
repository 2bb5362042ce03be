"""The geometry before, between and after the two smoothings of a noisy path.

Curve i is the rows `offsets[i]:offsets[i + 1]`. A ring that comes in does not repeat its first
point. `noise` has a figure for each point, which is 0 all along a curve that is not to be smoothed.

    vectors.pxi    lengths, directions, and the rows of a table
    scatter.pxi    the estimate of the noise
    guides.pxi     arc length along the first smoothing
    strays.pxi     its outliers, judged again
    turns.pxi      the corners between long edges
    kinks.pxi      the kinks that the second smoothing is told of
    vertices.pxi   the vertices, from the second smoothing
    bridges.pxi    more of them along long edges
    ends.pxi       the tangents that were asked for
"""

from libc.math cimport INFINITY, fabs, floor, hypot, ldexp, sqrt

from .interrupts cimport spend
from .medians cimport FEWEST_TO_JUDGE, is_clean, median, noise_of
from .ragged cimport count_curves, flag, index, norm, require, squares_safely

import numpy as np

include "denoising/vectors.pxi"
include "denoising/scatter.pxi"
include "denoising/guides.pxi"
include "denoising/strays.pxi"
include "denoising/turns.pxi"
include "denoising/kinks.pxi"
include "denoising/vertices.pxi"
include "denoising/bridges.pxi"
include "denoising/ends.pxi"
