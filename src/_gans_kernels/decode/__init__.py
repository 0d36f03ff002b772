"""Schedule generation schemes (SGS), which turn activity lists into schedules, and FBI."""
