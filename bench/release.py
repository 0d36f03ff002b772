"""An earlier commit, built in a venv of its own, to take turns with the present code."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from common import ROOT

import gans_core as gans

RELEASE = "d3ad469"
SERVE = """
import json, sys, gans_core as gans
for line in sys.stdin:
    spec, limits = json.loads(line)
    result = gans.solve(gans.Project(**spec), **limits)
    figures = [result.makespan, result.schedules, result.seconds]
    print(json.dumps([*figures, result.starts.tolist()]), flush=True)
"""


class Outcome(NamedTuple):
    makespan: int
    schedules: int
    seconds: float
    starts: list[int]


class Release:
    def __init__(self, commit: str = RELEASE) -> None:
        """The build is kept in the temporary folder, for the next script."""
        folder = Path(tempfile.gettempdir(), f"gans-core-{commit}")
        python = folder / "bin/python"
        if not (folder / "bin/gans").exists():
            subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
            install = [python, "-m", "pip", "install", "-q", f"git+{ROOT.as_uri()}@{commit}"]
            subprocess.run(install, check=True)
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._process = subprocess.Popen([python, "-I", "-c", SERVE], **pipes)

    def solve(self, project: gans.Project, **limits: float) -> Outcome:
        spec = {
            "durations": project.durations.tolist(),
            "demands": project.demands.tolist(),
            "capacities": project.capacities,
            "precedences": project.precedences,
        }
        print(json.dumps([spec, limits]), file=self._process.stdin, flush=True)
        return Outcome(*json.loads(self._process.stdout.readline()))


def in_turns(release: Release, projects: list[gans.Project], **limits: float) -> tuple[float, int]:
    """Our schedules a second over the release's, and how many projects got the same starts."""
    pairs = [(gans.solve(p, **limits), release.solve(p, **limits)) for p in projects]
    ours, theirs = (
        sum(run.schedules for run in side) / sum(run.seconds for run in side)
        for side in zip(*pairs, strict=True)
    )
    return ours / theirs, sum(our.starts.tolist() == their.starts for our, their in pairs)
