/* setup.py has gcc and clang read this before each module.
 *
 * glibc 2.35 gave hypot a new symbol version, and a module linked to that one would not load on
 * any older system. The first version computes the same bits, and keeps the wheel at glibc 2.17.
 */
#if defined(__linux__) && defined(__LP64__) && defined(__has_include)
#if __has_include(<gnu/libc-version.h>)

#if defined(__x86_64__)
__asm__(".symver hypot, hypot@GLIBC_2.2.5");
#elif defined(__aarch64__)
__asm__(".symver hypot, hypot@GLIBC_2.17");
#endif

#endif
#endif
