"""What ticks mean to people: units and dates."""
