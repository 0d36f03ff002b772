"""`solve`: from its arguments, through the searches, to its result."""
