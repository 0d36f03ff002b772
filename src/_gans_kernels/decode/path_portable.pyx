"""The slot profile, compiled for what every CPU of the platform has: SSE2 or NEON."""

include "../profile/slots.pxi"
include "schemes.pxi"
include "interleaved.pxi"
