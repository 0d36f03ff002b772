"""Decomposition of large projects into time windows."""
