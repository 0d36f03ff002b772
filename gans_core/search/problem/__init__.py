"""A project as the searches see it: reduced, in arrays, and in ticks."""
