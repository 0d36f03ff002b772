"""What every format needs: files, and their text."""
