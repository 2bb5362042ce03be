"""The loops of `smooth`. setup.py compiles them once for each instruction set.

A line is a value, a slope and a bend, which move from sample to sample as a parabola's do, and are
shaken on the way by the *roughness* and by a few *shocks*. The samples are the value plus noise.
The fit goes back and forth between finding the line, and finding how much it is shaken where.

    numbers.pxi       packs of lanes, the logarithm and the exponential
    batch.pxi         the caller's arrays, and Ctrl-C
    steps.pxi         a line's typical step, and the gaps that cut it in two
    differences.pxi   divided differences
    memory.pxi        noise whose neighbouring errors are alike
    noise.pxi         the first estimate of the noise, and what is clean
    group.pxi         the lines in hand, side by side in a table
    filter.pxi        the Kalman filter
    sweeps.pxi        the two ways back
    roughness.pxi     the search for its scale, and its change from place to place
    shocks.pxi        jumps, kinks and outliers
    suspects.pxi      the outliers that are suspected before any fit
    clear_breaks.pxi  the jumps and kinks that need no fit to be seen
    residuals.pxi     the later estimates of the noise
    validation.pxi    a second opinion on the roughness
    results.pxi       from the table back to the caller
    fit.pxi           the rounds of the fit; start reading here
    entry.pxi         the dealing of lines to lanes

The arithmetic is +, -, *, / and sqrt, so every processor gives the same bits.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memset

from .interrupts cimport look_for_interrupt
from .medians cimport is_clean, median, noise_of, ranked
from .ragged cimport count_curves, flag, index, require

import numpy as np

include "smooth/numbers.pxi"
include "smooth/batch.pxi"
include "smooth/steps.pxi"
include "smooth/differences.pxi"
include "smooth/memory.pxi"
include "smooth/noise.pxi"
include "smooth/group.pxi"
include "smooth/filter.pxi"
include "smooth/sweeps.pxi"
include "smooth/roughness.pxi"
include "smooth/shocks.pxi"
include "smooth/suspects.pxi"
include "smooth/clear_breaks.pxi"
include "smooth/residuals.pxi"
include "smooth/validation.pxi"
include "smooth/results.pxi"
include "smooth/fit.pxi"
include "smooth/entry.pxi"
