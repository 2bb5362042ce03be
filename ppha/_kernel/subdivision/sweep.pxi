# One level of any rule.

cdef enum RuleId:
    PPHA, MONOTONE, LINEAR, CHAIKIN, PPH, FOUR_POINT, VECTOR, THROUGH

cdef dict RULE_IDS = {
    "ppha": PPHA, "monotone": MONOTONE, "linear": LINEAR, "chaikin": CHAIKIN,
    "pph": PPH, "four-point": FOUR_POINT, "vector": VECTOR, "through": THROUGH,
}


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
