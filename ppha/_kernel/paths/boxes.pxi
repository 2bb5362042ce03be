# A box round each branch of the search tree. In the plane of the first two coordinates, the boxes
# are turned to the curve's main direction, so that they are thin round the strokes of a hatching.

ctypedef struct Boxes:
    index dims
    double* direction  # a cosine and a sine
    double* bounds  # for each branch: its lowest coordinates, and then its highest


cdef void choose_direction(Boxes boxes, const double* controls, index n_spans) noexcept nogil:
    """Average the spans' directions with their angles doubled, so that forth and back agree."""
    cdef double cosine = 0, sine = 0, x, y, size
    cdef const double* start
    cdef index span
    for span in range(n_spans if boxes.dims > 1 else 0):
        start = controls + 4 * span * boxes.dims
        x, y = start[3 * boxes.dims] - start[0], start[3 * boxes.dims + 1] - start[1]
        cosine += x * x - y * y
        sine += 2 * x * y
    # Halve the angle. A quarter turn gives the same boxes, so take the half that does not cancel.
    x = fabs(cosine) + sqrt(cosine * cosine + sine * sine)
    y = sine if cosine > 0 else -sine
    size = sqrt(x * x + y * y)
    boxes.direction[0] = x / size if size > DBL_EPSILON else 1
    boxes.direction[1] = y / size if size > DBL_EPSILON else 0


cdef inline double turned(Boxes boxes, const double* point, index k) noexcept nogil:
    """Return a point's coordinate along one side of the boxes."""
    if k > 1 or boxes.dims == 1:
        return point[k]
    if k == 0:
        return boxes.direction[0] * point[0] + boxes.direction[1] * point[1]
    return boxes.direction[0] * point[1] - boxes.direction[1] * point[0]


cdef inline double* box_of(Boxes boxes, index branch) noexcept nogil:
    return boxes.bounds + 2 * branch * boxes.dims


cdef void box_span(Boxes boxes, index branch, const double* controls) noexcept nogil:
    cdef double* low = box_of(boxes, branch)
    cdef double* high = low + boxes.dims
    cdef double coordinate
    cdef index k, control
    for k in range(boxes.dims):
        low[k], high[k] = INFINITY, -INFINITY
        for control in range(4):
            coordinate = turned(boxes, controls + control * boxes.dims, k)
            low[k] = lesser(coordinate, low[k])
            high[k] = greater(coordinate, high[k])


cdef void box_fork(Boxes boxes, index branch, index left, index right) noexcept nogil:
    cdef double* box = box_of(boxes, branch)
    cdef index k
    for k in range(boxes.dims):
        box[k] = lesser(box_of(boxes, left)[k], box_of(boxes, right)[k])
    for k in range(boxes.dims, 2 * boxes.dims):
        box[k] = greater(box_of(boxes, left)[k], box_of(boxes, right)[k])


cdef inline double gap_to_box(Boxes boxes, index branch, const double* point) noexcept nogil:
    cdef const double* low = box_of(boxes, branch)
    cdef const double* high = low + boxes.dims
    cdef double squared = 0, coordinate, gap
    cdef index k
    for k in range(boxes.dims):
        coordinate = turned(boxes, point, k)
        gap = coordinate - clip(coordinate, low[k], high[k])
        squared += gap * gap
    return sqrt(squared)
