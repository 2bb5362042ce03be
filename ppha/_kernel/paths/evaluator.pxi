# Evaluate a batch. The rows are taken a run at a time, and a run is all on one curve.

ctypedef struct Runs:
    const index* curves  # the curve of each row, or NULL
    const index* offsets  # or else the rows of each curve, or NULL if all are on the first
    index end  # of all the rows in hand
    index curve  # these three describe the present run
    index first
    index stop


cdef inline bint next_run(Runs* runs) noexcept nogil:
    """Go on to the next run, of at most LANES rows. Tell whether there is one."""
    cdef index most = min(runs.stop + LANES, runs.end)
    runs.first = runs.stop
    if runs.first == runs.end:
        return False
    if runs.curves:
        runs.curve = runs.curves[runs.first]
        runs.stop += 1
        while runs.stop < most and runs.curves[runs.stop] == runs.curve:
            runs.stop += 1
    elif runs.offsets:
        while runs.offsets[runs.curve + 1] <= runs.first:
            runs.curve += 1
        runs.stop = min(runs.offsets[runs.curve + 1], most)
    else:
        runs.stop = most
    return True


def evaluate(
    Splines splines not None, Carried carried, s not None, curves, offsets, lefts,
    points, tangents, curvatures, index first, index stop,
):
    """Write the rows from `first` up to `stop` of `points`, `tangents` and `curvatures`.

    Each row has an arc length in `s`, and a distance to the left in `lefts`. Its curve is told by
    `curves` or by `offsets`. Any array but `s` may be None. The points get the `carried` columns.
    """
    cdef index n_rows = s.size, dims = splines.dims, n_curves = splines.n_curves
    cdef index width = dims if carried is None else dims + carried.n_columns
    cdef const double* along = <double*>data_of(s, FLOAT64, n_rows, False)
    cdef const double* across = <double*>data_of(lefts, FLOAT64, n_rows, False)
    cdef Outputs out = Outputs(
        points=<double*>data_of(points, FLOAT64, n_rows * width, True),
        width=width,
        tangents=<double*>data_of(tangents, FLOAT64, n_rows * dims, True),
        curvatures=<double*>data_of(curvatures, FLOAT64, n_rows, True),
    )
    cdef Runs runs = Runs(
        curves=<index*>data_of(curves, INTP, n_rows, False),
        offsets=<index*>data_of(offsets, INTP, n_curves + 1, False),
        end=stop, curve=0, first=first, stop=first,
    )
    require(0 <= first <= stop <= n_rows and (lefts is None or dims == 2))
    require(offsets is None or (runs.offsets[0] == 0 and runs.offsets[n_curves] == n_rows))
    require(carried is None or (carried.n_curves == n_curves and points is not None))

    cdef Store scratch = new_cubics(dims)
    cdef Cubics* cubics = <Cubics*>scratch.data
    cdef const Path* path
    cdef const Path* previous = NULL
    cdef Outputs rows
    cdef index span = 0, count
    with nogil:
        while next_run(&runs):
            path, count = splines.path(runs.curve), runs.stop - runs.first
            rows = from_row(out, runs.first, dims)
            span = span if path == previous else 0
            previous = path
            span = evaluate_lanes(
                path, cubics, along + runs.first, count, span, out.curvatures != NULL
            )
            if across:
                step_left(cubics, across + runs.first, count)
            store_lanes(cubics, dims, count, rows)
            if width > dims:
                carried.fill(path, runs.curve, along + runs.first, count, rows)
            spend(&cubics.work, whole_vectors(count) * width)
