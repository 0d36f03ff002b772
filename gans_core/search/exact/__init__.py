"""The exact search: it shortens schedules, or proves that none is shorter."""
