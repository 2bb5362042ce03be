# The kernel's entry points. They check every run, so that no call can leave its buffers.

include "tiles.pxi"

import numpy as np


cdef floating[::1] prepare(
    Plan* plan, const floating[:, :, :] before, const floating[:, :, :] x,
    const floating[:, :, :] after, Py_ssize_t row_stride, int levels, int scheme,
):
    """Choose the tile's shape and return scratch for it."""
    cdef Py_ssize_t size = sizeof(floating), n_channels = x.shape[2], half
    cdef floating[::1] scratch
    if not 1 <= levels <= 62 or not 1 <= n_channels <= row_stride:
        raise ValueError("the kernel needs 1 to 62 levels and rows that do not overlap")
    if not before.shape[2] == after.shape[2] == n_channels or before.shape[0] != after.shape[0]:
        raise ValueError("the ghosts do not match the samples")
    plan.scheme, plan.levels, plan.row_stride = scheme, levels, row_stride
    if n_channels * size < MIN_STRIP_BYTES:
        plan.strip_width = 1
        plan.tile_rows = LINE_TILE_BYTES // size
    else:
        plan.strip_width = min(n_channels, STRIP_BYTES // size)
        plan.tile_rows = STRIP_TILE_BYTES // size // plan.strip_width
    # The last level goes straight to the output, so the largest in scratch has half its rows.
    half = ((plan.tile_rows // 2 + SPARE_ROWS) * plan.strip_width + 15) & -16
    scratch = np.empty(2 * half + 16, np.float32 if floating is float else np.float64)
    plan.halves[0] = (-<size_t>&scratch[0] & 63) // size  # start on a cache line
    plan.halves[1] = plan.halves[0] + half
    return scratch


cdef inline int check_run(
    const Plan* plan, const Run* run, const floating[:, :, :] x,
    Py_ssize_t n_ghosts, Py_ssize_t out_size,
) except -1 nogil:
    if run.count > 0 and not (
        0 <= run.start <= x.shape[1]
        and 0 <= run.length <= x.shape[1] - run.start
        and run.first >= 0
        and window_end(run.first + run.count, plan.levels) <= run.length + n_ghosts
        and 0 <= run.target <= out_size - x.shape[2] - (run.count - 1) * plan.row_stride
    ):
        raise ValueError("a run reaches outside its buffers")
    return 0


def refine_lanes(
    const floating[:, :, :] before, const floating[:, :, :] x, const floating[:, :, :] after,
    Py_ssize_t first, Py_ssize_t count,
    floating[::1] out, Py_ssize_t lane_stride, Py_ssize_t row_stride, int levels, int scheme,
):
    """Refine each lane of x, shaped (lane, row, channel), between its ghost rows.

    Outputs first ... first + count - 1 go to out[lane * lane_stride + row * row_stride + channel].
    """
    cdef Plan plan
    cdef floating[::1] scratch = prepare(&plan, before, x, after, row_stride, levels, scheme)
    cdef Run run
    cdef Py_ssize_t lane
    if before.shape[0] != x.shape[0]:
        raise ValueError("each lane needs its ghosts")
    with nogil:
        for lane in range(x.shape[0]):
            run = Run(lane, 0, x.shape[1], lane, first, count, lane * lane_stride)
            check_run(&plan, &run, x, before.shape[1] + after.shape[1], out.shape[0])
            refine_run(&plan, &run, before, x, after, scratch, out)


def refine_runs(
    const floating[:, :, :] before, const floating[:, :, :] x, const floating[:, :, :] after,
    const Py_ssize_t[:, :] runs, floating[::1] out, int levels, int scheme,
):
    """Refine runs of any lengths from x's one lane, each between its own ghost rows.

    A column of `runs` is (start, length, first, count, target); target is a row of packed `out`.
    """
    cdef Plan plan
    cdef floating[::1] scratch = prepare(&plan, before, x, after, x.shape[2], levels, scheme)
    cdef Run run
    cdef Py_ssize_t i
    if x.shape[0] != 1 or runs.shape[0] != 5 or runs.shape[1] != before.shape[0]:
        raise ValueError("each run needs five numbers and its ghosts")
    with nogil:
        for i in range(runs.shape[1]):
            run = Run(0, runs[0, i], runs[1, i], i, runs[2, i], runs[3, i], runs[4, i] * x.shape[2])
            check_run(&plan, &run, x, before.shape[1] + after.shape[1], out.shape[0])
            refine_run(&plan, &run, before, x, after, scratch, out)
