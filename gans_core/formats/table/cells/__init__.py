"""Cells, and what their spellings mean. `vocabulary` has every title and spelling."""
