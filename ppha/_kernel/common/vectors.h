/* What Cython cannot say: the width of a vector, a prefetch, and a transposition in registers. */

#include <stddef.h>

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#else
#define VECTOR_BYTES 32
#endif

#if defined(__GNUC__)
#define PREFETCH(address) __builtin_prefetch(address, 0, 2)
#define ALWAYS_INLINE __attribute__((always_inline))
#else
#define PREFETCH(address) ((void)(address))
#define ALWAYS_INLINE
#endif

/* Transpose a square of numbers, 32 bytes a side, between the caller's lines (from `offset` on)
   and the rows of scratch at `corner`: into the lines if `outward`, and otherwise out of them. */
#define SQUARE_BYTES 32
#define TRANSPOSE(type) static inline ALWAYS_INLINE void transpose_##type( \
    char *const *lines, ptrdiff_t offset, type *corner, int outward)
#define PLACE(i, outside) ((outside) ? lines[i] + offset : (char *)corner + (i) * VECTOR_BYTES)
#define FROM(i, byte) ((void *)(PLACE(i, !outward) + (byte)))
#define TO(i) ((void *)PLACE(i, outward))

#if defined(__AVX__)
#include <immintrin.h>

/* Loading half lines does the first round of the shuffling for free. */
#define HALVES(kind, i, j, byte) _mm256_insertf128_##kind( \
    _mm256_cast##kind##128_##kind##256(_mm_loadu_##kind(FROM(i, byte))), \
    _mm_loadu_##kind(FROM(j, byte)), 1)

TRANSPOSE(double) {
    for (int half = 0; half < 2; half++) {
        __m256d a = HALVES(pd, 0, 2, 16 * half), b = HALVES(pd, 1, 3, 16 * half);
        _mm256_storeu_pd(TO(2 * half), _mm256_unpacklo_pd(a, b));
        _mm256_storeu_pd(TO(2 * half + 1), _mm256_unpackhi_pd(a, b));
    }
}

TRANSPOSE(float) {
    for (int half = 0; half < 2; half++) {
        __m256 a = HALVES(ps, 0, 4, 16 * half), b = HALVES(ps, 1, 5, 16 * half);
        __m256 c = HALVES(ps, 2, 6, 16 * half), d = HALVES(ps, 3, 7, 16 * half);
        __m256 low_ab = _mm256_unpacklo_ps(a, b), low_cd = _mm256_unpacklo_ps(c, d);
        __m256 high_ab = _mm256_unpackhi_ps(a, b), high_cd = _mm256_unpackhi_ps(c, d);
        _mm256_storeu_ps(TO(4 * half), _mm256_shuffle_ps(low_ab, low_cd, 0x44));
        _mm256_storeu_ps(TO(4 * half + 1), _mm256_shuffle_ps(low_ab, low_cd, 0xEE));
        _mm256_storeu_ps(TO(4 * half + 2), _mm256_shuffle_ps(high_ab, high_cd, 0x44));
        _mm256_storeu_ps(TO(4 * half + 3), _mm256_shuffle_ps(high_ab, high_cd, 0xEE));
    }
}

#elif defined(__clang__) || __GNUC__ >= 12
/* NEON and SSE2 hold 16 bytes, so each quarter of the square is transposed on its own. */
typedef int Quad __attribute__((vector_size(16), aligned(1), may_alias));
#define EACH_QUARTER for (int i = 0; i < 2; i++) for (int j = 0; j < 2; j++)
#define READ(line) ((Quad *)FROM(line + i * 16 / sizeof *corner, 0))[j]
#define WRITE(line) ((Quad *)TO(line + j * 16 / sizeof *corner))[i]
#define ZIP(a, b, k) __builtin_shufflevector(a, b, k, k + 4, k + 1, k + 5)
#define JOIN(a, b, k) __builtin_shufflevector(a, b, k, k + 1, k + 4, k + 5)

TRANSPOSE(double) { EACH_QUARTER {
    Quad a = READ(0), b = READ(1);
    WRITE(0) = JOIN(a, b, 0), WRITE(1) = JOIN(a, b, 2);
} }

TRANSPOSE(float) { EACH_QUARTER {
    Quad a = READ(0), b = READ(1), c = READ(2), d = READ(3);
    WRITE(0) = JOIN(ZIP(a, b, 0), ZIP(c, d, 0), 0), WRITE(1) = JOIN(ZIP(a, b, 0), ZIP(c, d, 0), 2);
    WRITE(2) = JOIN(ZIP(a, b, 2), ZIP(c, d, 2), 0), WRITE(3) = JOIN(ZIP(a, b, 2), ZIP(c, d, 2), 2);
} }

#else
#define MOVE(type, i, j) (((type *)TO(j))[i] = ((type *)FROM(i, 0))[j])
#define PLAIN(type) TRANSPOSE(type) { \
    for (size_t j = 0; j < SQUARE_BYTES / sizeof(type); j++) \
        for (size_t i = 0; i < SQUARE_BYTES / sizeof(type); i += 4) \
            MOVE(type, i, j), MOVE(type, i + 1, j), MOVE(type, i + 2, j), MOVE(type, i + 3, j); \
}
PLAIN(double)
PLAIN(float)
#endif
