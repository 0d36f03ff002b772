"""What the tasks of a table need, and how much there is."""
