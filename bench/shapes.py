"""Generated projects for the benchmarks."""

from random import Random
from typing import Any, NamedTuple

import gans_core as gans


class Shape(NamedTuple):
    """A chain of overlapping phases: each activity follows two of the `band` before it."""

    size: int
    band: int  # 0 for no arcs
    capacity: int
    share: float  # of the four resources, that an activity uses

    def spec(self, seed: int = 1) -> dict[str, Any]:
        random, arcs = Random(f"{self.size} {self.band} {seed}"), set()
        for after in range(1, self.size if self.band else 0):
            arcs |= {(random.randrange(max(0, after - self.band), after), after) for _ in "ab"}

        def demand() -> int:
            amount = random.randint(1, 10)
            return amount if random.random() < self.share else 0

        return {
            "durations": [random.randint(1, 10) for _ in range(self.size)],
            "demands": [[demand() for _ in range(4)] for _ in range(self.size)],
            "capacities": [self.capacity] * 4,
            "precedences": sorted(arcs),
        }


# The projects of the C++ trial of windows.
FIVE = [
    Shape(500, 40, 16, 0.75),
    Shape(1000, 60, 20, 0.75),
    Shape(1000, 200, 25, 1.0),
    Shape(2000, 100, 14, 0.5),
    Shape(5000, 60, 20, 0.75),
]
OTHERS = {
    "wide": Shape(1000, 1000, 30, 0.75),
    "no arcs": Shape(1000, 0, 20, 0.75),
    "crowded": Shape(1000, 400, 100, 1.0),
    "deep": Shape(1000, 8, 14, 0.75),
    "loose": Shape(1000, 60, 45, 0.5),
    "tight": Shape(1000, 60, 10, 1.0),
    "sparse": Shape(1000, 200, 12, 0.25),
    "small": Shape(300, 40, 20, 0.75),
    "small and wide": Shape(300, 300, 25, 0.75),
}


def with_calendars_and_lags(
    project: gans.Project, random: Random, share: float, until: int = 0
) -> gans.Project:
    """Each resource dips to between none and three quarters, for 2 to 5 ticks in every 8 to 30."""
    calendars = []
    for capacity in project.capacities:
        steps, time = [(0, capacity)], 0
        while time < (until or 3 * project.critical_path):
            time += random.randint(6, 25)
            steps.append((time, capacity * random.randint(0, 3) // 4))
            time += random.randint(2, 5)
            steps.append((time, capacity))
        calendars.append(steps)
    links = [
        (*arc, random.randint(-3, 3), random.choice(["FS", "SS", "FF", "SF"]))
        if random.random() < share
        else arc
        for arc in project.precedences
    ]
    return project.replace(capacities=calendars, precedences=links)


def with_modes(project: gans.Project, random: Random) -> gans.Project:
    """Three modes each, the faster with the greater needs, and two budgets that can just be met."""
    modes = []
    for (usual,) in project.modes:
        durations = (
            usual.duration,
            *(usual.duration + random.randint(a, b) for a, b in ((1, 3), (3, 6))),
        )
        costs = [sorted(random.sample(range(11), 3), reverse=True) for _ in range(2)]
        modes.append(
            [
                gans.Mode(duration, [need * (3 - at) // 3 for need in usual.demands], spent)
                for at, (duration, *spent) in enumerate(zip(durations, *costs, strict=True))
            ]
        )
    some = [random.choice(own) for own in modes]
    return project.replace(modes=modes, budgets=[sum(m.costs[b] for m in some) for b in range(2)])
