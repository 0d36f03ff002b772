"""Buffers that live as long as the kernel that owns them."""

cimport cython
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcpy


@cython.final
@cython.no_gc_clear
cdef class Memory:
    def __cinit__(self):
        self.addresses = []

    def __dealloc__(self):
        for address in self.addresses or ():
            free(<void*><size_t>address)

    cdef void* take(self, size_t count, size_t item_size) except NULL:
        return self._own(calloc(max(count, <size_t>1), item_size), count * item_size)

    cdef void* reserve(self, size_t count, size_t item_size) except NULL:
        return self._own(malloc(max(count * item_size, <size_t>1)), count * item_size)

    cdef void* _own(self, void* buffer, size_t size) except NULL:
        if buffer == NULL:
            raise MemoryError(f"could not allocate {size} bytes")
        self.addresses.append(<size_t>buffer)
        return buffer

    cdef void* take_aligned(self, size_t size) except NULL:
        return <void*>((<size_t>self.take(size + 63, 1) + 63) & ~<size_t>63)

    cdef void* copy(self, const void* source, size_t count, size_t item_size) except NULL:
        cdef void* buffer = self.take(count, item_size)
        if count:
            memcpy(buffer, source, count * item_size)
        return buffer
