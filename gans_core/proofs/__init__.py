"""`prove`, by our own exact search or by CP-SAT."""
