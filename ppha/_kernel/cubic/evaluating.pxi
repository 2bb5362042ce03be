# The values of the cubic, from the slopes.


cdef inline void fit(
    floating rise, floating leaving, floating arriving,
    floating* early_square, floating* late_square, floating* cube,
) noexcept nogil:
    """Find the Hermite cubic's coefficients about either end.

    A slope of three times the rise is the steepest that stays in range. Rounding must not make it
    steeper, so one within a few units of rounding counts as exactly that.
    """
    cdef floating slack = abs(rise) * <floating>(2.0**-18 if floating is float else 2.0**-47)
    cdef floating early = <floating>3 * rise - arriving, late = <floating>3 * rise - leaving
    early_square[0] = (<floating>0 if abs(early) <= slack else early) - (leaving + leaving)
    late_square[0] = (arriving + arriving) - (<floating>0 if abs(late) <= slack else late)
    cube[0] = (leaving + arriving) - (rise + rise)


cdef inline floating cubic(
    floating u, floating sample, floating slope, floating square, floating cube, floating zero,
) noexcept nogil:
    """From the nearer sample, so that rounding is small beside it and cannot pass it."""
    cdef floating value = sample + u * (slope + u * (square + u * cube))
    return sample if u == zero else value


cdef void evaluate_groups(
    const Tile* tile, floating[::1] rows, Py_ssize_t base, floating* values,
) noexcept nogil:
    """Fill `values` for one channel, with vectors along each span, and up to a GROUP beyond."""
    cdef Py_ssize_t span, start = 0, stop, at, k
    cdef floating early[MAX_ROWS]
    cdef floating late[MAX_ROWS]
    cdef floating cube[MAX_ROWS]
    cdef floating u, y0, y1, m0, m1, c0, c1, c3, zero = OPAQUE_ZERO
    for k in range(ROWS_BEFORE, tile.n_rows - ROWS_AFTER + 1):
        at = base + k
        fit(
            rows[at + SAMPLES + 1] - rows[at + SAMPLES], rows[at + LEAVING],
            rows[at + ARRIVING + 1], &early[k], &late[k], &cube[k],
        )
    for span in range(tile.n_spans):
        at, stop = tile.span_row[span], tile.span_stop[span]
        if at >= 0:
            c0, c1, c3, at = early[at], late[at], cube[at], base + at
            y0, y1 = rows[at + SAMPLES], rows[at + SAMPLES + 1]
            m0, m1 = rows[at + LEAVING], rows[at + ARRIVING + 1]
            while start < stop:
                PREFETCH(values + start + AHEAD)
                PREFETCH(values + start + AHEAD + GROUP // 2)
                for k in range(GROUP):
                    u = rows[base + start + k + FRACTIONS]
                    values[start + k] = cubic(
                        u, y1 if u < 0 else y0, m1 if u < 0 else m0, c1 if u < 0 else c0, c3, zero
                    )
                start += GROUP
        start = stop


cdef void evaluate_loose(const Tile* tile, floating[::1] rows, Py_ssize_t base) noexcept nogil:
    """Fill VALUES for one channel, with a span in each lane."""
    cdef Py_ssize_t at, k
    cdef floating ends[4][MAX_ROWS]
    cdef floating u, y0, y1, m0, m1, c0, c1, c3, zero = OPAQUE_ZERO
    for k in range(tile.n_spans):
        at = base + max(tile.span_row[k], 0)
        ends[0][k], ends[1][k] = rows[at + SAMPLES], rows[at + SAMPLES + 1]
        ends[2][k], ends[3][k] = rows[at + LEAVING], rows[at + ARRIVING + 1]
    for k in range(tile.n_spans):
        u = rows[base + k + FRACTIONS]
        y0, y1, m0, m1 = ends[0][k], ends[1][k], ends[2][k], ends[3][k]
        fit(y1 - y0, m0, m1, &c0, &c1, &c3)
        rows[base + k + VALUES] = cubic(
            u, y1 if u < 0 else y0, m1 if u < 0 else m0, c1 if u < 0 else c0, c3, zero
        )


cdef void evaluate_across(
    const Tile* tile, floating[::1] rows, Py_ssize_t base, const Lanes* targets,
) noexcept nogil:
    """Fill VALUES, with a channel in each lane. `targets` are fetched ahead."""
    cdef Py_ssize_t width = VECTOR_BYTES // sizeof(floating), span, j, start = 0, at, k, row = -1
    cdef floating sample[2][MAX_LANES]
    cdef floating slope[2][MAX_LANES]
    cdef floating square[2][MAX_LANES]
    cdef floating cube[MAX_LANES]
    cdef floating values[MAX_LANES]
    cdef floating u, zero = OPAQUE_ZERO
    cdef int side
    for span in range(tile.n_spans):
        if tile.span_row[span] != row and tile.span_row[span] >= 0:
            row = tile.span_row[span]
            for k in range(width):
                at = base + row * width + k
                sample[0][k], sample[1][k] = rows[at + SAMPLES], rows[at + SAMPLES + width]
                slope[0][k], slope[1][k] = rows[at + LEAVING], rows[at + ARRIVING + width]
                fit(
                    sample[1][k] - sample[0][k], slope[0][k], slope[1][k],
                    &square[0][k], &square[1][k], &cube[k],
                )
        for j in range(start, tile.span_stop[span] if row >= 0 else start):
            u = rows[base + FRACTIONS + j]
            side = u < 0
            PREFETCH(targets.start[j % <size_t>width] + j * targets.stride + LINE_BYTES)
            for k in range(width):
                values[k] = cubic(
                    u, sample[side][k], slope[side][k], square[side][k], cube[k], zero
                )
            for k in range(width):
                rows[base + VALUES + j * width + k] = values[k]
        start = tile.span_stop[span]


cdef inline void put_constants(
    const Tile* tile, const double* constants, Py_ssize_t width, floating* values,
) noexcept nogil:
    """`constants` go with UNDEFINED, BELOW and ABOVE."""
    cdef Py_ssize_t span, j, start = 0
    for span in range(tile.n_spans if tile.has_constants else 0):
        if tile.span_row[span] < 0:
            for j in range(start * width, tile.span_stop[span] * width):
                values[j] = constants[-1 - tile.span_row[span]]
        start = tile.span_stop[span]
