"""The genetic algorithm. Python decides once for each generation, and the kernels do the rest."""
