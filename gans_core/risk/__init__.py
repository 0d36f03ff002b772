"""Uncertain durations: scenarios, scheduling policies, their simulation, and their search."""
