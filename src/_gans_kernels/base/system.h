/* What the kernels ask of the machine: a clock, atomic counters, waiting, and the CPU's features. */
#ifndef GANS_SYSTEM_H
#define GANS_SYSTEM_H

#include <stdint.h>

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#define NOMINMAX
#define NOGDI
#include <windows.h>
static inline double gans_now(void) {
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return (double)ticks.QuadPart / (double)rate.QuadPart;
}
static inline void gans_yield(void) { SwitchToThread(); }
static inline void gans_nap(double seconds) { Sleep(1 + (DWORD)(1000 * seconds)); }
#else
#include <sched.h>
#include <time.h>
static inline double gans_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
static inline void gans_yield(void) { sched_yield(); }
static inline void gans_nap(double seconds) {
    struct timespec pause = {0, (long)(1e9 * seconds)};
    nanosleep(&pause, NULL);
}
#endif

#if defined(_MSC_VER)
#include <intrin.h>
static inline int64_t gans_load(int64_t *p) { return ReadAcquire64(p); }
static inline void gans_add(int64_t *p, int64_t x) { InterlockedExchangeAdd64(p, x); }
static inline int gans_advance(int64_t *p, int64_t from) {
    return InterlockedCompareExchange64(p, from + 1, from) == from;
}
#else
static inline int64_t gans_load(int64_t *p) { return __atomic_load_n(p, __ATOMIC_ACQUIRE); }
static inline void gans_add(int64_t *p, int64_t x) { __atomic_fetch_add(p, x, __ATOMIC_ACQ_REL); }
/* Adds one if the counter still stands at `from`, and says whether it did. */
static inline int gans_advance(int64_t *p, int64_t from) {
    return __atomic_compare_exchange_n(p, &from, from + 1, 0, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
}
#endif

/* The CPU is asked directly. __builtin_cpu_supports relies on a constructor in the compiler's
   runtime, which does not run when another toolchain links the module. */
#if defined(_MSC_VER) && defined(_M_X64)
#define GANS_X86_64
static inline void gans_cpuid(int leaf, unsigned info[4]) { __cpuidex((int *)info, leaf, 0); }
static inline uint64_t gans_saved_registers(void) { return _xgetbv(0); }
#elif defined(__x86_64__)
#define GANS_X86_64
static inline void gans_cpuid(int leaf, unsigned info[4]) {
    __asm__("cpuid" : "=a"(info[0]), "=b"(info[1]), "=c"(info[2]), "=d"(info[3]) : "a"(leaf), "c"(0));
}
static inline uint64_t gans_saved_registers(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0)); /* volatile: it faults without OSXSAVE */
    return (uint64_t)high << 32 | low;
}
#endif

/* AVX2 with BMI1 and BMI2, and an operating system that saves the wide registers. It is slow in a
   virtual machine, so callers keep the answer. */
static inline int gans_has_avx2(void) {
#if defined(GANS_X86_64)
    const unsigned osxsave = 1u << 27, bmi1_avx2_bmi2 = 1u << 3 | 1u << 5 | 1u << 8;
    unsigned info[4];
    gans_cpuid(0, info);
    if (info[0] < 7) return 0;
    gans_cpuid(1, info);
    if (!(info[2] & osxsave) || (gans_saved_registers() & 6) != 6) return 0;
    gans_cpuid(7, info);
    return (info[1] & bmi1_avx2_bmi2) == bmi1_avx2_bmi2;
#else
    return 0;
#endif
}

#endif
