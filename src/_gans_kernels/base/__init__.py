"""Types, memory, random numbers, vectors, threads and the clock."""
