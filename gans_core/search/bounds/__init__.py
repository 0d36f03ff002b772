"""What can be known before any search."""
