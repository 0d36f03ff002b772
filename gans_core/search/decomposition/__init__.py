"""Large projects, a subproblem at a time."""
