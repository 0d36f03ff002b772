"""The slot profile, compiled for AVX2. Importing it on a CPU without AVX2 is an error."""

include "../profile/slots.pxi"
include "schemes.pxi"
include "interleaved.pxi"
