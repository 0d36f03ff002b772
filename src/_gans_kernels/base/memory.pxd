cimport cython


# Owns zeroed buffers and frees them when it is deleted. Kernels allocate only when they are built.
@cython.final
cdef class Memory:
    cdef void* last

    cdef void* allocate(self, size_t count, size_t item_size) except NULL
    # The buffer is not zeroed, so pages that are never used cost nothing.
    cdef void* allocate_raw(self, size_t count, size_t item_size) except NULL
    # The buffer starts on a cache line, so that no vector straddles two.
    cdef void* allocate_aligned(self, size_t size) except NULL
    cdef void* copy(self, const void* source, size_t count, size_t item_size) except NULL
    cdef void* _own(self, void* buffer, size_t size) except NULL
