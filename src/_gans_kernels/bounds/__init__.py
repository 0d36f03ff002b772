"""Lower bounds on the makespan, and the room that a schedule leaves for shifts."""
