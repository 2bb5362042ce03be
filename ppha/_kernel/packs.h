/* A pack is one float64 for each lane of a vector. Its +, -, * and / work lane by lane, so a
   formula on packs reads like one on numbers, and no lane's bits depend on how many there are. */

#include <stdint.h>
#include <string.h>

#if defined(__GNUC__)

#if defined(__AVX__)
#define N_LANES 4
#else
#define N_LANES 2
#endif
#define ON_PACKS static inline __attribute__((always_inline))
typedef double pack __attribute__((vector_size(8 * N_LANES), aligned(8)));
typedef uint64_t pack_bits __attribute__((vector_size(8 * N_LANES), aligned(8)));

ON_PACKS double first_lane(pack a) { return a[0]; }
ON_PACKS pack_bits bits_of(pack a) { return (pack_bits)a; }
ON_PACKS pack from_bits(pack_bits bits) { return (pack)bits; }
ON_PACKS pack if_less(pack a, pack b, pack then, pack otherwise) {
    pack_bits is_less = (pack_bits)(a < b);
    return from_bits((bits_of(then) & is_less) | (bits_of(otherwise) & ~is_less));
}

#else /* a compiler without vector types has one lane */

#define N_LANES 1
#define ON_PACKS static inline
typedef double pack;
typedef uint64_t pack_bits;

ON_PACKS double first_lane(pack a) { return a; }
ON_PACKS pack_bits bits_of(pack a) { pack_bits bits; memcpy(&bits, &a, 8); return bits; }
ON_PACKS pack from_bits(pack_bits bits) { pack a; memcpy(&a, &bits, 8); return a; }
ON_PACKS pack if_less(pack a, pack b, pack then, pack otherwise) { return a < b ? then : otherwise; }

#endif

ON_PACKS pack spread(double number) { pack zeros = {0}; return number - zeros; }
ON_PACKS pack inverse(pack a) { return 1.0 / a; }
ON_PACKS pack at_most(pack a, pack limit) { return if_less(a, limit, a, limit); }
ON_PACKS pack at_least(pack a, pack limit) { return if_less(limit, a, a, limit); }

/* Memory holds either a number for each lane, or one that stands for all of them. */
ON_PACKS pack load(const double *from, int is_one) {
    return is_one ? spread(*from) : *(const pack *)from;
}
ON_PACKS void store(double *to, int is_one, pack a) {
    if (is_one)
        *to = first_lane(a);
    else
        *(pack *)to = a;
}

/* A positive number is its mantissa, from 1 to 2, times 2 to the power of its exponent. A whole
   number that is added to 2^52 appears in the lowest bits of the sum. */
#define TWO_TO_52 4503599627370496.0

ON_PACKS pack mantissa(pack a) { return from_bits((bits_of(a) << 12 >> 12) | bits_of(spread(1))); }
ON_PACKS pack exponent(pack a) {
    return from_bits((bits_of(a) >> 52) | bits_of(spread(TWO_TO_52))) - (TWO_TO_52 + 1023);
}
ON_PACKS pack nearest_whole(pack a) { return (a + 1.5 * TWO_TO_52) - 1.5 * TWO_TO_52; }
ON_PACKS pack power_of_two(pack whole) { return from_bits(bits_of(whole + (TWO_TO_52 + 1023)) << 52); }
