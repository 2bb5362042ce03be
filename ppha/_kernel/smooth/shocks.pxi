# Jumps, kinks and outliers: variances that are zero wherever the evidence for them is weak.

cdef enum:
    # Columns: by how much the evidence for a new shock passes its threshold, and the shock's kind.
    LEAD = FREEDOM + 1
    END_INTERVALS = 2  # at each end, in which a break could not be told from an outlier

cdef double[3] THRESHOLDS = [22, 20, 14]  # of χ², for each kind
cdef double PER_COORDINATE = 3.5  # what each further one adds to them
cdef double LOYALTY = 4  # how far below its threshold a shock is still kept
cdef double APART = 1.5  # the degrees of freedom between two shocks that are added at once

ctypedef struct Verdict:
    double lead  # of the evidence over its threshold
    double variance  # the likeliest


cdef inline Verdict judge(Group group, index kind, index row, index lane) noexcept nogil:
    """Weigh a shock against none, with all else as it is."""
    cdef double seen = group.cell(SEEN + kind, row, lane)[0] / group.variances[lane]
    cdef double expected = group.cell(EXPECTED + kind, row, lane)[0]
    cdef double left = max(1 - group.cell(SHOCK + kind, row, lane)[0] * expected, 1e-9)
    cdef Verdict verdict
    verdict.lead, verdict.variance = -INFINITY, 0
    if expected > 1e-100:
        verdict.lead = seen / (expected * left) - threshold(group, kind)
        verdict.variance = min((seen / (expected * group.dims) - left) / expected, 1e85)
    return verdict


cdef inline double threshold(Group group, index kind) noexcept nogil:
    return THRESHOLDS[kind] + PER_COORDINATE * (group.dims - 1)


cdef int revise_shocks(
    Group group, index lane, bint adds_breaks, bint adds_strays, bint weakens
) except -1 nogil:
    """Give each shock its likeliest variance, and add new ones where the evidence peaks."""
    cdef index n_rows = group.lines[lane].n_rows
    cdef bint adds[N_KINDS]
    cdef index row, kind
    cdef double bar
    cdef double* shock
    cdef double* lead
    cdef Verdict verdict
    adds[JUMP], adds[KINK], adds[STRAY] = adds_breaks, adds_breaks, adds_strays
    for row in range(n_rows):
        group.cell(LEAD, row, lane)[0] = 0
    for kind in range(N_KINDS):
        if not group.batch.allows[kind]:
            continue
        bar = threshold(group, kind) * group.variances[lane]
        for row in range(n_rows):
            group.pacer.pace(row, n_rows)
            shock = group.cell(SHOCK + kind, row, lane)
            if shock[0] > 0:
                verdict = judge(group, kind, row, lane)
                if kind == KINK and is_known_kink(group, row, lane):
                    verdict.variance = max(verdict.variance, 1.)
                elif not verdict.lead > -LOYALTY:
                    verdict.variance = 0
                shock[0] = verdict.variance if weakens else max(shock[0], verdict.variance)
                group.cell(SEEN + kind, row, lane)[0] = 0  # it is no candidate
            elif group.cell(SEEN + kind, row, lane)[0] > bar * group.cell(EXPECTED + kind, row, lane)[0]:
                if may_lie(group, kind, row, lane):
                    lead = group.cell(LEAD, row, lane)
                    lead[0] = max(lead[0], judge(group, kind, row, lane).lead)
    for row in range(n_rows):
        if group.cell(LEAD, row, lane)[0] > 0 and is_peak(group, row, lane):
            for kind in range(N_KINDS):
                verdict = judge(group, kind, row, lane)
                if adds[kind] and group.batch.allows[kind] and verdict.lead == group.cell(LEAD, row, lane)[0]:
                    group.cell(SHOCK + kind, row, lane)[0] = verdict.variance
                    break
    return 0


cdef inline bint may_lie(Group group, index kind, index row, index lane) noexcept nogil:
    if kind == STRAY:
        return True
    cdef bint is_inside = END_INTERVALS <= row < group.lines[lane].n_rows - 1 - END_INTERVALS
    return is_inside and group.cell(STEP, row, lane)[0] > 0


cdef bint is_peak(Group group, index row, index lane) noexcept nogil:
    """Tell whether a row leads all others within two samples, and within `APART`."""
    cdef double lead = group.cell(LEAD, row, lane)[0]
    cdef double before = 0, after = 0  # the freedom that has been passed
    cdef index distance = 0
    cdef bint goes_on = True
    while goes_on:  # both ways in step, or each row of a long slope would walk down all of it
        distance += 1
        goes_on = False
        if row - distance >= 0 and (before < APART or distance <= 2):
            if group.cell(LEAD, row - distance, lane)[0] >= lead:
                return False
            before += group.cell(FREEDOM, row - distance, lane)[0]
            goes_on = True
        if row + distance < group.lines[lane].n_rows and (after < APART or distance <= 2):
            if group.cell(LEAD, row + distance, lane)[0] > lead:
                return False
            after += group.cell(FREEDOM, row + distance, lane)[0]
            goes_on = True
    return True
