"""The tasks of a table: their names, times, links and outline."""
