# Choose the arc lengths of `sample`. Each way appends those from one stop up to, but without, the
# next.

cdef double TOLERANCE_SLACK = 8  # times a path's rounding: so much of a tolerance is kept back
cdef double CHORD_PRECISION = 1.0 / 64  # a chord may fall short of the longest by this share

cdef enum:
    HULL_HALVINGS = 4  # each brings the hull four times closer to the curve


@cython.final
cdef class ArcLengths:
    """The arc lengths chosen so far, for some curves in turn.

    `hides_last` flags each ring whose samples do not end with their first.
    """

    cdef Store store
    cdef object offsets
    cdef index* bounds  # the data of `offsets`
    cdef const flag* hides_last  # the caller keeps its array alive
    cdef index count, n_curves

    def __cinit__(self, hides_last not None, index n_curves, index expected):
        require(0 <= expected < (<index>1 << 56))
        self.hides_last = <flag*>data_of(hides_last, BOOL, (n_curves,), False)
        self.store = new_store(expected * sizeof(double))
        self.offsets = empty(n_curves + 1, INTP)
        self.bounds = <index*>address_of(self.offsets)
        self.bounds[0] = 0

    cdef inline double* extend(self, index n_more) except NULL nogil:
        self.store.reserve((self.count + n_more) * sizeof(double))
        self.count += n_more
        return <double*>self.store.data + self.count - n_more

    cdef int end_curve(self, const Path* path) except -1 nogil:
        cdef bint has_any = self.count > self.bounds[self.n_curves]
        if path.n_stops and not (has_any and self.hides_last[self.n_curves]):
            self.extend(1)[0] = path.length
        self.n_curves += 1
        self.bounds[self.n_curves] = self.count
        return 0

    cdef tuple with_offsets(self):
        return self.store.array[:self.count], self.offsets


cdef int divide_evenly(double start, double end, index n_steps, ArcLengths chosen) except -1 nogil:
    cdef double* s = chosen.extend(n_steps)
    cdef double step = (end - start) / n_steps
    cdef index k
    for k in range(n_steps):
        s[k] = start + k * step
    return 0


cdef inline double stop_at(const Path* path, index stop) noexcept nogil:
    return path.spans[path.stops[stop]].start


cdef inline index count_pieces(const Path* path) noexcept nogil:
    """A piece runs from one stop to the next."""
    return max(path.n_stops - 1, 0)


cdef double magnitude_at(const Path* path, index stop) noexcept nogil:
    """Return the size of a stop's largest coordinate."""
    cdef const double* point = vertex_at(path, path.spans[path.stops[stop]].edge)
    cdef double largest = 0
    cdef index k
    for k in range(path.dims):
        largest = greater(fabs(point[k]), largest)
    return largest


cdef double estimate_chords(const Path* path, double tolerance) noexcept nogil:
    """Return about how many chords keep within a tolerance. Equal steps in t would need so many."""
    cdef double total = 0, bend, forth, back
    cdef const double* moments
    cdef index edge, k
    for edge in range(path.n_edges):
        moments = vertex_at(path, edge) + path.dims
        forth, back = edge_at(path, edge)[FORTH], edge_at(path, edge)[BACK]
        bend = 0
        for k in range(path.dims):
            bend = greater(fabs(moments[k]) * forth * forth, bend)
            bend = greater(fabs(moments[path.dims + k]) * back * back, bend)
        total += sqrt(6 * bend)
    return path.n_stops + total * sqrt(path.scale / 8) / sqrt(tolerance)


ctypedef struct Place:
    index span
    double t

# A segment from one place on a curve to a later one, to be held against the curve between them.
ctypedef struct Chord:
    const Path* path
    const double* controls  # of every span, in the path's own frame
    double allowed  # the square of the tolerance, in that frame
    Place origin
    double* start
    double* end
    double* probe


cdef inline const double* controls_of(const Chord* chord, index span) noexcept nogil:
    return chord.controls + span * 4 * chord.path.dims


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


cdef bint may_end_at(const Chord* chord, Place place) noexcept nogil:
    """Tell whether the curve stays near the chord from its origin to this place."""
    cdef index span
    cdef double low, high
    blossom(controls_of(chord, place.span), chord.path.dims, place.t, place.t, place.t, chord.end)
    for span in range(chord.origin.span, place.span + 1):
        low = chord.origin.t if span == chord.origin.span else 0
        high = place.t if span == place.span else 1
        if span < place.span and not is_near(chord, span, 1, 1, 1):
            return False
        if not stays_near(chord, span, low, high, 0):
            return False
    return True


cdef inline Place place_near(const Chord* chord, double s, index stop_span) noexcept nogil:
    """Return about where an arc length is, taking each span's speed as steady. Halt at a stop."""
    cdef const Span* spans = chord.path.spans
    if s >= spans[stop_span].start:
        return Place(span=stop_span - 1, t=1)
    cdef index span = find_span(chord.path, s, chord.origin.span)
    return Place(span=span, t=(s - spans[span].start) / (spans[span + 1].start - spans[span].start))


cdef double longest_chord(
    const Chord* chord, double s, index stop_span, double safe, double guess
) noexcept nogil:
    """Return how far the chord from s may go, or infinity if to the stop. It may go `safe`."""
    cdef double rest = chord.path.spans[stop_span].start - s, unsafe = guess, middle
    while may_end_at(chord, place_near(chord, s + unsafe, stop_span)):
        if unsafe >= rest:
            return INFINITY
        safe = unsafe
        unsafe *= 2
    unsafe = lesser(unsafe, rest)
    while unsafe - safe > CHORD_PRECISION * safe:
        middle = (safe + unsafe) / 2
        if may_end_at(chord, place_near(chord, s + middle, stop_span)):
            safe = middle
        else:
            unsafe = middle
    return safe


cdef int follow_within(
    Chord* chord, Cubics* cubics, index stop, double tolerance, ArcLengths chosen
) except -1 nogil:
    """Go from a stop to the next, by the longest chord each time."""
    cdef const Path* path = chord.path
    cdef index stop_span = path.stops[stop + 1]
    cdef double s = stop_at(path, stop), t
    cdef double advance = greater(path.spans[path.stops[stop] + 1].start - s, tolerance)
    chord.origin = Place(span=path.stops[stop], t=0)
    while s < path.spans[stop_span].start:
        chord.origin = place_near(chord, s, stop_span)
        t = chord.origin.t
        blossom(controls_of(chord, chord.origin.span), path.dims, t, t, t, chord.start)
        chosen.extend(1)[0] = arc_length_at(path, cubics, chord.origin.span, t)
        # No curve as short as the tolerance can stray from its chord by it.
        advance = longest_chord(chord, s, stop_span, safe=tolerance, guess=1.25 * advance)
        s += advance
    return 0


cdef int sample_within(
    const Path* path, Cubics* cubics, Store scratch, double tolerance, ArcLengths chosen
) except -1 nogil:
    cdef index dims = path.dims, stop
    scratch.reserve((3 + 4 * path.n_spans) * dims * sizeof(double))
    cdef double* points = <double*>scratch.data
    write_controls(path, cubics, path.spans, path.n_spans, own_frame(path), points + 3 * dims)
    tolerance = lesser(tolerance - TOLERANCE_SLACK * path.rounding, path.length)
    cdef double allowed = tolerance * path.unit
    cdef Chord chord = Chord(
        path=path, controls=points + 3 * dims, allowed=allowed * allowed,
        origin=Place(0, 0), start=points, end=points + dims, probe=points + 2 * dims,
    )
    for stop in range(count_pieces(path)):
        follow_within(&chord, cubics, stop, tolerance, chosen)
    return 0
