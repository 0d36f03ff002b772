"""The searches. This folder has their arguments and results, and `driver` runs them."""
