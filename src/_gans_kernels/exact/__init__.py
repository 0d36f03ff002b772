"""Exact search by clause learning. `learner` includes the other modules."""
