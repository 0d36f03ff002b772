"""Exact search by clause learning. `lcg` includes the other modules."""
