# The caller's arrays, and what is known of each line in them.

cdef enum:
    STRIDE = 4096  # the rows of a loop between two calls of `pace`
    PATIENCE = 1 << 20  # the numbers between two looks for Ctrl-C: some 30 ms

cdef enum:  # the kinds of shock
    JUMP
    KINK
    STRAY  # an outlier
    N_KINDS

ctypedef struct Line:
    index number  # in the batch
    index start  # its first row there
    index n_samples
    double period  # 0 if it is open
    index margin  # the samples that are wrapped round each end of a closed line
    index n_rows  # with both margins
    double unit  # of the steps
    double noise  # the unit of the values; 0 if the line is to be left as it is
    bint is_noise_given
    double least_variance  # of the noise, in that unit
    double third  # the size of its third differences
    double memory  # how many neighbouring samples share one error
    bint has_flats  # its readings often stand still, or its rows are repeated
    bint is_rounded  # and that comes of rounding
    double thresholds[N_KINDS]  # of the evidence for a shock


@cython.final
cdef class Batch:
    """Lines that lie one after another, and room for their results. `_smooth.lines` explains them.

    Threads may share a batch, if each fits other lines.
    """

    cdef const double[:, ::1] y
    cdef const double[::1] x, sample_noise, periods
    cdef const index[::1] offsets
    cdef double[:, :, ::1] results  # the values, and then their derivatives
    cdef double[::1] noise, strays
    cdef signed char[::1] breaks
    cdef flag[::1] outliers
    cdef index dims, n_rounds
    cdef double precision
    cdef bint allows[N_KINDS]
    cdef bint has_x, has_sample_noise, has_strays, keeps_spikes

    def __init__(
        self,
        const double[:, ::1] y not None,  # IN (n, dims)
        const double[::1] x,  # IN (n,), or None for the index
        const index[::1] offsets not None,  # IN (n_lines + 1,)
        const double[::1] periods not None,  # IN (n_lines,)
        const double[::1] sample_noise,  # IN (n,), or None
        double[::1] noise not None,  # IN and OUT (n_lines,)
        double[::1] strays not None,  # OUT (n,), and IN if has_strays
        double[:, :, ::1] results not None,  # OUT (1 to 3, n, dims), but not for clean lines
        signed char[::1] breaks not None,  # OUT (n,), and IN for kinks that are known
        flag[::1] outliers not None,  # OUT (n,)
        *,
        bint jumps, bint kinks, bint robust, bint has_strays, bint keeps_spikes, double precision,
        index n_rounds,
    ):
        cdef index n = y.shape[0]
        self.has_x = x is not None
        self.has_sample_noise = sample_noise is not None
        self.dims = y.shape[1]
        require(count_curves(offsets, n, 0) == periods.shape[0] == noise.shape[0])
        require(n == strays.shape[0] == breaks.shape[0] == outliers.shape[0] == results.shape[1])
        require(1 <= results.shape[0] <= 3 and results.shape[2] == self.dims >= 1)
        require(not self.has_x or x.shape[0] == n)
        require(not self.has_sample_noise or sample_noise.shape[0] == n)
        self.y, self.x, self.offsets, self.periods = y, x, offsets, periods
        self.sample_noise, self.noise, self.strays = sample_noise, noise, strays
        self.results, self.breaks, self.outliers = results, breaks, outliers
        self.allows[JUMP], self.allows[KINK], self.allows[STRAY] = jumps, kinks, robust
        self.has_strays, self.keeps_spikes, self.precision = has_strays, keeps_spikes, precision
        self.n_rounds = n_rounds

    cdef inline double step(self, index row, index later) noexcept nogil:
        return self.x[later] - self.x[row] if self.has_x else <double>(later - row)

    cdef inline bint is_copy(self, index row) noexcept nogil:
        """Tell whether a row only repeats the one before, and so says nothing of the noise."""
        return self.step(row - 1, row) == 0 and self.distance(row - 1, row) == 0

    cdef inline double distance(self, index row, index other) noexcept nogil:
        """Return how far apart two samples' values are."""
        cdef double length = 0
        cdef index c
        for c in range(self.dims):
            length = joined(length, self.y[row, c] - self.y[other, c])
        return length


@cython.final
cdef class Pacer:
    """Counts one thread's work, and now and then looks whether it should stop."""

    cdef Batch batch
    cdef index work

    def __init__(self, Batch batch not None):
        self.batch = batch

    cdef inline int pace(self, index row, index n_rows) except -1 nogil:
        """Call this for each row of a loop."""
        if row & (STRIDE - 1) == 0:
            self.work += min(n_rows, <index>STRIDE) * self.batch.dims
            if self.work > PATIENCE:
                self.look()
        return 0

    cdef int look(self) except -1 with gil:
        """This stands apart from `pace`, whose callers' loops it would slow by a tenth."""
        self.work = 0
        return look_for_interrupt()
