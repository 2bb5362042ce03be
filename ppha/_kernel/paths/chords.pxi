# Follow a piece of a curve by long chords that stay within a tolerance of it.

cdef double TOLERANCE_SLACK = 8  # times a path's rounding: so much of a tolerance is kept back
cdef double CHORD_PRECISION = 1.0 / 64  # a chord may fall short of the longest by this share

cdef enum:
    HULL_HALVINGS = 4  # each brings the hull four times closer to the curve


# A piece that does not pass a seam, as the spans that it has a share of.
ctypedef struct Stretch:
    double lap  # the arc length at which its lap starts; the next two count from there
    double start
    double end
    index first_span
    index last_span

# A segment from one place on a stretch to a later one, to be held against the curve between them.
ctypedef struct Chord:
    const Path* path
    Cubics* cubics
    const double* controls  # of the stretch's spans, in the path's own frame
    index first_span
    Place last  # where the stretch ends
    double last_s  # the `steady_arc_length` of that
    double allowed  # the square of the tolerance, in the path's own frame
    Place origin
    double* start
    double* end
    double* probe


cdef Stretch stretch_of(const Path* path, Piece piece, index guess) noexcept nogil:
    """`guess` is any span of the path, and best the last of the piece before."""
    cdef double middle = between(piece.start, piece.end, 0.5)
    cdef double lap = floor(middle / path.length) * path.length if path.closed else 0
    cdef double start = clip(piece.start - lap, 0, path.length)
    cdef double end = clip(piece.end - lap, start, path.length)
    cdef index first = find_span(path, start, guess), last = find_span(path, end, first)
    if last > first and path.spans[last].start == end:
        last -= 1
    return Stretch(lap=lap, start=start, end=end, first_span=first, last_span=last)


cdef double estimate_chords(const Path* path, Stretch stretch, double tolerance) noexcept nogil:
    """Return about how many chords keep within a tolerance. Equal steps in t would need so many."""
    cdef double total = 0, bend, forth, back
    cdef const double* moments
    cdef index edge, k
    for edge in range(path.spans[stretch.first_span].edge, path.spans[stretch.last_span].edge + 1):
        moments = vertex_at(path, edge) + path.dims
        forth, back = edge_at(path, edge)[FORTH], edge_at(path, edge)[BACK]
        bend = 0
        for k in range(path.dims):
            bend = greater(fabs(moments[k]) * forth * forth, bend)
            bend = greater(fabs(moments[path.dims + k]) * back * back, bend)
        total += sqrt(6 * bend)
    return 1 + total * sqrt(path.scale / 8) / sqrt(tolerance)


cdef inline const double* controls_of(const Chord* chord, index span) noexcept nogil:
    return chord.controls + (span - chord.first_span) * 4 * chord.path.dims


cdef inline bint is_near(
    const Chord* chord, index span, double t1, double t2, double t3
) noexcept nogil:
    cdef index dims = chord.path.dims
    blossom(controls_of(chord, span), dims, t1, t2, t3, chord.probe)
    return squared_gap(chord.probe, chord.start, chord.end, dims) <= chord.allowed


cdef bint stays_near(const Chord* chord, index span, double a, double b, int depth) noexcept nogil:
    """Tell whether a span is sure to be near the chord from t = a to b, given that its ends are."""
    cdef double middle = (a + b) / 2
    if is_near(chord, span, a, a, b) and is_near(chord, span, a, b, b):
        return True
    return (
        depth < HULL_HALVINGS
        and is_near(chord, span, middle, middle, middle)
        and stays_near(chord, span, a, middle, depth + 1)
        and stays_near(chord, span, middle, b, depth + 1)
    )


cdef bint may_end_at(const Chord* chord, Place place) except -1 nogil:
    """Tell whether the curve stays near the chord from its origin to this place."""
    cdef index span
    cdef double low, high
    blossom(controls_of(chord, place.span), chord.path.dims, place.t, place.t, place.t, chord.end)
    for span in range(chord.origin.span, place.span + 1):
        spend(&chord.cubics.work, chord.path.dims)
        low = chord.origin.t if span == chord.origin.span else 0
        high = place.t if span == place.span else 1
        if span < place.span and not is_near(chord, span, 1, 1, 1):
            return False
        if not stays_near(chord, span, low, high, 0):
            return False
    return True


cdef inline double steady_arc_length(const Path* path, Place place) noexcept nogil:
    """Return about where a place is, taking its span's speed as steady."""
    cdef const Span* span = &path.spans[place.span]
    return span[1].start if place.t >= 1 else between(span.start, span[1].start, place.t)


cdef inline Place place_near(const Chord* chord, double s) noexcept nogil:
    """Undo `steady_arc_length`, but halt at the end of the stretch."""
    cdef const Span* spans = chord.path.spans
    if s >= chord.last_s:
        return chord.last
    cdef index span = find_span(chord.path, s, chord.origin.span)
    return Place(span=span, t=(s - spans[span].start) / (spans[span + 1].start - spans[span].start))


cdef double longest_chord(const Chord* chord, double s, double safe, double guess) except -1 nogil:
    """Return how far the chord from s may go, or infinity if to the end. It may go `safe`."""
    cdef double rest = chord.last_s - s, unsafe = guess, middle
    while may_end_at(chord, place_near(chord, s + unsafe)):
        if unsafe >= rest:
            return INFINITY
        safe = unsafe
        unsafe *= 2
    unsafe = lesser(unsafe, rest)
    while unsafe - safe > CHORD_PRECISION * safe:
        middle = (safe + unsafe) / 2
        if may_end_at(chord, place_near(chord, s + middle)):
            safe = middle
        else:
            unsafe = middle
    return safe


cdef int start_chord(
    Chord* chord, const Path* path, Cubics* cubics, Store scratch, Stretch stretch, double tolerance
) except -1 nogil:
    """Set a chord at the start of a stretch."""
    cdef index dims = path.dims, n_spans = stretch.last_span + 1 - stretch.first_span
    scratch.reserve((3 + 4 * n_spans) * dims * sizeof(double))
    cdef double* points = <double*>scratch.data
    write_controls(
        path, cubics, path.spans + stretch.first_span, n_spans, own_frame(path), points + 3 * dims
    )
    cdef Place last = place_in(path, cubics, stretch.last_span, stretch.end)
    chord[0] = Chord(
        path=path, cubics=cubics, controls=points + 3 * dims, first_span=stretch.first_span,
        last=last, last_s=steady_arc_length(path, last),
        allowed=(tolerance * path.unit) * (tolerance * path.unit),
        origin=place_in(path, cubics, stretch.first_span, stretch.start),
        start=points, end=points + dims, probe=points + 2 * dims,
    )
    return 0


cdef int follow_within(
    Chord* chord, double lap, double tolerance, ArcLengths chosen
) except -1 nogil:
    """Go on by the longest chord each time, and append where each ends, but for the last."""
    cdef const Path* path = chord.path
    cdef double s = steady_arc_length(path, chord.origin), t
    cdef double advance = greater(path.spans[chord.origin.span + 1].start - s, tolerance)
    while True:
        t = chord.origin.t
        blossom(controls_of(chord, chord.origin.span), path.dims, t, t, t, chord.start)
        # No curve as short as the tolerance can stray from its chord by it.
        advance = longest_chord(chord, s, safe=tolerance, guess=1.25 * advance)
        s += advance
        if not s < chord.last_s:
            return 0
        chord.origin = place_near(chord, s)
        load_span(chord.cubics, 0, &path.spans[chord.origin.span])
        expand(path, chord.cubics, 1)
        chosen.extend(1)[0] = lap + arc_length_in_lane(path, chord.cubics, chord.origin)


cdef inline double rounding_of(const Part* part) noexcept nogil:
    """Arc lengths beyond the first lap are coarser than the path's own."""
    cdef double beyond = greater(-part.start, part.stop - part.path.length)
    return part.path.rounding + DBL_EPSILON * greater(beyond, 0)


cdef int follow_part(
    const Part* part, Cubics* cubics, Store scratch, double tolerance, ArcLengths chosen
) except -1 nogil:
    """Append the start of each chord. The part is cut at its seams."""
    cdef const Path* path = part.path
    cdef index span = 0, number
    cdef Piece piece
    cdef Stretch stretch
    cdef Chord chord
    tolerance = lesser(tolerance - TOLERANCE_SLACK * rounding_of(part), path.length)
    for number in range(part.n_pieces):
        piece = piece_of(part, number)
        stretch = stretch_of(path, piece, span)
        chosen.extend(1)[0] = piece.start
        start_chord(&chord, path, cubics, scratch, stretch, tolerance)
        follow_within(&chord, stretch.lap, tolerance, chosen)
        span = stretch.last_span
    return 0
