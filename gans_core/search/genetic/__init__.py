"""GANS. Python decides once a generation or burst; the kernels do the rest."""
