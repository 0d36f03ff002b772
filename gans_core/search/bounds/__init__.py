"""Lower bounds, and the feasibility of the non-renewable resources."""
