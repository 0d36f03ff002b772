"""The profile of breakpoints, compiled for what every CPU of the platform has."""

include "../profile/breakpoints.pxi"
include "schemes.pxi"
