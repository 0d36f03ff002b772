"""Solving whole sets of projects, and the table that papers print."""
