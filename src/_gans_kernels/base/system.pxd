from libc.stdint cimport int64_t


cdef extern from "base/system.h" nogil:
    double gans_now()
    void gans_yield()
    void gans_nap(double seconds)  # less than one second
    int64_t gans_load(int64_t* counter)
    void gans_add(int64_t* counter, int64_t amount)
    bint gans_advance(int64_t* counter, int64_t expected)
    bint gans_has_avx2()
