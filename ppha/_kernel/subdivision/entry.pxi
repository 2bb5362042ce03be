# The entry points of subdivision.

cdef enum:
    MAX_IDLE_WIDTH = 10  # the scratch for points of more coordinates is too large to keep


def refine_lines(x, ghosts, Py_ssize_t first, out, int axis, int levels, scheme):
    """Fill `out` with the outputs of x along `axis`, from number `first` on.

    `ghosts` is shaped (distance, side, line, channel). For one line of few channels it may be a
    function that makes them, as `ghosts.py` has. It is None if no wanted output depends on them.
    """
    cdef Task task
    described = view_pair(x, out, axis, &task.x, &task.out)
    cdef Run whole = Run(
        start=0, length=task.x.n_rows, first=first, count=task.out.n_rows, target=0, periodic=False
    )
    task.runs = &whole
    task.n_runs = 1
    _, result = described
    refine(&task, ghosts, result, levels, scheme)
    write_back(described, out)


def refine_runs(x, ghosts, const Py_ssize_t[:, ::1] runs, out, int levels, scheme):
    """Refine a table of runs of x's rows into the contiguous `out`.

    `ghosts` is shaped (distance, side, run, channel).
    """
    cdef Task task
    _samples, result = view_pair(x, out, 0, &task.x, &task.out)
    if runs.shape[0] == 0 or runs.shape[1] != RUN_FIELDS or result is not out:
        raise ValueError("the runs or the result have the wrong shape")
    task.runs = <const Run*>&runs[0, 0]
    task.n_runs = runs.shape[0]
    refine(&task, ghosts, result, levels, scheme)


cdef int refine(
    Task* task,  # IN: its arrays and its runs. The rest is set here
    ghosts,
    result,  # OUT: the array that `task.out` describes
    int levels, scheme,
) except -1:
    task.rule = rule_id(scheme.rule)
    task.levels = levels
    check_task(task)
    if task.x.n_lines == 0 or task.x.n_channels == 0:
        return 0

    cdef bint along = goes_along(task)
    cdef Scratch scratch = borrow_scratch(
        along_scratch_bytes(task) if along else tiles_scratch_bytes(task)
    )
    if task.out.itemsize == 4:
        refine_typed[float](task, ghosts, result, along, scratch.singles)
    else:
        refine_typed[double](task, ghosts, result, along, scratch.doubles)
    if point_width(task) <= MAX_IDLE_WIDTH:
        keep_scratch(scratch)
    return 0


cdef int refine_typed(Task* task, ghosts, result, bint along, floating[::1] scratch) except -1:
    """Do the part of `refine` that needs the dtype: read the ghosts, and run the loops."""
    cdef floating listed[2 * HALO * FEW_CHANNELS]
    if ghosts is None:
        task.ghosts = Ghosts(
            data=NULL, outward_stride=0, side_stride=0, run_stride=0, channel_stride=0
        )
    elif callable(ghosts):
        ask_for_ghosts(task, ghosts, listed)
    else:
        view_ghosts[floating](task, ghosts)

    if along:
        refine_along(task, result, scratch)
    else:
        with nogil:
            refine_in_tiles(task, scratch)
    return 0
