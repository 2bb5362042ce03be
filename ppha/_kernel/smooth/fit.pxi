# The rounds of the fit.


cdef int fit_group(Group group) except -1 nogil:
    cdef index lane, turn, n_rounds = group.batch.n_rounds
    cdef Changes changes
    load_lines(group)
    for lane in range(group.n_lines):
        set_clear_breaks(group, lane)
        if group.batch.allows[STRAY] and not group.batch.has_strays:
            suspect_strays(group, lane)
        draw_in_gross_strays(group, lane)
    scale_to_likeliest(group, first_search(group))

    for turn in range(n_rounds):
        gather_evidence(group)
        changes = changes_in(turn, n_rounds, group.batch.allows)
        for lane in range(group.n_lines):
            # At first the residuals still hold the jumps.
            if turn > 0 and not group.lines[lane].is_noise_given:
                group.variances[lane] = noise_variance(group, lane)
            revise_shocks(group, lane, &changes)
        adapt_roughness(group)
        if 2 * turn < n_rounds:  # the roughness may still have a long way to fall
            scale_to_likeliest(group, same_for_all(2, -5))
        elif (n_rounds - turn) % 2:
            scale_to_likeliest(group, same_for_all(1, -2))

    cross_validate(group)
    find_states(group)
    for lane in range(group.n_lines):
        store_line(group, lane)
    return 0


cdef Changes changes_in(index turn, index n_rounds, const bint* allows) noexcept nogil:
    cdef Changes changes
    cdef index kind
    for kind in range(N_KINDS):
        changes.adds[kind] = allows[kind] and turn < n_rounds - 1
    if turn == 0:  # with one roughness everywhere, a narrow peak would be taken for a kink
        changes.adds[KINK] = False
    changes.weakens = turn < n_rounds - 2  # later, nothing could make up for a shock that goes
    return changes
