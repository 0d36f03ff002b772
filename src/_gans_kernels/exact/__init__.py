"""The exact search, by lazy clause generation. `lcg_solver` includes the other modules."""
