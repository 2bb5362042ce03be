/* What Cython cannot say: the width of a vector, a prefetch, and a transposition in registers. */

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#else
#define VECTOR_BYTES 32
#endif
#define SQUARE_BYTES 32

/* Against a zero that it can see, or a plain negation, gcc blends where a min or max would do. */
static volatile int OPAQUE_ZERO = 0;

#if defined(__GNUC__)
#define PREFETCH(address) __builtin_prefetch(address, 0, 2)
#define ATTRIBUTE(name) __attribute__((name))
#else
#define PREFETCH(address) ((void)(address))
#define ATTRIBUTE(name)
#endif

/* A Quad is four words of 4 bytes. From word k on, ZIP gives a b a b, and JOIN gives a a b b. */
#if defined(__AVX__) /* Two side by side: loading them does the first round of shuffling. */
#include <immintrin.h>
typedef __m256 Quad;
#define HALF(line) _mm_loadu_ps(FROM(line))
#define READ(line) _mm256_insertf128_ps(_mm256_castps128_ps256(HALF(line)), HALF(line + n), 1)
#define WRITE(line, quad) _mm256_storeu_ps(TO(line), quad)
#define ZIP(a, b, k) (k ? _mm256_unpackhi_ps(a, b) : _mm256_unpacklo_ps(a, b))
#define JOIN(a, b, k) _mm256_shuffle_ps(a, b, k ? 0xEE : 0x44)
#else
#define READ(line) (*(Quad *)FROM(line))
#define WRITE(line, quad) (*(Quad *)TO(line) = quad)
#if defined(__clang__) || __GNUC__ >= 12 /* NEON, SSE2 or any other vector of 16 bytes */
typedef int Quad __attribute__((vector_size(16), aligned(1), may_alias));
#define ZIP(a, b, k) __builtin_shufflevector(a, b, k, k + 4, k + 1, k + 5)
#define JOIN(a, b, k) __builtin_shufflevector(a, b, k, k + 1, k + 4, k + 5)
#else
typedef struct { int at[4]; } ATTRIBUTE(may_alias) Quad;
#define ZIP(a, b, k) ((Quad){{a.at[k], b.at[k], a.at[k + 1], b.at[k + 1]}})
#define JOIN(a, b, k) ((Quad){{a.at[k], a.at[k + 1], b.at[k], b.at[k + 1]}})
#endif
#endif

/* Quarter (i, j) of the square, n numbers a side, goes to quarter (j, i). */
#define LINE(k, outside) ((outside) ? lines[k] + offset : (char *)corner + (k) * VECTOR_BYTES)
#define FROM(line) ((void *)(LINE(i * n + line, !outward) + 16 * j))
#define TO(line) ((void *)(LINE(j * n + line, outward) + 16 * i))

/* Transpose a square of numbers of `size` bytes, between the caller's lines (from `offset` on) and
   the rows of scratch at `corner`: into the lines if `outward`, and otherwise out of them. */
static inline ATTRIBUTE(always_inline)
void transpose(char *const *lines, Py_ssize_t offset, void *corner, int size, int outward) {
    for (size_t i = 0, n = 16 / size; i < SQUARE_BYTES / sizeof(Quad); i++)
        for (size_t j = 0; j < 2; j++) {
            Quad a = READ(0), b = READ(1);
            if (n == 4) {
                Quad c = READ(2), d = READ(3), high_ab = ZIP(a, b, 2), high_cd = ZIP(c, d, 2);
                WRITE(2, JOIN(high_ab, high_cd, 0)), WRITE(3, JOIN(high_ab, high_cd, 2));
                a = ZIP(a, b, 0), b = ZIP(c, d, 0);
            }
            WRITE(0, JOIN(a, b, 0)), WRITE(1, JOIN(a, b, 2));
        }
}
