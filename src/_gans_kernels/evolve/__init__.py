"""The genetic algorithm's populations, and the tasks that make new individuals."""
