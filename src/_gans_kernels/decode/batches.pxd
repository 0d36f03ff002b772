from ..network.network cimport Network
from .decoder cimport Decoder


# With no limit, for rows of this width. Only the caller's thread `is_main_thread`.
cdef Decoder decoder_for(Network network, Py_ssize_t width, bint is_main_thread)
