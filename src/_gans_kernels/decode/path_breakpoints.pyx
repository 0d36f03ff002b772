"""The schemes, compiled around the profile of breakpoints."""

include "../profile/breakpoints.pxi"
include "schemes.pxi"
