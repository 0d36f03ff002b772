from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t, uint8_t


cdef extern from "base/vector.h" nogil:
    const char* GANS_VECTORS

    int gans_lowest_bit(uint64_t bits)
    int gans_highest_bit(uint64_t bits)
    uint64_t gans_room(const uint32_t* slots, uint32_t demand, bint wide)
    void gans_take_unaligned(uint32_t* slots, uint32_t demand, int64_t length)
    void gans_subtract(int64_t* to, const int64_t* a, const int64_t* b, int64_t size)
    void gans_running_sum(int32_t* counts, int64_t size)
    void gans_fill(uint32_t* slots, uint32_t level)
    void gans_take(uint32_t* slots, uint32_t demand, int64_t start, int64_t length)
    uint64_t gans_overloads(const uint64_t* used, uint64_t demand, uint64_t guards)
    void gans_unite(uint64_t* bits, const uint64_t** rows, int count, int64_t offset)
    void gans_move_up(void* values)
    int gans_distance(const uint8_t* a, const uint8_t* b, int size)
