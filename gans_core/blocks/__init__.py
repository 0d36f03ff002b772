"""Building blocks for users who bring a search of their own."""
