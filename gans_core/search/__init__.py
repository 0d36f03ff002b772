"""The searches. This folder has what they are asked and what they answer; `driver` runs them."""
