from libc.stdint cimport uint8_t, uint32_t, uint64_t


cdef extern from "base/vector.h" nogil:
    const char* GANS_VECTORS

    ctypedef struct gans_need:
        pass

    int gans_lowest_bit(uint64_t bits)
    int gans_highest_bit(uint64_t bits)
    gans_need gans_spread(const uint32_t* amounts)
    uint64_t gans_full(const uint8_t* block, const gans_need* need)
    void gans_take(uint8_t* block, const gans_need* need, int first, int length, int blocks)
    int gans_distance(const uint8_t* a, const uint8_t* b, int size)
