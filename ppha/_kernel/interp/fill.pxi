# Choose the loop that suits a call, and rescue the cubic from overflow.

cdef extern from "<fenv.h>" nogil:
    enum: FE_OVERFLOW
    int feclearexcept(int flags)
    int fetestexcept(int flags)

cdef enum:
    LEAST_WITHOUT_GIL = 512  # outputs, from which it pays to let other threads run

cdef Scratch NO_SCRATCH = borrow_scratch(0)  # for the loops that touch none
cdef double SHRINKING = 2.0**-10  # of samples, so that the terms of their cubic cannot overflow


cdef inline void fill_shared(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    Guide* guide, floating* table, floating[::1] scratch,
) noexcept nogil:
    """Fill `out` from channels that share the rising positions xp, through the guide if any."""
    if guide.samples != NULL:
        write_guide(guide, xp, fp.n_rows)
    if task.method != CUBIC:
        if table == NULL or not look_up_lines(x, xp, task, fp, out, guide, <double*>table, scratch):
            fill_straight(x, xp, task, fp, out, guide, scratch)
    elif guide.samples != NULL:
        look_up_cubic(x, xp, task, fp, out, guide, table, scratch)
    else:
        fill_cubic(x, xp, task, fp, out, scratch)


cdef int fill_apart(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
    Guide* guide, floating* table, floating[::1] scratch,
) except -1:
    """Fill `out` from channels that each keep their own samples, and so are calls of their own."""
    copies = empty(2 * fp.n_rows, FLOAT64)
    cdef Position* positions = <Position*>address_of(copies)
    cdef floating* values = <floating*>(positions + fp.n_rows)
    cdef Lines channel = one_line(values, fp.n_rows, sizeof(floating), sizeof(floating))
    cdef Lines target
    cdef Task own
    cdef Py_ssize_t number
    with nogil:
        for number in range(count_channels(fp)):
            own = task[0]
            if not take_channel(xp, fp, number, &own, positions, values, &channel.n_rows):
                own = NO_POSITIONS
                own.method = task.method
            target = one_channel(out, number)
            fill_shared(x, positions, &own, &channel, &target, guide, table, scratch)
    return 0


cdef int fill_typed(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
    floating[::1] scratch,
) except -1:
    cdef bint is_shared = not (task.omits or task.has_own_positions)
    cdef bint needs_no_table = is_shared and task.method == CUBIC and fits_one_window(fp, out)
    cdef Guide guide = Guide(samples=NULL, n_cells=0, cells_per_unit=0, fullest=0)
    cdef floating* table = NULL
    if pays_for_guide(x, out.n_rows, fp.n_rows) and not needs_no_table:
        _guide_memory = allocate_guide(&guide, fp.n_rows)
        if task.method == CUBIC:
            table_memory = empty(TABLE_PARTS * (fp.n_rows + 1), float_type(sizeof(floating)))
            table = <floating*>address_of(table_memory)
        elif task.method == LINEAR and count_channels(fp) == 1 and 4 * fp.n_rows <= out.n_rows:
            table_memory = empty(2 * fp.n_rows, FLOAT64)
            table = <floating*>address_of(table_memory)
    if not is_shared:
        return fill_apart(x, xp, task, fp, out, &guide, table, scratch)

    cdef Task fitted = task[0]
    fitted.max_gap = for_line(task.max_gap, <Position*>xp.data, xp.n_rows)
    if out.n_rows * count_channels(out) < LEAST_WITHOUT_GIL:
        fill_shared(x, <Position*>xp.data, &fitted, fp, out, &guide, table, scratch)
    else:
        with nogil:
            fill_shared(x, <Position*>xp.data, &fitted, fp, out, &guide, table, scratch)
    return 0


cdef int fill_once(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
) except -1:
    cdef bint needs_scratch = task.method == CUBIC or out.row_stride != out.itemsize
    cdef Scratch borrowed = NO_SCRATCH
    if needs_scratch:
        borrowed = borrow_scratch(CUBIC_SCRATCH * out.itemsize)
    if out.itemsize == 4:
        fill_typed(x, xp, task, fp, out, borrowed.singles)
    else:
        fill_typed(x, xp, task, fp, out, borrowed.doubles)
    return keep_scratch(borrowed) if needs_scratch else 0


cdef inline void forget_overflow() noexcept nogil:
    if has_overflowed():  # which is much quicker to ask than to clear
        feclearexcept(FE_OVERFLOW)


cdef inline bint has_overflowed() noexcept nogil:
    """Ask the processor, which notes any overflow in this thread at no cost to the loops."""
    return fetestexcept(FE_OVERFLOW)


cdef bint is_all_finite(const Lines* lines) noexcept:
    cdef Py_ssize_t number, k
    cdef Lines channel
    for number in range(count_channels(lines)):
        channel = one_channel(lines, number)
        for k in range(channel.n_rows):
            if not is_finite(number_at(&channel, k, 0)):
                return False
    return True


cdef void copy_scaled(
    const Lines* source, double factor, const Lines* target, bint keeps_finite,
) noexcept:
    """Copy numbers times a factor. With `keeps_finite`, only over those that are not finite."""
    cdef Py_ssize_t number, k
    cdef Lines given, held
    cdef double value
    for number in range(count_channels(source)):
        given, held = one_channel(source, number), one_channel(target, number)
        for k in range(given.n_rows):
            if not (keeps_finite and is_finite(number_at(&held, k, 0))):
                value = number_at(&given, k, 0)
                store(&held, held.data, k, value * factor if value == value else value)


cdef int fill(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
) except -1:
    """Fill `out` with the values at x, which has a position for each of its rows.

    Outputs of the cubic that an overflow has spoilt are found again, from smaller samples.
    """
    if task.method != CUBIC:
        return fill_once(x, xp, task, fp, out)
    forget_overflow()
    fill_once(x, xp, task, fp, out)
    if not has_overflowed() or is_all_finite(out):
        return 0
    samples = empty((fp.n_rows, count_channels(fp)), float_type(fp.itemsize))
    values = empty((out.n_rows, count_channels(fp)), float_type(fp.itemsize))
    cdef Lines smaller = packed_like(fp, samples, fp.n_rows)
    cdef Lines again = packed_like(fp, values, out.n_rows)
    copy_scaled(fp, SHRINKING, &smaller, False)
    fill_once(x, xp, task, &smaller, &again)
    copy_scaled(&again, 1 / SHRINKING, out, True)
    return 0
