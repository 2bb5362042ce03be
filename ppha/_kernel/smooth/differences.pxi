# Divided differences of a line's samples, by which its noise is judged.
#
# A difference of order k is a weighted sum of k + 1 samples that is zero on any polynomial of a
# lower degree. Its weights are scaled so that noise keeps its size.

cdef enum:
    MAX_ORDER = 12

cdef double ROUNDING = 2e-14  # of the samples' size: what some steps of arithmetic leave
cdef double TIE = 1e-9  # typical steps, by which equal positions are moved apart


@cython.final
cdef class Differences:
    cdef Batch batch
    cdef Pacer pacer
    cdef index[::1] rows  # those of the line, but for copies of the row before
    cdef index n_rows
    cdef double unit
    cdef double[::1] sizes  # of the differences last taken that are more than rounding
    cdef index n_taken, n_remaining

    def __init__(self, Batch batch, Pacer pacer, double[::1] sizes, index[::1] rows):
        self.batch, self.pacer, self.sizes, self.rows = batch, pacer, sizes, rows

    cdef void start(self, const Line* line) noexcept nogil:
        cdef index row
        self.unit = line.unit
        self.n_rows = 0
        for row in range(line.start, line.start + line.n_samples):
            if row == line.start or not self.batch.is_copy(row):
                self.rows[self.n_rows] = row
                self.n_rows += 1

    cdef double take(self, index order, index lag, index most) except -1 nogil:
        """Take differences of samples that are `lag` apart, and return the noise that they show."""
        cdef double weights[MAX_ORDER + 1]
        cdef double steps[MAX_ORDER]
        cdef const index* window
        cdef index i, k, n_windows = self.n_rows - order * lag
        self.n_taken = min(n_windows, most)
        self.n_remaining = 0
        cdef double step, per_unit = 1 / self.unit, stride = n_windows / <double>self.n_taken
        cdef bint is_new
        for i in range(self.n_taken):
            self.pacer.pace(i, self.n_taken)
            window = &self.rows[<index>(i * stride)]
            is_new = i == 0
            for k in range(order if is_new or self.batch.has_x else 0):
                step = self.batch.step(window[k * lag], window[(k + 1) * lag]) * per_unit
                is_new = is_new or step != steps[k]
                steps[k] = step
            if is_new:
                weigh(steps, order, weights)
            self.note(window, order, lag, weights)
        if self.n_remaining == 0:
            return 0
        return noise_of(&self.sizes[0], self.n_remaining, self.batch.dims)

    cdef inline void note(
        self, const index* window, index order, index lag, const double* weights
    ) noexcept nogil:
        cdef double total, sample, size = 0, largest = 0
        cdef index k, c
        for c in range(self.batch.dims):
            total = 0
            for k in range(1, order + 1):
                sample = self.batch.y[window[k * lag], c]
                total += weights[k] * (sample - self.batch.y[window[0], c])
                largest = max(largest, fabs(sample))
            size = joined(size, total)
        self.sizes[self.n_remaining] = size
        self.n_remaining += max(ROUNDING, self.batch.precision) * largest < size < INFINITY


cdef void weigh(const double* steps, index order, double* weights) noexcept nogil:
    """Find the weights of the difference across these steps."""
    cdef double at[MAX_ORDER + 1]
    cdef double product, squares = 0
    cdef index j, k
    at[0] = 0
    for k in range(order):
        at[k + 1] = at[k] + max(steps[k], TIE * (1 + 1e-3 * at[k]))  # which the sum must not lose
    for k in range(order + 1):
        product = 1
        for j in range(k):
            product *= at[k] - at[j]
        for j in range(k + 1, order + 1):
            product *= at[k] - at[j]
        weights[k] = 1 / product
        squares += weights[k] * weights[k]
    cdef double scale = 1 / sqrt(squares)
    for k in range(order + 1):
        weights[k] *= scale
