# Which points coincide, by a hash table. Sorting them takes several times as long.

from libc.string cimport memcpy

cdef uint64_t GOLDEN = 0x9E3779B97F4A7C15ULL  # 2**64 over the golden ratio, as in Knuth's hashing


cdef inline uint64_t mixed(uint64_t seed, double value) noexcept nogil:
    """Stir a coordinate into a hash, whose high bits then depend on all of it."""
    cdef uint64_t bits
    value += 0.0  # -0.0 is the same place as 0.0
    memcpy(&bits, &value, sizeof(bits))
    bits ^= seed
    bits = (bits ^ (bits >> 32)) * GOLDEN
    return (bits ^ (bits >> 32)) * GOLDEN


def first_at_place(const double[:, ::1] points):
    """Return, for each point, the index of the first with the same x and y."""
    require(points.shape[1] >= PLANE)
    cdef int n_bits = int(2 * points.shape[0] + 1).bit_length()  # the table stays half empty
    cdef index n_slots = <index>1 << n_bits
    cdef index[::1] table = np.full(n_slots, -1, np.intp)
    result = np.empty(points.shape[0], np.intp)
    cdef index[::1] firsts = result
    cdef index i, slot
    with nogil:
        for i in range(points.shape[0]):
            slot = mixed(mixed(0, points[i, X]), points[i, Y]) >> (64 - n_bits)
            while table[slot] >= 0:
                if same_place(&points[table[slot], 0], &points[i, 0], PLANE):
                    break
                slot = slot + 1 if slot + 1 < n_slots else 0
            if table[slot] < 0:
                table[slot] = i
            firsts[i] = table[slot]
    return result
