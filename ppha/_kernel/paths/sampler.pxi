# Choose the arc lengths of `sample`.


@cython.final
cdef class Sampler:
    """Each curve of a batch from `starts` to `stops`, or the whole of it if those are None.

    The methods whose names start with `by` return arc lengths, and the curves' offsets into them.
    """

    cdef Splines splines
    cdef tuple arrays
    cdef const double* starts
    cdef const double* stops
    cdef index n_curves

    def __cinit__(self, Splines splines not None, starts, stops):
        self.splines, self.arrays, self.n_curves = splines, (starts, stops), splines.n_curves
        self.starts = <double*>data_of(starts, FLOAT64, self.n_curves, False)
        self.stops = <double*>data_of(stops, FLOAT64, self.n_curves, False)
        require((starts is None) == (stops is None))
        cdef index curve
        cdef double low, high
        for curve in range(0 if starts is None else self.n_curves):
            high = splines.paths[curve].length
            low = 0
            if splines.paths[curve].closed:
                low, high = -MOST_LAPS * high, (MOST_LAPS + 2) * high
            require(low <= self.starts[curve] <= self.stops[curve] <= high)

    cdef Part part(self, index curve, bint cuts_seam) noexcept nogil:
        cdef const Path* path = &self.splines.paths[curve]
        if self.starts:
            return part_of(path, self.starts[curve], self.stops[curve], cuts_seam)
        return whole_of(path)

    cdef inline bint hides_last(self, index curve) noexcept nogil:
        """A part that is asked for has both its ends."""
        return self.splines.paths[curve].hides_last and not self.starts

    cpdef index count_pieces(self):
        cdef index total = 0, curve
        for curve in range(self.n_curves):
            total += self.part(curve, False).n_pieces
        return total

    def by_size(self, index size):
        """Choose so many arc lengths on each curve that has a point."""
        cdef index n_filled = 0, curve
        for curve in range(self.n_curves):
            n_filled += self.splines.paths[curve].n_stops > 0
        require(size > 1)
        cdef ArcLengths chosen = ArcLengths(self.n_curves, <object>size * n_filled)
        cdef Part part
        with nogil:
            for curve in range(self.n_curves):
                part = self.part(curve, False)
                if part.path.n_stops:
                    chosen.divide(Piece(part.start, part.stop), size - 1 + self.hides_last(curve))
                chosen.end_curve(&part, self.hides_last(curve))
        return chosen.with_offsets()

    def measure_pieces(self):
        """Return each piece's length, and the larger `magnitude_at` its two ends."""
        cdef index n_pieces = self.count_pieces(), row = 0, curve, k
        result = empty(n_pieces, FLOAT64), empty(n_pieces, FLOAT64)
        cdef double* lengths = <double*>address_of(result[0])
        cdef double* magnitudes = <double*>address_of(result[1])
        cdef Part part
        cdef Piece piece
        for curve in range(self.n_curves):
            part = self.part(curve, False)
            for k in range(part.n_pieces):
                piece = piece_of(&part, k)
                lengths[row] = piece.end - piece.start
                magnitudes[row] = greater(
                    magnitude_at(&part, part.first_corner + k - 1, piece.start),
                    magnitude_at(&part, part.first_corner + k, piece.end),
                )
                row += 1
        return result

    def by_steps(self, n_steps not None):
        """Divide each piece into so many equal steps."""
        cdef index n_pieces = self.count_pieces(), total = self.n_curves, row, curve, k
        cdef const index* counts = <index*>data_of(n_steps, INTP, n_pieces, False)
        for row in range(n_pieces):
            require(0 < counts[row] < (<index>1 << 56) - total)
            total += counts[row]
        cdef ArcLengths chosen = ArcLengths(self.n_curves, total)
        cdef Part part
        with nogil:
            for curve in range(self.n_curves):
                part = self.part(curve, False)
                for k in range(part.n_pieces):
                    chosen.divide(piece_of(&part, k), counts[k])
                counts += part.n_pieces
                chosen.end_curve(&part, self.hides_last(curve))
        return chosen.with_offsets()

    cpdef double least_tolerance(self):
        """Return the tolerance below which rounding would decide."""
        cdef double rounding = 0
        cdef index curve
        cdef Part part
        for curve in range(self.n_curves):
            part = self.part(curve, True)
            if part.path.n_spans:
                rounding = max(rounding, rounding_of(&part), SMALLEST_DOUBLE)
        return 4 * TOLERANCE_SLACK * rounding

    def estimate_chords(self, double tolerance):
        """Return about how many arc lengths `by_tolerance` would choose, as a float."""
        cdef double total = self.n_curves
        cdef index work = 0, curve, k
        cdef Part part
        cdef Stretch stretch
        for curve in range(self.n_curves):
            part = self.part(curve, True)
            stretch.last_span = 0
            for k in range(part.n_pieces):
                stretch = stretch_of(part.path, piece_of(&part, k), stretch.last_span)
                total += estimate_chords(part.path, stretch, tolerance)
                spend(&work, 1 + stretch.last_span - stretch.first_span)
        return total

    def by_tolerance(self, double tolerance, guard):
        """Choose few, whose polyline stays within a tolerance. `guard` may refuse the scratch."""
        require(tolerance >= self.least_tolerance())
        cdef ArcLengths chosen = ArcLengths(self.n_curves, LANES)
        cdef Store cubics = new_cubics(self.splines.dims), scratch = Store.__new__(Store)
        scratch.guard = guard
        cdef index curve
        cdef Part part
        with nogil:
            for curve in range(self.n_curves):
                part = self.part(curve, True)
                follow_part(&part, <Cubics*>cubics.data, scratch, tolerance, chosen)
                chosen.end_curve(&part, self.hides_last(curve))
        return chosen.with_offsets()
