"""Finds the tables in a file, and the role of each column."""
