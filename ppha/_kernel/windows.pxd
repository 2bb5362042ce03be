# All levels of a window: some consecutive outputs of one run, whose inner levels stay in cache.
#
# Interval n of a level gives outputs 2n + 1 and 2n + 2 of the next, from samples n - 1 ... n + 2.
#
#     samples      n-1      n      n+1     n+2
#     outputs                2n+1 2n+2
#
# So a window is refined by working out what it needs of each earlier level, and making just that.
# Scratch has two halves, between which the levels go to and fro. A half has a line for each column.

from cython cimport floating

from .lanes cimport MAX_LANES, VECTOR_BYTES
from .line cimport Prefetcher, refine_level, tidy
from .point_rules cimport MAX_INTERVALS, Plane, Space, refine_points_level
from .rules cimport (
    CHAIKIN, FOUR_POINT, LINEAR, MONOTONE, MONOTONE_PPH, PPH, PPHA, THROUGH, VECTOR,
    Chaikin, FourPoint, Linear, Monotone, MonotonePph, Pph, Ppha, Rule,
    RuleId, keeps_samples, takes_points,
)
from .runs cimport HALO

# One run of samples, and its ghosts. Strides are in bytes.
ctypedef struct Samples:
    const char* data
    Py_ssize_t length
    Py_ssize_t width  # columns
    Py_ssize_t row_stride
    Py_ssize_t column_stride
    const char* ghosts  # NULL if no wanted output depends on them
    Py_ssize_t ghost_stride  # outwards
    Py_ssize_t side_stride  # from the ghosts before the run to those after it
    Py_ssize_t ghost_column_stride


cdef inline Py_ssize_t window_pitch(Py_ssize_t count) noexcept nogil:
    """Return how many numbers a line of scratch needs, for a window of `count` outputs."""
    # Beyond the outputs lie the halo, the rest of the last two vectors, and one vector of zeros.
    return ((count + 2 * HALO) // MAX_LANES + 5) * MAX_LANES


cdef inline Py_ssize_t first_needed(Py_ssize_t first, int levels_earlier) noexcept nogil:
    """Return the first sample of an earlier level that the outputs from `first` on depend on."""
    return ((first + HALO) >> levels_earlier) - HALO


cdef inline Py_ssize_t last_needed(Py_ssize_t last, int levels_earlier) noexcept nogil:
    """Return the last sample of an earlier level that the outputs up to `last` depend on."""
    return ((last - HALO) >> levels_earlier) + HALO


cdef inline Py_ssize_t refine_window(
    RuleId rule, int levels, const Samples* samples, Py_ssize_t first, Py_ssize_t count,
    Py_ssize_t pitch,  # at least window_pitch(count)
    floating[::1] scratch,  # OUT: has room for 2 * samples.width * pitch numbers
) noexcept nogil:
    """Make outputs first ... first + count - 1 of a run. Return `at`, which tells where they are.

    Output first + k of column c is scratch[at + c * pitch + k].
    """
    cdef Prefetcher idle = Prefetcher(address=samples.data, pace=0)
    return refine_window_prefetching(rule, levels, samples, first, count, pitch, scratch, &idle)


cdef inline Py_ssize_t refine_window_prefetching(
    RuleId rule, int levels, const Samples* samples, Py_ssize_t first, Py_ssize_t count,
    Py_ssize_t pitch, floating[::1] scratch, Prefetcher* prefetcher,
) noexcept nogil:
    """Do as `refine_window` does, and meanwhile fetch memory that will be written next."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t last = first + count - 1
    cdef Py_ssize_t low = first_needed(first, levels)
    cdef Py_ssize_t high = last_needed(last, levels)
    cdef Py_ssize_t half = samples.width * pitch
    cdef Py_ssize_t at = 0  # where sample `low` is
    cdef Py_ssize_t to = half
    cdef Py_ssize_t n_intervals, n_vectors, column
    cdef int levels_left
    for column in range(samples.width):
        load_column(rule, samples, column, low, high + 1, &scratch[column * pitch])
    for levels_left in range(levels - 1, -1, -1):
        n_intervals = high - low - 2
        n_vectors = whole_vectors(n_intervals, sizeof(floating)) // n_lanes
        if takes_points(rule):
            sweep_points(rule, scratch, at + 1, n_intervals, to, samples.width, pitch)
        else:
            for column in range(samples.width):
                sweep_line(
                    rule, scratch, column * pitch + at + 1, n_vectors,
                    scratch, column * pitch + to, prefetcher,
                )
        for column in range(samples.width):
            clear_vector(&scratch[column * pitch + to + 2 * n_vectors * n_lanes])
        # The first interval is number low + 1. Its first output may not be needed.
        at = to + first_needed(first, levels_left) - (2 * (low + 1) + 1)
        to = half - to
        low = first_needed(first, levels_left)
        high = last_needed(last, levels_left)
    return at


cdef inline Py_ssize_t whole_vectors(Py_ssize_t count, Py_ssize_t itemsize) noexcept nogil:
    """Round a count of numbers up, so that a loop over them leaves no slow remainder."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // itemsize
    return (count + n_lanes - 1) & -n_lanes


cdef inline void clear_vector(floating* numbers) noexcept nogil:
    """Clear what will be read to no effect. Leftovers might be subnormal, which is slow."""
    cdef Py_ssize_t k
    for k in range(VECTOR_BYTES // sizeof(floating)):
        numbers[k] = 0


cdef inline floating ghost(
    const Samples* samples, const floating* nearest, int side, Py_ssize_t distance,
) noexcept nogil:
    """Return a ghost of the column whose ghosts start at `nearest`. Distances count from 0."""
    if samples.ghosts == NULL:
        return 0
    distance = min(distance, HALO - 1)  # no wanted output depends on those further out
    cdef Py_ssize_t offset = side * samples.side_stride + distance * samples.ghost_stride
    return (<const floating*>(<const char*>nearest + offset))[0]


cdef inline void load_column(
    RuleId rule, const Samples* samples, Py_ssize_t column, Py_ssize_t low, Py_ssize_t stop,
    floating* line,  # OUT: stop - low numbers, then a vector of zeros
) noexcept nogil:
    """Copy samples low ... stop - 1 of one column. Beyond the ends of the run, those are ghosts."""
    cdef const char* data = samples.data + column * samples.column_stride
    cdef const floating* ghosts = NULL
    cdef Py_ssize_t stride = samples.row_stride
    cdef Py_ssize_t inner_low = max(low, 0)
    cdef Py_ssize_t inner_stop = min(stop, samples.length)
    cdef Py_ssize_t n
    if samples.ghosts != NULL:
        ghosts = <const floating*>(samples.ghosts + column * samples.ghost_column_stride)

    for n in range(low, min(stop, 0)):
        line[n - low] = ghost(samples, ghosts, 0, -1 - n)
    if stride == sizeof(floating):  # a loop of its own, which takes whole vectors
        for n in range(inner_low, inner_stop):
            line[n - low] = (<const floating*>data)[n]
    else:
        for n in range(inner_low, inner_stop):
            line[n - low] = (<const floating*>(data + n * stride))[0]
    for n in range(max(low, samples.length), stop):
        line[n - low] = ghost(samples, ghosts, 1, n - samples.length)

    clear_vector(line + (stop - low))
    if not keeps_samples(rule):
        for n in range(whole_vectors(stop - low, sizeof(floating))):
            line[n] = tidy(line[n])


cdef inline void sweep_line(
    RuleId rule, const floating[::1] f, Py_ssize_t first, Py_ssize_t n_vectors,
    floating[::1] out, Py_ssize_t to, Prefetcher* prefetcher,
) noexcept nogil:
    """Run one level of the rule that takes each column on its own."""
    if rule == PPHA:
        refine_level(<Ppha*>NULL, f, first, n_vectors, out, to, prefetcher)
    elif rule == MONOTONE:
        refine_level(<Monotone*>NULL, f, first, n_vectors, out, to, prefetcher)
    elif rule == LINEAR:
        refine_level(<Linear*>NULL, f, first, n_vectors, out, to, prefetcher)
    elif rule == CHAIKIN:
        refine_level(<Chaikin*>NULL, f, first, n_vectors, out, to, prefetcher)
    elif rule == PPH:
        refine_level(<Pph*>NULL, f, first, n_vectors, out, to, prefetcher)
    elif rule == FOUR_POINT:
        refine_level(<FourPoint*>NULL, f, first, n_vectors, out, to, prefetcher)
    elif rule == MONOTONE_PPH:
        refine_level(<MonotonePph*>NULL, f, first, n_vectors, out, to, prefetcher)


cdef inline void sweep_points(
    RuleId rule, floating[::1] scratch, Py_ssize_t first, Py_ssize_t n_intervals, Py_ssize_t to,
    Py_ssize_t width, Py_ssize_t pitch,
) noexcept nogil:
    """Run one level of a rule that takes a point's coordinates together."""
    cdef Linear* vector = NULL
    cdef FourPoint* through = NULL
    cdef Py_ssize_t size
    while n_intervals > 0:
        size = min(n_intervals, <Py_ssize_t>MAX_INTERVALS)
        if rule == VECTOR and width == 2:
            refine_points_level(vector, <Plane*>NULL, scratch, first, size, to, width, pitch)
        elif rule == VECTOR:
            refine_points_level(vector, <Space*>NULL, scratch, first, size, to, width, pitch)
        elif rule == THROUGH and width == 2:
            refine_points_level(through, <Plane*>NULL, scratch, first, size, to, width, pitch)
        elif rule == THROUGH:
            refine_points_level(through, <Space*>NULL, scratch, first, size, to, width, pitch)
        first += size
        to += 2 * size
        n_intervals -= size
