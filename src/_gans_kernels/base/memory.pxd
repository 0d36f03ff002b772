cimport cython


# Owns zeroed buffers until it dies. Kernels take all they need when they are built.
@cython.final
cdef class Memory:
    cdef void* last

    cdef void* allocate(self, size_t count, size_t item_size) except NULL
    # Not zeroed, so that what is never used costs nothing.
    cdef void* allocate_raw(self, size_t count, size_t item_size) except NULL
    # Starts on a cache line, so that no vector straddles two.
    cdef void* allocate_aligned(self, size_t size) except NULL
    cdef void* copy(self, const void* source, size_t count, size_t item_size) except NULL
    cdef void* _own(self, void* buffer, size_t size) except NULL
