"""The population, and the tasks of a batch."""
