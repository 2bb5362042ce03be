# Bend the ends of smoothed curves into the directions that were asked for.
#
# To impose a direction at the end vertex alone would turn the curve within one short edge. So the
# vertices beyond it move too: by a noise for a turn of 60°, and by less for a smaller one.

cdef double BEND_LENGTH = 10  # noises, for that turn


cdef void bend_end(
    double* end, index n_rows, index way, index dims, const double* tangent, double noise,
    double* miss,
) noexcept nogil:
    """`way` is 1 from a curve's first row, and -1 from its last."""
    cdef index pitch = way * row_width(dims), i, k
    for k in range(dims):
        miss[k] = tangent[k] - end[dims + k] / speed_of(end, dims)
    cdef double size = sqrt(dot(miss, miss, dims))
    if not size > 0:  # or NaN: the end is free, or was not smoothed
        return
    cdef double whole = fabs(end[(n_rows - 1) * pitch + 2 * dims] - end[2 * dims])
    cdef double length = min(BEND_LENGTH * noise / sqrt(size), whole), ahead, fade
    for i in range(1, n_rows):
        ahead = end[i * pitch + 2 * dims] - end[2 * dims]
        fade = 1 - fabs(ahead) / length
        if not fade > 0:
            return
        for k in range(dims):
            end[i * pitch + k] += miss[k] * ahead * (fade * fade * fade)


def bend_ends(
    double[:, ::1] rows,
    const index[::1] offsets,
    const double[:, :, ::1] tangents,
    const double[::1] noise,
):
    """Move the vertices in place. Each curve has a noise, and two unit tangents or NaN."""
    cdef index dims = dims_of(rows.shape[1]), n_curves = count_curves(offsets, rows.shape[0], 0)
    require(tangents.shape[0] == noise.shape[0] == n_curves)
    require(tangents.shape[1] == 2 and tangents.shape[2] == dims)
    cdef double[::1] miss = np.empty(dims)
    cdef index i, first, last
    with nogil:
        for i in range(n_curves):
            first, last = offsets[i], offsets[i + 1] - 1
            if first < last:
                bend_end(
                    &rows[first, 0], last + 1 - first, 1, dims, &tangents[i, 0, 0], noise[i],
                    &miss[0],
                )
                bend_end(
                    &rows[last, 0], last + 1 - first, -1, dims, &tangents[i, 1, 0], noise[i],
                    &miss[0],
                )
