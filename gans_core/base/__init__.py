"""What every layer needs: errors, limits, checked numbers, and the count of cores."""
