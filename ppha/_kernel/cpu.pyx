"""Ask the processor what it runs, before any code that needs the answer is loaded."""

cdef extern from *:
    """
    #if defined(_MSC_VER) && defined(_M_X64)
    #include <intrin.h>
    #define CPUID(leaf, r) __cpuidex((int *)(r), leaf, 0)
    #define XGETBV(r) ((r)[0] = (unsigned)_xgetbv(0))
    #elif defined(__x86_64__)
    #include <cpuid.h>
    #define CPUID(leaf, r) __cpuid_count(leaf, 0, (r)[0], (r)[1], (r)[2], (r)[3])
    #define XGETBV(r) __asm__ volatile("xgetbv" : "=a"((r)[0]), "=d"((r)[3]) : "c"(0))
    #else
    #define CPUID(leaf, r) ((r)[0] = (r)[1] = (r)[2] = (r)[3] = 0)
    #define XGETBV(r) ((r)[0] = 0)
    #endif
    """
    void CPUID(unsigned leaf, unsigned* registers)
    void XGETBV(unsigned* registers)

# Bits of CPUID and XCR0. Each set is all that any compiler may use for that build.
cdef unsigned FMA_OSXSAVE_AVX = 1 << 12 | 1 << 27 | 1 << 28  # leaf 1, ECX
cdef unsigned BMI_AVX2 = 1 << 3 | 1 << 5 | 1 << 8  # leaf 7, EBX
cdef unsigned AVX512_F_DQ_CD_BW_VL = 1 << 16 | 1 << 17 | 1 << 28 | 1 << 30 | 1U << 31
cdef unsigned SAVES_YMM = 0x06  # XCR0: the operating system saves these registers
cdef unsigned SAVES_ZMM = 0xE6

cdef enum:
    EAX, EBX, ECX  # where `CPUID` and `XGETBV` put them


cdef bint has(unsigned bits, unsigned wanted):
    return bits & wanted == wanted


def instruction_sets():
    """Name the instruction sets that this machine runs, slowest first."""
    cdef unsigned[4] most, basic, extended, saved
    CPUID(0, most)
    CPUID(1, basic)
    if most[EAX] < 7 or not has(basic[ECX], FMA_OSXSAVE_AVX):
        return ["baseline"]
    CPUID(7, extended)
    XGETBV(saved)
    if not (has(extended[EBX], BMI_AVX2) and has(saved[EAX], SAVES_YMM)):
        return ["baseline"]
    if not (has(extended[EBX], AVX512_F_DQ_CD_BW_VL) and has(saved[EAX], SAVES_ZMM)):
        return ["baseline", "avx2"]
    return ["baseline", "avx2", "avx512"]
