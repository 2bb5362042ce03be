"""Replace the many cubics of a curve by few, within a tolerance.

From the start of each piece, take about the longest cubic that fits, and go on from its end. A
candidate has the curve's own points and directions at its two ends, so neighbours join with no
kink. Least squares chooses its two arms (fitting.pxi), and it counts only once it is proved to lie
within the tolerance (proof.pxi).

The arithmetic is +, -, *, / and sqrt, so every processor gives the same bits.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, sqrt

from .interrupts cimport spend
from .ragged cimport count_curves, index, require

import numpy as np

include "beziers/pieces.pxi"
include "beziers/fitting.pxi"
include "beziers/proof.pxi"

cdef double PRECISION = 0.02  # the search for the longest cubic ends within this share of it


cdef bint fits(Piece* piece, Candidate* candidate, Spot start, Spot end) except -1 nogil:
    spend(&piece.work, N_TARGETS * N_ROUNDS)
    aim(piece, candidate, start, end)
    return (
        adjust(piece, candidate)
        and has_no_cusp(candidate, piece.dims)
        and is_proved(piece, candidate)
    )


cdef int write_longest(
    Piece* piece, Candidate* candidate, Spot* start, double guess, double* out
) except -1 nogil:
    """Write the longest cubic from `start`, and move that to its end. Try `guess` first."""
    cdef double origin = length_at(piece, start[0]), rest = piece.lengths[piece.n_cubics] - origin
    # The rest of the curve's own cubic always fits, so the result never has more cubics.
    cdef Spot end, best = Spot(start.cubic, 1)
    cdef double good = length_at(piece, best) - origin, bad = 2 * rest
    cdef double trial = min(max(guess, 2 * good), rest)
    write_exact(piece, start[0], out)
    while good < trial < bad and bad - good > PRECISION * good:
        end = spot_at(piece, origin + trial) if trial < rest else Spot(piece.n_cubics - 1, 1)
        if end.cubic > start.cubic and fits(piece, candidate, start[0], end):
            good, best = trial, end
            write_candidate(piece, candidate, out)
        else:
            bad = trial
        trial = min(2 * good, rest) if bad > rest else (good + bad) / 2
    start[0] = best if best.t < 1 else Spot(best.cubic + 1, 0)
    return 0


cdef index write_piece(Piece* piece, Candidate* candidate, double* out) except -1 nogil:
    """Write the few cubics of one piece, and return their number."""
    cdef Spot start = Spot(0, 0)
    cdef index count = 0
    cdef double before, guess = piece.lengths[piece.n_cubics]
    while start.cubic < piece.n_cubics:
        before = length_at(piece, start)
        write_longest(piece, candidate, &start, guess, out + count * 4 * piece.dims)
        count += 1
        if start.cubic < piece.n_cubics:
            guess = length_at(piece, start) - before
    return count


def reduce(const double[:, :, ::1] controls, const index[::1] offsets, double tolerance):
    """Return the control points of the few cubics, and how many of them each piece has.

    Piece i is the cubics `controls[offsets[i]:offsets[i + 1]]`, which join with no corner.
    """
    cdef index n_pieces = count_curves(offsets, controls.shape[0], 1), dims = controls.shape[2]
    require(n_pieces >= 1 and controls.shape[1] == 4 and dims >= 1)
    cdef index longest = np.diff(offsets).max(), i, n_written = 0
    result, counts = np.empty((controls.shape[0], 4, dims)), np.empty(n_pieces, np.intp)
    cdef double[:, :, ::1] out = result
    cdef index[::1] n_cubics = counts
    cdef double[::1] powers = np.empty(longest * 4 * dims), lengths = np.empty(longest + 1)
    cdef double[::1] vectors = np.empty(CANDIDATE_VECTORS * dims)
    cdef Candidate candidate = new_candidate(&vectors[0], dims)
    cdef Piece piece
    piece.dims, piece.powers, piece.lengths, piece.work = dims, &powers[0], &lengths[0], 0
    with nogil:
        for i in range(n_pieces):
            load(&piece, &controls[offsets[i], 0, 0], offsets[i + 1] - offsets[i], tolerance)
            n_cubics[i] = write_piece(&piece, &candidate, &out[n_written, 0, 0])
            n_written += n_cubics[i]
    return result[:n_written], counts
