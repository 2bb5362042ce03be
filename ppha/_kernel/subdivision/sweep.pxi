# One level of any rule, down the rows of a tile.
#
# A row of scratch holds one sample of each lane. It is one vector, or for the rules that take
# points, `width` vectors: one for each coordinate.

cdef enum:
    MAX_SWEEP = 142  # intervals in one call of `slide_points`, which keeps lengths on the stack


cdef inline void slide(
    Rule* rule,
    floating[::1] scratch,  # IN: n_intervals + 4 rows, from scratch[at] on
    Py_ssize_t at, Py_ssize_t n_intervals,
    char* to,  # OUT: 2 * n_intervals rows, `stride` bytes apart
    Py_ssize_t stride, Prefetcher* prefetcher,
) noexcept nogil:
    """Walk down the rows, carrying each difference from one interval to the next.

    The next interval is weighed while this one is placed, so that nothing waits for a division.
    """
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t i, k, n
    cdef Prefetcher ahead = prefetcher[0]
    cdef floating zero = OPAQUE_ZERO
    cdef floating d2f_n, df_n2
    cdef floating df_n[MAX_LANES]
    cdef floating df_n1[MAX_LANES]
    cdef floating d2f_n1[MAX_LANES]
    cdef floating share[MAX_LANES]
    cdef floating tilt[MAX_LANES]
    cdef floating bend[MAX_LANES]
    cdef floating first[MAX_LANES]
    cdef floating second[MAX_LANES]

    for k in range(n_lanes):
        n = at + n_lanes + k
        df_n[k] = scratch[n + n_lanes] - scratch[n]
        df_n1[k] = scratch[n + 2 * n_lanes] - scratch[n + n_lanes]
        d2f_n = df_n[k] - (scratch[n] - scratch[n - n_lanes])
        d2f_n1[k] = df_n1[k] - df_n[k]
        weigh(rule, df_n[k], d2f_n, d2f_n1[k], zero, &share[k], &tilt[k], &bend[k])

    for i in range(n_intervals):
        PREFETCH(ahead.address + i * ahead.pace)
        for k in range(n_lanes):
            n = at + (i + 1) * n_lanes + k
            place(
                rule, scratch[n], scratch[n + n_lanes], df_n[k], zero,
                share[k], tilt[k], bend[k], &first[k], &second[k],
            )
            df_n2 = scratch[n + 3 * n_lanes] - scratch[n + 2 * n_lanes]
            d2f_n = d2f_n1[k]
            d2f_n1[k] = df_n2 - df_n1[k]
            df_n[k] = df_n1[k]
            df_n1[k] = df_n2
            weigh(rule, df_n[k], d2f_n, d2f_n1[k], zero, &share[k], &tilt[k], &bend[k])
        for k in range(n_lanes):
            (<floating*>(to + 2 * i * stride))[k] = first[k]
        for k in range(n_lanes):
            (<floating*>(to + (2 * i + 1) * stride))[k] = second[k]
    prefetcher.address += n_intervals * ahead.pace


cdef inline void slide_points(
    LinearRule* rule, Ambient* space,
    floating[::1] scratch,  # IN: n_intervals + 3 rows, from scratch[at] on
    Py_ssize_t at, Py_ssize_t n_intervals, Py_ssize_t width,
    char* target,  # OUT: 2 * n_intervals consecutive rows
    Prefetcher* prefetcher,
) noexcept nogil:
    """Do as `slide` does, for a rule that takes a point's coordinates together."""
    if Ambient is Plane:
        width = 2
    cdef floating* to = <floating*>target
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t pitch = width * n_lanes
    cdef Spread spread = Spread(width=width, next_point=pitch, next_coordinate=n_lanes)
    cdef Py_ssize_t i, column, k, n
    cdef Prefetcher ahead = prefetcher[0]
    cdef floating one = OPAQUE_ZERO + 1
    cdef floating a_inverse
    cdef floating edge_length[(MAX_SWEEP + 1) * MAX_LANES]
    cdef floating bend_length[(MAX_SWEEP + 1) * MAX_LANES]
    cdef floating b_inverse[MAX_LANES]
    cdef floating factor[2][MAX_LANES]
    cdef floating weight[2][MAX_LANES]
    cdef floating first[MAX_LANES]
    cdef floating second[MAX_LANES]

    for i in range(n_intervals + 1):  # a loop of its own, so that nothing waits for a root
        measure(&scratch[at + (i + 1) * pitch], spread, 1, one, &edge_length[i * n_lanes])
        measure(&scratch[at + (i + 1) * pitch], spread, 2, one, &bend_length[i * n_lanes])
    for k in range(n_lanes):
        b_inverse[k] = one / bend_length[k]

    for i in range(n_intervals):
        for k in range(n_lanes):
            n = i * n_lanes + k
            a_inverse = b_inverse[k]
            b_inverse[k] = one / bend_length[n + n_lanes]
            weigh_bends(
                rule, edge_length[n], bend_length[n], bend_length[n + n_lanes],
                a_inverse, b_inverse[k], one,
                &factor[0][k], &factor[1][k], &weight[0][k], &weight[1][k],
            )
        for column in range(width):
            PREFETCH(ahead.address + (i * width + column) * ahead.pace)
            for k in range(n_lanes):
                place_coordinate(
                    rule, &scratch[at + (i + 1) * pitch + column * n_lanes + k], pitch, one,
                    factor[0][k], factor[1][k], weight[0][k], weight[1][k], &first[k], &second[k],
                )
            for k in range(n_lanes):
                to[2 * i * pitch + column * n_lanes + k] = first[k]
            for k in range(n_lanes):
                to[(2 * i + 1) * pitch + column * n_lanes + k] = second[k]
    prefetcher.address += n_intervals * width * ahead.pace


cdef void sweep(
    RuleId rule,
    floating[::1] scratch,  # IN: n_intervals + 3 rows from scratch[at] on, and one to no effect
    Py_ssize_t at, Py_ssize_t n_intervals, Py_ssize_t width,
    char* to,  # OUT: 2 * n_intervals rows, whose vectors are `stride` bytes apart
    Py_ssize_t stride, Prefetcher* prefetcher,
) noexcept nogil:
    cdef Linear* vector = NULL
    cdef FourPoint* through = NULL
    if rule == PPHA:
        slide(<Ppha*>NULL, scratch, at, n_intervals, to, stride, prefetcher)
    elif rule == MONOTONE:
        slide(<Monotone*>NULL, scratch, at, n_intervals, to, stride, prefetcher)
    elif rule == LINEAR:
        slide(<Linear*>NULL, scratch, at, n_intervals, to, stride, prefetcher)
    elif rule == CHAIKIN:
        slide(<Chaikin*>NULL, scratch, at, n_intervals, to, stride, prefetcher)
    elif rule == PPH:
        slide(<Pph*>NULL, scratch, at, n_intervals, to, stride, prefetcher)
    elif rule == FOUR_POINT:
        slide(<FourPoint*>NULL, scratch, at, n_intervals, to, stride, prefetcher)
    elif rule == MONOTONE_PPH:
        slide(<MonotonePph*>NULL, scratch, at, n_intervals, to, stride, prefetcher)
    elif rule == VECTOR and width == 2:
        slide_points(vector, <Plane*>NULL, scratch, at, n_intervals, width, to, prefetcher)
    elif rule == VECTOR:
        slide_points(vector, <Space*>NULL, scratch, at, n_intervals, width, to, prefetcher)
    elif rule == THROUGH and width == 2:
        slide_points(through, <Plane*>NULL, scratch, at, n_intervals, width, to, prefetcher)
    elif rule == THROUGH:
        slide_points(through, <Space*>NULL, scratch, at, n_intervals, width, to, prefetcher)
