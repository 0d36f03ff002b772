"""The formats of the benchmark sets."""
