from ..network.network cimport Network
from .decoder cimport Decoder


# A decoder with no limit on its passes, for rows of this width.
cdef Decoder decoder_for(Network network, Py_ssize_t width, bint is_main_thread)
