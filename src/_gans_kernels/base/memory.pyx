"""Buffers that live as long as the kernel that owns them."""

cimport cython
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcpy

cdef enum:
    HEADER = 16  # bytes before each buffer, which point to the previous buffer


@cython.final
cdef class Memory:
    def __dealloc__(self):
        cdef void* buffer
        while self.last != NULL:
            buffer, self.last = self.last, (<void**>self.last)[0]
            free(buffer)

    cdef void* allocate(self, size_t count, size_t item_size) except NULL:
        return self._own(calloc(count * item_size + HEADER, 1), count * item_size)

    cdef void* allocate_raw(self, size_t count, size_t item_size) except NULL:
        return self._own(malloc(count * item_size + HEADER), count * item_size)

    cdef void* _own(self, void* buffer, size_t size) except NULL:
        if buffer == NULL:
            raise MemoryError(f"could not allocate {size} bytes")
        (<void**>buffer)[0], self.last = self.last, buffer
        return <char*>buffer + HEADER

    cdef void* allocate_aligned(self, size_t size) except NULL:
        return <void*>((<size_t>self.allocate(size + 63, 1) + 63) & ~<size_t>63)

    cdef void* copy(self, const void* source, size_t count, size_t item_size) except NULL:
        cdef void* buffer = self.allocate(count, item_size)
        if count:
            memcpy(buffer, source, count * item_size)
        return buffer
