"""The profile of breakpoints, compiled for AVX2. Importing it on a CPU without AVX2 is an error."""

include "../profile/breakpoints.pxi"
include "schemes.pxi"
