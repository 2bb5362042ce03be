/* What Cython cannot say: the width of a vector, a prefetch, and a transposition in registers. */

#include <string.h>

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#else
#define VECTOR_BYTES 32
#endif

/* Against a zero that it can see, or a plain negation, gcc blends where a min or max would do. */
static volatile int OPAQUE_ZERO = 0;

#if defined(__GNUC__)
#define PREFETCH(address) __builtin_prefetch(address, 0, 2) /* to the second-level cache */
#define PREFETCH_NEAR(address) __builtin_prefetch(address, 0, 3) /* to the first */
#define INLINED static inline __attribute__((always_inline))
#else
#define PREFETCH(address) ((void)(address))
#define PREFETCH_NEAR(address) ((void)(address))
#define INLINED static inline
#endif

/* A Quad is four words of 4 bytes. Each kind of machine has its own way to shuffle two of them:

       zip_low(a, b)  = a0 b0 a1 b1        join_low(a, b)  = a0 a1 b0 b1
       zip_high(a, b) = a2 b2 a3 b3        join_high(a, b) = a2 a3 b2 b3  */

#define QUAD_BYTES 16

#if defined(__AVX__)

/* Two quads side by side. Loading them from two lines does the first round of shuffling. */
#include <immintrin.h>
typedef __m256 Quad;

INLINED Quad read_quad(const char *from, const char *beside) {
    Quad low = _mm256_castps128_ps256(_mm_loadu_ps((const float *)from));
    return _mm256_insertf128_ps(low, _mm_loadu_ps((const float *)beside), 1);
}
INLINED void write_quad(char *to, Quad quad) { _mm256_storeu_ps((float *)to, quad); }
INLINED Quad zip_low(Quad a, Quad b) { return _mm256_unpacklo_ps(a, b); }
INLINED Quad zip_high(Quad a, Quad b) { return _mm256_unpackhi_ps(a, b); }
INLINED Quad join_low(Quad a, Quad b) { return _mm256_shuffle_ps(a, b, _MM_SHUFFLE(1, 0, 1, 0)); }
INLINED Quad join_high(Quad a, Quad b) { return _mm256_shuffle_ps(a, b, _MM_SHUFFLE(3, 2, 3, 2)); }

#else

#if defined(__clang__) || __GNUC__ >= 12 /* NEON, SSE2 or any other vector of 16 bytes */
typedef int Quad __attribute__((vector_size(QUAD_BYTES)));

INLINED Quad zip_low(Quad a, Quad b) { return __builtin_shufflevector(a, b, 0, 4, 1, 5); }
INLINED Quad zip_high(Quad a, Quad b) { return __builtin_shufflevector(a, b, 2, 6, 3, 7); }
INLINED Quad join_low(Quad a, Quad b) { return __builtin_shufflevector(a, b, 0, 1, 4, 5); }
INLINED Quad join_high(Quad a, Quad b) { return __builtin_shufflevector(a, b, 2, 3, 6, 7); }
#else
typedef struct { int at[4]; } Quad;

INLINED Quad zip_low(Quad a, Quad b) { return (Quad){{a.at[0], b.at[0], a.at[1], b.at[1]}}; }
INLINED Quad zip_high(Quad a, Quad b) { return (Quad){{a.at[2], b.at[2], a.at[3], b.at[3]}}; }
INLINED Quad join_low(Quad a, Quad b) { return (Quad){{a.at[0], a.at[1], b.at[0], b.at[1]}}; }
INLINED Quad join_high(Quad a, Quad b) { return (Quad){{a.at[2], a.at[3], b.at[2], b.at[3]}}; }
#endif

INLINED Quad read_quad(const char *from, const char *beside) {
    Quad quad;
    (void)beside;
    memcpy(&quad, from, QUAD_BYTES);
    return quad;
}
INLINED void write_quad(char *to, Quad quad) { memcpy(to, &quad, QUAD_BYTES); }

#endif

/* A square of numbers, two quads wide. It is transposed quarter by quarter. */

#define SQUARE_BYTES (2 * QUAD_BYTES)

typedef struct {
    char *const *lines; /* the caller's, where the square starts `offset` bytes into each */
    Py_ssize_t offset;
    char *corner; /* where it starts in the rows of scratch */
    int outward;  /* whether it goes from scratch to the caller's lines, or the other way */
    size_t n;     /* the numbers in a quad, and so the rows in a quarter */
} Square;

INLINED char *row_of(Square square, size_t row, int is_callers) {
    return is_callers ? square.lines[row] + square.offset : square.corner + row * VECTOR_BYTES;
}

/* Read a row of quarter (i, j). A double Quad also takes that row of the quarter below. */
INLINED Quad read_row(Square square, size_t i, size_t j, size_t row) {
    const char *from = row_of(square, i * square.n + row, !square.outward);
    const char *beside = row_of(square, (1 - i) * square.n + row, !square.outward);
    return read_quad(from + j * QUAD_BYTES, beside + j * QUAD_BYTES);
}

INLINED void write_row(Square square, size_t i, size_t j, size_t row, Quad quad) {
    write_quad(row_of(square, i * square.n + row, square.outward) + j * QUAD_BYTES, quad);
}

/* Quarter (i, j) of the source goes to quarter (j, i) of the target. */
INLINED void transpose_quarter(Square square, size_t i, size_t j) {
    Quad a = read_row(square, i, j, 0);
    Quad b = read_row(square, i, j, 1);
    if (square.n == 2) {
        write_row(square, j, i, 0, join_low(a, b));
        write_row(square, j, i, 1, join_high(a, b));
    } else {
        Quad c = read_row(square, i, j, 2);
        Quad d = read_row(square, i, j, 3);
        write_row(square, j, i, 0, join_low(zip_low(a, b), zip_low(c, d)));
        write_row(square, j, i, 1, join_high(zip_low(a, b), zip_low(c, d)));
        write_row(square, j, i, 2, join_low(zip_high(a, b), zip_high(c, d)));
        write_row(square, j, i, 3, join_high(zip_high(a, b), zip_high(c, d)));
    }
}

/* Transpose a square of numbers of `size` bytes. `Square` explains the other arguments. */
INLINED void transpose(char *const *lines, Py_ssize_t offset, void *corner, int size, int outward) {
    Square square = {lines, offset, (char *)corner, outward, QUAD_BYTES / size};
    for (size_t i = 0; i < SQUARE_BYTES / sizeof(Quad); i++)
        for (size_t j = 0; j < 2; j++)
            transpose_quarter(square, i, j);
}
