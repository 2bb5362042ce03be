# Find where outputs fall among the held rows, and write them.
#
# Each step is a short loop of its own, as a processor overlaps those far better than one long one.

cdef enum:
    MOST_PLACES = 128
    MOST_HINTS_PER_ROW = 4  # with more outputs than this, the walk to each is foreseen

# How far the outputs of one piece have got.
ctypedef struct Progress:
    double step
    Py_ssize_t n_steps
    Py_ssize_t n_placed
    Py_ssize_t edge  # among those that are held, that of the latest output
    double passed  # the length up to the last row that has been added up

# Some consecutive outputs.
ctypedef struct Places:
    Py_ssize_t count
    Py_ssize_t edges[MOST_PLACES]
    double lengths[MOST_PLACES]  # of those edges
    double shares[MOST_PLACES]  # of the way along them


cdef inline double* edge_lengths(Rows rows) noexcept nogil:
    return rows.line(rows.width)


cdef inline double* lengths_before(Rows rows) noexcept nogil:
    return rows.line(rows.width + 1)


cdef inline Py_ssize_t* edge_hints(Rows rows) noexcept nogil:
    return <Py_ssize_t*>rows.line(rows.width + 2)


cdef inline void add_up_held(Rows rows, Progress* progress, bint with_hints) noexcept nogil:
    """Find the length before each held edge. Hint k is an edge that starts before output k."""
    cdef const double* lengths = edge_lengths(rows)
    cdef double* along = lengths_before(rows)
    cdef Py_ssize_t* hints = edge_hints(rows)
    cdef Py_ssize_t n_edges = rows.count - 1, edge, k
    cdef double passed = progress.passed
    cdef double n_steps = progress.n_steps
    cdef double per_length = (1 + 1e-9) / progress.step  # so that rounding makes no hint too late
    if with_hints:
        for k in range(whole_vectors(progress.n_steps, sizeof(double))):
            hints[k] = 0
    for edge in range(n_edges):
        along[edge] = passed
        if with_hints:
            hints[<Py_ssize_t>lesser(passed * per_length, n_steps) + 1] = edge
        passed += lengths[edge]
    along[n_edges] = INFINITY
    progress.passed = passed
    progress.edge = 0


cdef inline Py_ssize_t n_within_reach(const Progress* progress) noexcept nogil:
    """Count the outputs that lie no further on than the length that has been passed."""
    cdef Py_ssize_t count = progress.n_placed
    while count < progress.n_steps and count * progress.step <= progress.passed:
        count += 1
    return count


cdef inline void locate(
    Rows rows, Progress* progress, bint with_hints,
    Places* places,  # IN: its count. OUT: the rest
) noexcept nogil:
    """Find the places of the next outputs, after `add_up_held`."""
    cdef const double* lengths = edge_lengths(rows)
    cdef const double* along = lengths_before(rows)
    cdef const Py_ssize_t* hints = edge_hints(rows) + (progress.n_placed if with_hints else 0)
    cdef double step = progress.step, number = progress.n_placed, wanted, share
    cdef Py_ssize_t edge = progress.edge, count = places.count, k
    for k in range(count):
        wanted = number * step
        number += 1
        if with_hints:
            edge = max(edge, hints[k])
        while along[edge + 1] < wanted:
            edge += 1
        places.edges[k] = edge
        places.lengths[k] = lengths[edge]
        places.shares[k] = wanted - along[edge]
    for k in range(count):
        share = lesser(places.shares[k] / places.lengths[k], 1.0)
        places.shares[k] = share if places.shares[k] > 0 else 0.0
    progress.edge = edge
    progress.n_placed += count


cdef inline double between(double value, double here, double there) noexcept nogil:
    return greater(lesser(value, greater(here, there)), lesser(here, there))


cdef inline void blend(
    Rows rows, Py_ssize_t dims, Py_ssize_t width, const Places* places, floating* out,
) noexcept nogil:
    """Write outputs on their edges."""
    cdef const double* lines = rows.lines
    cdef Py_ssize_t pitch = rows.pitch, edge, column, k
    cdef double share, here, there, value
    for k in range(places.count):
        edge, share = places.edges[k], places.shares[k]
        if share == 0:
            copy_row(rows, edge, out + k * width)
            continue
        for column in range(width):
            here, there = lines[column * pitch + edge], lines[column * pitch + edge + 1]
            value = here + share * (there - here)
            if column >= dims:  # not even rounding may take a carried value out of its range
                value = between(value, here, there)
            out[k * width + column] = <floating>value


cdef inline void follow_edges(Rows rows, const Places* places, floating* out) noexcept nogil:
    if rows.dims == rows.width == 2:  # constants unroll the loop over the columns
        blend(rows, 2, 2, places, out)
    elif rows.dims == rows.width == 3:
        blend(rows, 3, 3, places, out)
    else:
        blend(rows, rows.dims, rows.width, places, out)
