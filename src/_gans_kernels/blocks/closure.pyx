"""The transitive closure of the precedence graph, without ever holding all of it."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memset

from ..base.memory cimport Memory

cdef enum:
    WORDS = 16  # of the bit sets, which cover one block of activities at a time


cdef inline int64_t count_bits(uint64_t bits) noexcept nogil:
    bits -= (bits >> 1) & 0x5555555555555555ULL
    bits = (bits & 0x3333333333333333ULL) + ((bits >> 2) & 0x3333333333333333ULL)
    return (((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56


def count_descendants(const int64_t[::1] begin, const int64_t[::1] after, int64_t[::1] counts,
                      uint8_t[::1] is_redundant):
    """Adds to `counts` how many activities follow each, and marks the arcs that others imply.

    The arcs from j are in range(begin[j], begin[j + 1]), and lead to higher numbers.
    """
    cdef Py_ssize_t size = counts.shape[0], first, end, j, arc, word, target
    cdef Memory memory = Memory()
    cdef uint64_t* sets = <uint64_t*>memory.allocate(size * WORDS, sizeof(uint64_t))
    cdef uint64_t* own
    for first in range(0, size, 64 * WORDS):
        end = min(size, first + 64 * WORDS)
        with nogil:
            for j in range(end - 1, -1, -1):
                own = sets + j * WORDS
                memset(own, 0, WORDS * sizeof(uint64_t))
                for arc in range(begin[j], begin[j + 1]):
                    for word in range(WORDS if after[arc] < end else 0):
                        own[word] |= sets[after[arc] * WORDS + word]
                for arc in range(begin[j], begin[j + 1]):
                    if first <= after[arc] < end:
                        target = after[arc] - first
                        is_redundant[arc] = own[target >> 6] >> (target & 63) & 1
                        own[target >> 6] |= 1ULL << (target & 63)
                for word in range(WORDS):
                    counts[j] += count_bits(own[word])
        PyErr_CheckSignals()
