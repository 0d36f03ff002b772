"""Simulates scheduling policies under uncertain durations, and improves them."""
