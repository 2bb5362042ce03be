"""Ask the processor what it runs, before any code that needs the answer is loaded."""

cdef extern from *:
    """
    /* The builtin also checks that the operating system saves the wide registers. */
    #if defined(__x86_64__) && defined(__GNUC__)
    #define PPHA_HAS(feature) (__builtin_cpu_supports(feature) != 0)
    #else
    #define PPHA_HAS(feature) 0
    #endif
    #define PPHA_AVX2 PPHA_HAS("avx2")
    #define PPHA_AVX512 (PPHA_HAS("avx512f") && PPHA_HAS("avx512dq") && PPHA_HAS("avx512vl"))
    """
    bint PPHA_AVX2
    bint PPHA_AVX512


def instruction_sets():
    """Name the instruction sets that this machine runs, slowest first."""
    runs = {"baseline": True, "avx2": PPHA_AVX2, "avx512": PPHA_AVX512}
    return [name for name in runs if runs[name]]
