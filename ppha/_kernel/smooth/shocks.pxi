# Jumps, kinks and outliers: variances that are zero wherever the evidence for them is weak.
#
# The evidence for a shock is χ², if there is none.

cdef enum:
    LEAD = FREEDOM + 1  # a column: by how much the evidence for a new shock passes its threshold
    END_INTERVALS = 2  # at each end, in which a break could not be told from an outlier

cdef double KINK_THRESHOLD = 15, STRAY_THRESHOLD = 14
cdef double PER_COORDINATE = 3.5  # what each further one adds to a threshold
cdef double LOYALTY = 3  # how far below its threshold a shock is still kept
cdef double APART = 1.5  # the degrees of freedom between two shocks that are added at once
cdef double LONG_STEP = 10  # typical steps; the samples beside it are like those at an end
cdef double GROSS = 1e6  # noises; an outlier that is further off is never doubted
cdef double GREATEST_SHOCK = 1e85  # far below what stands for unknown

# What may happen to the shocks in one round.
ctypedef struct Changes:
    bint adds[N_KINDS]
    bint weakens

ctypedef struct Verdict:
    double lead  # of the evidence over its threshold
    double variance  # the likeliest


cdef void set_thresholds(Line* line, index dims) noexcept nogil:
    """A longer line has more places at which chance may look like a jump."""
    cdef index kind
    line.thresholds[JUMP] = min(6.5 + 2 * log_of(line.n_samples), 26.)
    line.thresholds[KINK] = KINK_THRESHOLD
    line.thresholds[STRAY] = STRAY_THRESHOLD
    for kind in range(N_KINDS):
        line.thresholds[kind] += PER_COORDINATE * (dims - 1)


cdef int revise_shocks(Group group, index lane, const Changes* changes) except -1 nogil:
    """Give each shock its likeliest variance, and add new ones where the evidence peaks."""
    cdef index n_rows = group.lines[lane].n_rows
    cdef index row, kind, n_leads = 0
    for row in range(n_rows):
        group.cell(LEAD, row, lane)[0] = 0
    for kind in range(N_KINDS):
        if group.batch.allows[kind]:
            n_leads += revise_kind(group, kind, lane, changes.weakens)
    for row in range(n_rows if n_leads else 0):
        if group.at(LEAD, row, lane) > 0 and is_peak(group, row, lane):
            add_leader(group, row, lane, changes)
    return 0


cdef index revise_kind(Group group, index kind, index lane, bint weakens) except -1 nogil:
    """Revise the shocks that there are, note the leads of those that might be, and count them."""
    cdef index row, n_leads = 0, n_rows = group.lines[lane].n_rows
    cdef double bar = group.lines[lane].thresholds[kind] * group.variances[lane]
    cdef const double* shocks = group.cell(SHOCK + kind, 0, lane)
    cdef const double* seen = group.cell(SEEN + kind, 0, lane)
    cdef const double* expected = group.cell(EXPECTED + kind, 0, lane)
    cdef double* leads = group.cell(LEAD, 0, lane)
    cdef index i, width = group.width
    for row in range(n_rows):
        group.pacer.pace(row, n_rows)
        i = row * width
        if shocks[i] > 0:
            revise_shock(group, kind, row, lane, weakens)
        elif seen[i] > bar * expected[i] and may_lie(group, kind, row, lane):
            leads[i] = max(leads[i], judge(group, kind, row, lane).lead)
            n_leads += 1
    return n_leads


cdef void revise_shock(Group group, index kind, index row, index lane, bint weakens) noexcept nogil:
    cdef double* shock = group.cell(SHOCK + kind, row, lane)
    cdef Verdict verdict = judge(group, kind, row, lane)
    if kind == STRAY and shock[0] >= GROSS * GROSS:
        return
    if kind == KINK and is_known_kink(group, row, lane):
        verdict.variance = max(verdict.variance, 1.)
    elif not verdict.lead > -LOYALTY:
        verdict.variance = 0
    shock[0] = verdict.variance if weakens else max(shock[0], verdict.variance)


cdef void add_leader(Group group, index row, index lane, const Changes* changes) noexcept nogil:
    """Add the kind of shock whose lead this row has, if its turn has come."""
    cdef Verdict verdict
    cdef index kind
    for kind in range(N_KINDS):
        verdict = judge(group, kind, row, lane)
        if changes.adds[kind] and verdict.lead == group.at(LEAD, row, lane):
            group.cell(SHOCK + kind, row, lane)[0] = verdict.variance
            return


cdef Verdict judge(Group group, index kind, index row, index lane) noexcept nogil:
    """Weigh a shock against none, with all else as it is."""
    cdef double seen = group.at(SEEN + kind, row, lane) / group.variances[lane]
    cdef double expected = group.at(EXPECTED + kind, row, lane)
    cdef double left = max(1 - group.at(SHOCK + kind, row, lane) * expected, 1e-9)
    cdef Verdict verdict = Verdict(-INFINITY, 0)
    if expected > 1e-100:
        verdict.lead = seen / (expected * left) - group.lines[lane].thresholds[kind]
        verdict.variance = min((seen / (expected * group.dims) - left) / expected, GREATEST_SHOCK)
    return verdict


cdef inline bint may_lie(Group group, index kind, index row, index lane) noexcept nogil:
    if kind == STRAY:
        return True
    if not END_INTERVALS <= row < group.lines[lane].n_rows - 1 - END_INTERVALS:
        return False
    cdef double step = group.at(STEP, row, lane)
    cdef index other
    for other in range(row - END_INTERVALS, row + END_INTERVALS + 1):
        if group.at(STEP, other, lane) > max(LONG_STEP, step):
            return False
    return step > 0


cdef bint is_peak(Group group, index row, index lane) noexcept nogil:
    """Tell whether a row leads all others within two samples, and within `APART`."""
    cdef double lead = group.at(LEAD, row, lane)
    cdef double before = 0, after = 0  # the freedom that has been passed
    cdef index distance = 0
    cdef bint goes_on = True
    while goes_on:  # both ways in step, or each row of a long slope would walk down all of it
        distance += 1
        goes_on = False
        if row - distance >= 0 and (before < APART or distance <= 2):
            if group.at(LEAD, row - distance, lane) >= lead:
                return False
            before += group.at(FREEDOM, row - distance, lane)
            goes_on = True
        if row + distance < group.lines[lane].n_rows and (after < APART or distance <= 2):
            if group.at(LEAD, row + distance, lane) > lead:
                return False
            after += group.at(FREEDOM, row + distance, lane)
            goes_on = True
    return True
