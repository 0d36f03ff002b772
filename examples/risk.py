"""When will the house be done, with 80% confidence?"""

from pathlib import Path

import numpy as np

import gans_core as gans

project = gans.read(Path(__file__).with_name("house.csv"))
spread = 0.8, 1.6  # each task takes from 80% to 160% of its estimate, and most likely just that

# The policy is fitted to some scenarios, and judged by others.
policy = gans.find_policy(project, gans.sample_durations(project, 4000, spread=spread, seed=1))
fresh = gans.sample_durations(project, 10_000, spread=spread, seed=2)
outcome = gans.simulate(project, policy, fresh)

print(f"as planned: {gans.solve(project).makespan}")
for share in (50, 80, 90):
    print(f"{share}% finish by {np.percentile(outcome.makespans, share):.1f}")
