# Fit one cubic to a part of a piece. Only the lengths of its two arms are free.
#
#            o - - - - - - - o
#     arm   /    . x . x .    \   arm          x  a target, on the curve
#          /  x             x  \               Its foot is the candidate's t that is nearest to it.
#   start o                     o end

cdef enum:
    N_TARGETS = 15
    N_ROUNDS = 10
    N_EVEN_ROUNDS = 5  # before the weights follow the misses
    CANDIDATE_VECTORS = 8 + N_TARGETS

# As shares of the length. A shorter arm would look like a kink, and a longer one makes loops.
cdef double SHORTEST_ARM = 0.04, LONGEST_ARM = 1.1
# Along a straight or a circle, the arms can trade length at almost no change of shape.
cdef double DAMPING = 1e-3

ctypedef struct Candidate:
    Spot start
    Spot end
    double origin  # the piece's length at the start
    double length
    double arms[2]
    double feet[N_TARGETS + 2]  # with the 0 and the 1 of the ends
    double weights[N_TARGETS]
    double* powers
    double* ends  # two vectors: the first point and the last
    double* inwards  # two unit vectors: the directions of the arms
    double* targets  # evenly spaced between the ends

# How the foot of a target moves: by `slide`, less the other two times the changes of the arms.
ctypedef struct Slide:
    double slide
    double by_first
    double by_last


cdef Candidate new_candidate(double* vectors, index dims) noexcept:
    cdef Candidate candidate
    candidate.powers = vectors
    candidate.ends = vectors + 4 * dims
    candidate.inwards = vectors + 6 * dims
    candidate.targets = vectors + 8 * dims
    return candidate


cdef void place(const Piece* piece, Spot spot, double* point) noexcept nogil:
    cdef index k
    for k in range(piece.dims):
        point[k] = value_at(cubic_at(piece, spot.cubic) + 4 * k, spot.t)


cdef void direct(const Piece* piece, Spot spot, double sign, double* direction) noexcept nogil:
    """At a cusp this gives NaN, and so a candidate that does not fit."""
    cdef const double* cubic = cubic_at(piece, spot.cubic)
    cdef double speed = sign * speed_at(cubic, piece.dims, spot.t)
    cdef index k
    for k in range(piece.dims):
        direction[k] = slope_at(cubic + 4 * k, spot.t) / speed


cdef void set_arms(Candidate* candidate, index dims, double first, double last) noexcept nogil:
    cdef double shortest = SHORTEST_ARM * candidate.length, longest = LONGEST_ARM * candidate.length
    cdef double start, end
    cdef index k
    candidate.arms[0] = clip(first, shortest, longest)
    candidate.arms[1] = clip(last, shortest, longest)
    for k in range(dims):
        start, end = candidate.ends[k], candidate.ends[dims + k]
        set_powers(
            candidate.powers + 4 * k,
            start,
            start + candidate.arms[0] * candidate.inwards[k],
            end + candidate.arms[1] * candidate.inwards[dims + k],
            end,
        )


cdef void aim(const Piece* piece, Candidate* candidate, Spot start, Spot end) noexcept nogil:
    """Take the ends and the targets from the piece, and make a first guess."""
    cdef index dims = piece.dims, i
    cdef double origin = length_at(piece, start), length = length_at(piece, end) - origin
    candidate.start, candidate.end, candidate.origin, candidate.length = start, end, origin, length
    place(piece, start, candidate.ends)
    place(piece, end, candidate.ends + dims)
    direct(piece, start, 1, candidate.inwards)
    direct(piece, end, -1, candidate.inwards + dims)
    for i in range(N_TARGETS + 2):
        candidate.feet[i] = i / (N_TARGETS + 1.0)
    for i in range(N_TARGETS):
        candidate.weights[i] = 1
        place(
            piece,
            spot_at(piece, origin + length * candidate.feet[i + 1]),
            candidate.targets + i * dims,
        )
    set_arms(candidate, dims, length / 3, length / 3)


cdef double improve(Candidate* candidate, index dims, bint reweighs) noexcept nogil:
    """Take a step of Gauss and Newton in the arms and the feet. Return the worst miss², before it.

    A foot can make up for any miss along the candidate, so the arms answer only for those across.
    To multiply each weight by its miss, as Lawson does, leads towards the least worst miss.
    """
    cdef Slide slides[N_TARGETS]
    cdef double cosine = 0, m00 = 0, m01 = 0, m11 = 0, b0 = 0, b1 = 0, worst = 0
    cdef double t, w0, w1, miss, slope, inverse, weight
    cdef double speed2, miss2, along, along0, along1, miss0, miss1
    cdef const double* inwards = candidate.inwards
    cdef index i, k
    for k in range(dims):
        cosine += inwards[k] * inwards[dims + k]
    for i in range(N_TARGETS):
        t = candidate.feet[i + 1]
        speed2 = miss2 = along = along0 = along1 = miss0 = miss1 = 0
        for k in range(dims):
            miss = candidate.targets[i * dims + k] - value_at(candidate.powers + 4 * k, t)
            slope = slope_at(candidate.powers + 4 * k, t)
            speed2 += slope * slope
            miss2 += miss * miss
            along += slope * miss
            along0 += slope * inwards[k]
            along1 += slope * inwards[dims + k]
            miss0 += miss * inwards[k]
            miss1 += miss * inwards[dims + k]
        # Keep only what lies across the candidate.
        inverse = 1 / speed2
        miss2 = max(miss2 - along * along * inverse, 0.0)
        miss0 -= along * along0 * inverse
        miss1 -= along * along1 * inverse
        worst = max(worst, miss2)
        if reweighs:
            candidate.weights[i] *= sqrt(miss2)
        weight, w0, w1 = candidate.weights[i], 3 * t * (1 - t) * (1 - t), 3 * t * t * (1 - t)
        m00 += weight * w0 * w0 * (1 - along0 * along0 * inverse)
        m01 += weight * w0 * w1 * (cosine - along0 * along1 * inverse)
        m11 += weight * w1 * w1 * (1 - along1 * along1 * inverse)
        b0 += weight * w0 * miss0
        b1 += weight * w1 * miss1
        slides[i] = Slide(along * inverse, w0 * along0 * inverse, w1 * along1 * inverse)

    cdef double damping = DAMPING * (m00 + m11)
    m00 += damping
    m11 += damping
    cdef double first = candidate.arms[0], last = candidate.arms[1]
    cdef double determinant = m00 * m11 - m01 * m01
    inverse = 1 / determinant if determinant > 1e-300 else 0  # on a straight, any arms will do
    set_arms(
        candidate, dims,
        first + (m11 * b0 - m01 * b1) * inverse, last + (m00 * b1 - m01 * b0) * inverse,
    )
    first, last = candidate.arms[0] - first, candidate.arms[1] - last
    for i in range(N_TARGETS):
        t = slides[i].slide - slides[i].by_first * first - slides[i].by_last * last
        candidate.feet[i + 1] = clip(candidate.feet[i + 1] + t, 0, 1)
    return worst


cdef bint adjust(const Piece* piece, Candidate* candidate) noexcept nogil:
    """Improve the arms, and tell whether the targets come near enough to be worth a proof."""
    cdef double worst = 0
    cdef index turn
    for turn in range(N_ROUNDS):
        worst = improve(candidate, piece.dims, turn >= N_EVEN_ROUNDS)
        # Most candidates are far inside the tolerance or far outside, and need no more work.
        if turn + 1 >= N_EVEN_ROUNDS and not 0.7 * piece.allowed < worst < 4 * piece.allowed:
            break
    return worst <= piece.allowed


cdef bint has_no_cusp(const Candidate* candidate, index dims) noexcept nogil:
    """Tell whether the candidate turns by less than a right angle in each small step of t."""
    cdef double step = 1 / (N_TARGETS + 1.0), agreement
    cdef const double* powers
    cdef index i, k
    for i in range(N_TARGETS + 1):
        agreement = 0
        for k in range(dims):
            powers = candidate.powers + 4 * k
            agreement += slope_at(powers, i * step) * slope_at(powers, (i + 1) * step)
        if not agreement > 0:
            return False
    return True


cdef void write_candidate(
    const Piece* piece, const Candidate* candidate, double* out
) noexcept nogil:
    """Write its control points, in the caller's units."""
    cdef index dims = piece.dims, k
    cdef double first = piece.extent * candidate.arms[0], last = piece.extent * candidate.arms[1]
    for k in range(dims):
        out[k] = given_point(piece, candidate.start, k)
        out[3 * dims + k] = given_point(piece, candidate.end, k)
        out[dims + k] = out[k] + first * candidate.inwards[k]
        out[2 * dims + k] = out[3 * dims + k] + last * candidate.inwards[dims + k]
