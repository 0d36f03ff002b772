"""Saved schedules."""
