"""The slot profile, compiled for what every CPU of the platform has: SSE2 or NEON."""

include "slots.pxi"
include "schemes.pxi"
