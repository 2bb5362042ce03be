# The entry points for `step` and `size`, and the rule for how many steps a piece gets.

# Coarse coordinates must not cost a step that is plainly needed, so no more of one is forgiven.
cdef double MOST_FORGIVEN = 0.01
cdef double MOST_STEPS = 2.0 ** 64  # fit nowhere, but are still a number that an error can show


cdef inline double count_steps(
    double length, double magnitude, double step, double eps,
) noexcept nogil:
    """Return the fewest equal steps, as `Sampling.n_steps` describes them."""
    cdef double forgiven = lesser(2 * eps * magnitude, MOST_FORGIVEN * step)
    return lesser(greater(ceil((length - forgiven) / (step * (1 + 4 * eps))), 1.0), MOST_STEPS)


def n_steps(const double[:] lengths, const double[:] magnitudes, double step, double eps):
    """Return `count_steps` for each piece."""
    if magnitudes.shape[0] != lengths.shape[0]:
        raise ValueError("the magnitudes do not match the lengths")
    result = empty(lengths.shape[0])
    cdef double* counts = <double*>address_of(result)
    cdef Py_ssize_t i
    for i in range(lengths.shape[0]):
        counts[i] = count_steps(lengths[i], magnitudes[i], step, eps)
    return result


cdef double magnitude(Tracer tracer) noexcept nogil:
    """Return the size of the largest coordinate at either end of the present piece."""
    cdef Py_ssize_t first = tracer.piece.start, last = first + tracer.piece.n_edges, column
    cdef double largest = 0
    for column in range(tracer.rows.dims):
        largest = greater(largest, abs(number(&tracer.refiner.points, first, column)))
        largest = greater(largest, abs(number(&tracer.refiner.points, last, column)))
    return largest


def measure(Tracer tracer not None):
    """Return the length of each piece's trace, its `magnitude`, and whether all are finite."""
    lengths_array = empty(tracer.refiner.n_pieces)
    magnitudes_array = empty(tracer.refiner.n_pieces)
    cdef double* lengths = <double*>address_of(lengths_array)
    cdef double* magnitudes = <double*>address_of(magnitudes_array)
    cdef bint is_finite = True
    cdef Py_ssize_t i
    tracer.borrow_memory()
    with nogil:
        for i in range(tracer.refiner.n_pieces):
            lengths[i] = trace_length(tracer, i)
            magnitudes[i] = magnitude(tracer)
            is_finite &= lengths[i] < INFINITY
    tracer.return_memory()
    return lengths_array, magnitudes_array, is_finite


cdef int view_result(Tracer tracer, out, Lines* target) except -1:
    if not (
        view_lines(out, 0, 0, True, target)
        and target.n_channels == tracer.rows.width
        and out.flags.c_contiguous
    ):
        raise ValueError("the result does not match the points")
    return 0


def divide(
    Tracer tracer not None, const Py_ssize_t[::1] n_steps not None,
    const double[::1] lengths not None, out,
):
    """Cut each piece into so many equal steps. `lengths` is the result of `measure`.

    `out` gets the start of each step, and the end of each piece that shows it.
    """
    cdef Lines target
    cdef Py_ssize_t i, row = 0
    if not n_steps.shape[0] == lengths.shape[0] == tracer.refiner.n_pieces:
        raise ValueError("the steps do not match the pieces")
    for i in range(tracer.refiner.n_pieces):
        if n_steps[i] < 1:
            raise ValueError("a piece needs a step")
        row += n_steps[i] + (tracer.refiner.pieces[i].shows_last != 0)
    view_result(tracer, out, &target)
    if target.n_rows != row:
        raise ValueError("the result does not match the steps")

    row = 0
    tracer.borrow_memory()
    with nogil:
        for i in range(tracer.refiner.n_pieces):
            hold_start(tracer, i)
            divide_into(tracer, lengths[i], n_steps[i], &target, row)
            row += n_steps[i] + (tracer.piece.shows_last != 0)
    tracer.return_memory()


def divide_to_size(Tracer tracer not None, Py_ssize_t size, out):
    """Give each piece so many outputs, at equal steps. Tell whether all the lengths were finite."""
    cdef Lines target
    view_result(tracer, out, &target)
    if size < 2 or target.n_rows != size * tracer.refiner.n_pieces:
        raise ValueError("the result does not match the size")
    cdef double length = 0
    cdef Py_ssize_t i
    tracer.borrow_memory()
    with nogil:
        for i in range(tracer.refiner.n_pieces):
            length = trace_length(tracer, i)
            if not length < INFINITY:
                break
            divide_into(tracer, length, size - (tracer.piece.shows_last != 0), &target, i * size)
    tracer.return_memory()
    return length < INFINITY


def divide_if_room(Tracer tracer not None, double step, double eps, out):
    """Do as `measure`, `n_steps` and `divide` in one go, into the start of `out`.

    Return the number of outputs of each piece, or None if they did not all fit.
    """
    cdef Lines target
    view_result(tracer, out, &target)
    result = empty(tracer.refiner.n_pieces, INDEX)
    cdef Py_ssize_t* counts = <Py_ssize_t*>address_of(result)
    cdef Py_ssize_t i, row = 0
    cdef double length, count
    cdef bint fits = True
    tracer.borrow_memory()
    with nogil:
        for i in range(tracer.refiner.n_pieces):
            length = trace_length(tracer, i)
            count = count_steps(length, magnitude(tracer), step, eps)
            fits = length < INFINITY and count < target.n_rows - row
            if not fits:
                break
            divide_into(tracer, length, <Py_ssize_t>count, &target, row)
            counts[i] = <Py_ssize_t>count + (tracer.piece.shows_last != 0)
            row += counts[i]
    tracer.return_memory()
    return result if fits else None
