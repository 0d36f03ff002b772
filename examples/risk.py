"""How late could the house be? Levels the plan for 1,000 draws of its durations."""

from pathlib import Path

import numpy as np

import gans_core as gans

project = gans.read(Path(__file__).with_name("house.csv"))
random = np.random.default_rng(0)

# Each task takes from 80% to 160% of its estimate, and most likely just that.
factors = random.triangular(0.8, 1.0, 1.6, size=(1000, len(project.names)))
draws = np.rint(factors * project.durations)
finishes = [gans.solve(project.replace(durations=d), schedules=500).makespan for d in draws]

print(f"as planned: {gans.solve(project).makespan}")
for share in (10, 50, 80, 95):
    print(f"{share}% finish by {np.percentile(finishes, share):.0f}")
