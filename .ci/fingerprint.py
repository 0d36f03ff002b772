"""Prints what must be the same on every platform; or, given a word, schedules a second."""

import hashlib
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import gans_core as gans

if sys.argv[1:]:
    projects = [gans.generate(120, resource_strength=0.15, seed=seed) for seed in range(6)]
    runs = [gans.solve(project, schedules=50_000) for project in projects]
    print(round(sum(run.schedules for run in runs) / sum(run.seconds for run in runs)))
    sys.exit()

digest, plan = hashlib.sha256(), Path("examples/bakery.xml")
for size in (30, 120, 400):
    project = gans.generate(size, resource_strength=0.15, seed=size)
    for each in (project, project.replace(durations=project.durations * 997 + 1)):
        for more in ({}, {"conflicts": 500}, {"params": gans.Params.paper()}, {"threads": 2}):
            digest.update(gans.solve(each, schedules=2000, seed=1, **more).starts.tobytes())
with TemporaryDirectory() as folder:
    gans.write_back(gans.solve(gans.read(plan)), plan, Path(folder, "levelled.xml"))
    digest.update(Path(folder, "levelled.xml").read_bytes())
print(digest.hexdigest())
