# From the table back to the caller's arrays and units.

cdef enum:  # in `breaks`
    NO_BREAK
    HAS_KINK
    HAS_JUMP

cdef double SPIKE = 5  # noises from the fit


cdef int store_line(Group group, index lane) except -1 nogil:
    cdef const Line* line = &group.lines[lane]
    cdef double noise = line.noise * sqrt(group.variances[lane])
    cdef index i
    group.batch.noise[line.number] = noise
    for i in range(line.n_samples):
        group.pacer.pace(i, line.n_samples)
        store_state(group, line.margin + i, lane, line.start + i)
        store_shocks(group, line.margin + i, lane, line.start + i)
        if group.batch.keeps_spikes:
            keep_if_spike(group.batch, line.start + i, noise)
    return 0


cdef inline void store_state(Group group, index row, index lane, index target) noexcept nogil:
    cdef const Line* line = &group.lines[lane]
    cdef double scale
    cdef index c, nu
    for c in range(group.dims):
        scale = line.noise
        group.batch.results[0, target, c] = (
            group.centres[lane, c] + scale * group.at(PREDICTED + 3 * c, row, lane)
        )
        for nu in range(1, group.batch.results.shape[0]):
            scale /= line.unit
            group.batch.results[nu, target, c] = scale * group.at(PREDICTED + 3 * c + nu, row, lane)


cdef inline void store_shocks(Group group, index row, index lane, index target) noexcept nogil:
    group.batch.strays[target] = group.at(SHOCK + STRAY, row, lane)
    group.batch.outliers[target] = group.at(SHOCK + STRAY, row, lane) > 0
    if group.at(SHOCK + JUMP, row, lane) > 0:
        group.batch.breaks[target] = HAS_JUMP
    else:
        group.batch.breaks[target] = HAS_KINK if group.at(SHOCK + KINK, row, lane) > 0 else NO_BREAK


cdef inline void keep_if_spike(Batch batch, index row, double noise) noexcept nogil:
    """Give a sample back as it came if it is far from the fit, for it may be real."""
    cdef double miss = 0
    cdef index c
    if batch.has_sample_noise:
        noise = batch.sample_noise[row]
    for c in range(batch.dims):
        miss = joined(miss, batch.results[0, row, c] - batch.y[row, c])
    if not miss <= noise * max(SPIKE, 3 + sqrt(batch.dims)):  # noise alone gives about √dims
        batch.outliers[row] = noise > 0
        for c in range(batch.dims):
            batch.results[0, row, c] = batch.y[row, c]
