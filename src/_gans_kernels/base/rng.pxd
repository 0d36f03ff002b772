# SplitMix64 (Steele, Lea and Flood, 2014). Every task seeds a stream of its own from its number,
# so results do not depend on which thread runs it.
from libc.stdint cimport uint64_t

ctypedef uint64_t Rng


cdef inline uint64_t scramble(uint64_t bits) noexcept nogil:
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline Rng stream(uint64_t seed, uint64_t number) noexcept nogil:
    return scramble(scramble(seed) + number)


cdef inline uint64_t random_bits(Rng* rng) noexcept nogil:
    rng[0] += 0x9E3779B97F4A7C15ULL
    return scramble(rng[0])


cdef inline int below(Rng* rng, int limit) noexcept nogil:
    return <int>(((random_bits(rng) >> 32) * <uint64_t>limit) >> 32)


cdef inline double uniform(Rng* rng) noexcept nogil:
    return <double><long long>(random_bits(rng) >> 11) * (1.0 / 9007199254740992.0)
