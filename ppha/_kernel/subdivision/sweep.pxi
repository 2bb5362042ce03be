# One level of any rule, down the rows of a tile.

cdef inline void slide(
    Rule* rule, floating[::1] rows, Py_ssize_t at, Py_ssize_t n_intervals,
    char* to, Py_ssize_t stride, Prefetcher* prefetcher,
) noexcept nogil:
    """Walk down the rows, carrying each difference from one interval to the next.

    The next interval is weighed while this one is placed, so that nothing waits for a division.
    """
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), i, k, p, pace = prefetcher.pace
    cdef const char* ahead = prefetcher.address
    cdef floating zero = OPAQUE_ZERO, later_step, a
    cdef floating step[MAX_LANES]
    cdef floating next_step[MAX_LANES]
    cdef floating b[MAX_LANES]
    cdef floating share[MAX_LANES]
    cdef floating tilt[MAX_LANES]
    cdef floating bend[MAX_LANES]
    cdef floating first[MAX_LANES]
    cdef floating second[MAX_LANES]
    for k in range(n_lanes):
        p = at + n_lanes + k
        step[k] = rows[p + n_lanes] - rows[p]
        next_step[k] = rows[p + 2 * n_lanes] - rows[p + n_lanes]
        a, b[k] = step[k] - (rows[p] - rows[p - n_lanes]), next_step[k] - step[k]
        weigh(rule, step[k], a, b[k], zero, &share[k], &tilt[k], &bend[k])
    for i in range(n_intervals):
        PREFETCH(ahead + i * pace)
        for k in range(n_lanes):
            p = at + (i + 1) * n_lanes + k
            place(
                rule, rows[p], rows[p + n_lanes], step[k], zero,
                share[k], tilt[k], bend[k], &first[k], &second[k],
            )
            later_step = rows[p + 3 * n_lanes] - rows[p + 2 * n_lanes]
            a, b[k] = b[k], later_step - next_step[k]
            step[k], next_step[k] = next_step[k], later_step
            weigh(rule, step[k], a, b[k], zero, &share[k], &tilt[k], &bend[k])
        for k in range(n_lanes):
            (<floating*>(to + 2 * i * stride))[k] = first[k]
        for k in range(n_lanes):
            (<floating*>(to + (2 * i + 1) * stride))[k] = second[k]
    prefetcher.address = ahead + n_intervals * pace


cdef inline void slide_points(
    LinearRule* rule, Ambient* space, floating[::1] rows, Py_ssize_t at, Py_ssize_t n_intervals,
    Py_ssize_t width, char* target, Prefetcher* prefetcher,
) noexcept nogil:
    width = 2 if Ambient is Plane else width
    cdef floating* to = <floating*>target
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), pitch = width * n_lanes
    cdef Spread spread = Spread(width=width, next_point=pitch, next_coordinate=n_lanes)
    cdef Py_ssize_t i, column, k, p, pace = prefetcher.pace
    cdef const char* ahead = prefetcher.address
    cdef floating one = OPAQUE_ZERO + 1, a_inverse
    cdef floating edge_length[(142 + 1) * MAX_LANES]
    cdef floating bend_length[(142 + 1) * MAX_LANES]
    cdef floating inverse[MAX_LANES]  # of the last bend's length
    cdef floating factor[2][MAX_LANES]
    cdef floating weight[2][MAX_LANES]
    cdef floating first[MAX_LANES]
    cdef floating second[MAX_LANES]
    for i in range(n_intervals + 1):  # a loop of its own, so that nothing waits for a root
        measure(&rows[at + (i + 1) * pitch], spread, 1, one, &edge_length[i * n_lanes])
        measure(&rows[at + (i + 1) * pitch], spread, 2, one, &bend_length[i * n_lanes])
    for k in range(n_lanes):
        inverse[k] = one / bend_length[k]
    for i in range(n_intervals):
        for k in range(n_lanes):
            p = i * n_lanes + k
            a_inverse = inverse[k]
            inverse[k] = one / bend_length[p + n_lanes]
            weigh_bends(
                rule, edge_length[p], bend_length[p], bend_length[p + n_lanes],
                a_inverse, inverse[k], one,
                &factor[0][k], &factor[1][k], &weight[0][k], &weight[1][k],
            )
        for column in range(width):
            PREFETCH(ahead + (i * width + column) * pace)
            for k in range(n_lanes):
                place_coordinate(
                    rule, &rows[at + (i + 1) * pitch + column * n_lanes + k], pitch, one,
                    factor[0][k], factor[1][k], weight[0][k], weight[1][k], &first[k], &second[k],
                )
            for k in range(n_lanes):
                to[2 * i * pitch + column * n_lanes + k] = first[k]
            for k in range(n_lanes):
                to[(2 * i + 1) * pitch + column * n_lanes + k] = second[k]
    prefetcher.address = ahead + n_intervals * width * pace


cdef void sweep(
    RuleId rule, floating[::1] rows, Py_ssize_t at, Py_ssize_t n_intervals, Py_ssize_t width,
    char* to, Py_ssize_t stride, Prefetcher* prefetcher,
) noexcept nogil:
    """Turn n_intervals + 3 rows at rows[at] into twice n_intervals, from `to` on.

    One more row may be read, to no effect.
    """
    if rule == PPHA:
        slide(<Ppha*>NULL, rows, at, n_intervals, to, stride, prefetcher)
    elif rule == MONOTONE:
        slide(<Monotone*>NULL, rows, at, n_intervals, to, stride, prefetcher)
    elif rule == LINEAR:
        slide(<Linear*>NULL, rows, at, n_intervals, to, stride, prefetcher)
    elif rule == CHAIKIN:
        slide(<Chaikin*>NULL, rows, at, n_intervals, to, stride, prefetcher)
    elif rule == PPH:
        slide(<Pph*>NULL, rows, at, n_intervals, to, stride, prefetcher)
    elif rule == FOUR_POINT:
        slide(<FourPoint*>NULL, rows, at, n_intervals, to, stride, prefetcher)
    elif rule == VECTOR and width == 2:
        slide_points(<Linear*>NULL, <Plane*>NULL, rows, at, n_intervals, width, to, prefetcher)
    elif rule == VECTOR:
        slide_points(<Linear*>NULL, <Space*>NULL, rows, at, n_intervals, width, to, prefetcher)
    elif rule == THROUGH and width == 2:
        slide_points(<FourPoint*>NULL, <Plane*>NULL, rows, at, n_intervals, width, to, prefetcher)
    elif rule == THROUGH:
        slide_points(<FourPoint*>NULL, <Space*>NULL, rows, at, n_intervals, width, to, prefetcher)
