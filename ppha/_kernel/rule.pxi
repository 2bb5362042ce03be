# The subdivision rule, and the per-point loops that apply it for one level.
#
# Four samples z, p, q, w give the two points  p + (inset - sag)  and  q - (inset + sag).
# Reversing the samples negates the inset and keeps the sag, exactly, so results mirror bit for
# bit. With a and b the second differences at p and q, and H their harmonic mean, the paper has
#
#     inset = (q - p)/4 + (b - H if |a| >= |b| else H - a)/64        sag = 6H/64
#
# With share = min(|a|, |b|) / (|a| + |b|), both cases of the bracket equal share * (b - a),
# and H = 2 * minmod(a, b) * (1 - share). That form has no a * b, which would overflow.

from cython cimport floating

cdef enum:
    BATCH = 512  # points between the two loops of a sweep
    LINE_BATCH = 128  # the same for a single channel, where fewer are faster

# One tag type for each scheme, so that each gets a loop with no test of the scheme inside.
ctypedef struct Ppha:
    char unused
ctypedef struct Monotone:
    char unused
ctypedef struct Linear:
    char unused
ctypedef struct Chaikin:
    char unused

ctypedef fused Scheme:
    Ppha
    Monotone
    Linear
    Chaikin

# Against a zero that it can see, or a plain negation, gcc blends where a min or max would do.
cdef volatile int OPAQUE_ZERO = 0


cdef inline floating lesser(floating a, floating b) noexcept nogil:
    """The minimum; b if either is NaN, as the vector instruction has it."""
    return a if a < b else b


cdef inline floating greater(floating a, floating b) noexcept nogil:
    """The maximum; b if either is NaN."""
    return a if a > b else b


cdef inline void apply_rule(
    Scheme* scheme, const floating[::1] source, Py_ssize_t at, Py_ssize_t width,
    Py_ssize_t count, floating* inset, floating* sag,
) noexcept nogil:
    """Find `count` insets and sags. Neighbouring samples lie `width` apart, from source[at]."""
    # Constants are cast because a bare literal would drag float32 through double.
    cdef floating zero = OPAQUE_ZERO
    cdef floating z, p, q, w, step, a, b, limit, share, minmod
    cdef Py_ssize_t i
    for i in range(count):
        z = source[at + i]
        p = source[at + i + width]
        q = source[at + i + 2 * width]
        w = source[at + i + 3 * width]
        step = q - p
        a = step - (p - z)
        b = (w - q) - step
        if Scheme is Monotone:
            limit = abs(step + step)
            a = greater(zero - limit, lesser(limit, a))
            b = greater(zero - limit, lesser(limit, b))

        if Scheme is Chaikin:
            inset[i] = step * <floating>0.25
            sag[i] = 0
        elif Scheme is Linear:
            inset[i] = step * <floating>0.25 + (b - a) * <floating>(1.0 / 128)
            sag[i] = (a + b) * <floating>(3.0 / 64)
        else:
            # The paper's branch, |a| against |b|. Flat data gives 0 / 0, and so a share of 0.
            share = greater(lesser(abs(a), abs(b)) / (abs(a) + abs(b)), zero)
            minmod = greater(lesser(a, b), lesser(greater(a, b), zero))
            inset[i] = step * <floating>0.25 + share * ((b - a) * <floating>(1.0 / 64))
            sag[i] = (minmod * <floating>(12.0 / 64)) * (<floating>1 - share)


cdef inline void place(
    floating p, floating q, floating inset, floating sag, floating* first, floating* second,
) noexcept nogil:
    first[0] = p + (inset - sag)
    second[0] = q - (inset + sag)


cdef void sweep(
    int scheme, const floating[::1] source, Py_ssize_t at, Py_ssize_t n_intervals,
    Py_ssize_t width, floating[::1] target, Py_ssize_t to, Py_ssize_t stride,
) noexcept nogil:
    """Run one level: n_intervals + 3 packed rows at source[at] give twice n_intervals rows.

    A row is `width` channels, at most BATCH. The new rows go `stride` apart from target[to].
    `scheme` is an index into `_checks.SCHEMES`. Two short loops keep more points in flight
    than one long one, and let the rule vectorise whatever the layout of the target.
    """
    cdef floating inset[BATCH]
    cdef floating sag[BATCH]
    cdef Py_ssize_t batch_rows = LINE_BATCH if width == 1 else BATCH // width
    cdef Py_ssize_t n_rows, i, c, k
    while n_intervals > 0:
        n_rows = min(n_intervals, batch_rows)
        if scheme == 0:
            apply_rule(<Ppha*>NULL, source, at, width, n_rows * width, inset, sag)
        elif scheme == 1:
            apply_rule(<Monotone*>NULL, source, at, width, n_rows * width, inset, sag)
        elif scheme == 2:
            apply_rule(<Linear*>NULL, source, at, width, n_rows * width, inset, sag)
        else:
            apply_rule(<Chaikin*>NULL, source, at, width, n_rows * width, inset, sag)

        if stride == 1:  # vectorised along the samples
            for i in range(n_rows):
                place(
                    source[at + i + 1], source[at + i + 2], inset[i], sag[i],
                    &target[to + 2 * i], &target[to + 2 * i + 1],
                )
        elif width == 1:  # one channel among several
            for i in range(n_rows):
                place(
                    source[at + i + 1], source[at + i + 2], inset[i], sag[i],
                    &target[to + 2 * i * stride], &target[to + (2 * i + 1) * stride],
                )
        else:  # vectorised across the channels
            for i in range(n_rows):
                for c in range(width):
                    k = i * width + c
                    place(
                        source[at + k + width], source[at + k + 2 * width], inset[k], sag[k],
                        &target[to + 2 * i * stride + c], &target[to + (2 * i + 1) * stride + c],
                    )
        n_intervals -= n_rows
        at += n_rows * width
        to += 2 * n_rows * stride
