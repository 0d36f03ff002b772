"""Resource profiles: the spare capacity over time, as slots or as breakpoints."""
