"""What awkward numbers cost: the search's time on the j120 sample, against the plain project."""

from collections import Counter
from random import Random

from common import SEED, announce, j120_sample, show

import gans_core as gans

BUDGET = 50_000


def wide(project: gans.Project, random: Random) -> gans.Project:
    """Capacities up to 65,000 with no common factor. What fitted together before still does."""
    factor = 65_000 // max(project.capacities)
    demands = [[r and r * factor - random.randrange(9) for r in row] for row in project.demands]
    return project.replace(demands=demands, capacities=[c * factor for c in project.capacities])


def far_step(project: gans.Project, _: Random) -> gans.Project:
    first, *others = project.capacities
    return project.replace(capacities=[[(0, first), (10**9, first + 1)], *others])


def minutes(project: gans.Project, random: Random) -> gans.Project:
    """Days of 480 minutes, give or take an hour."""
    durations = [p and 480 * p + random.randint(-60, 60) for p in project.durations.tolist()]
    return project.replace(durations=durations)


def main() -> None:
    announce()
    seconds: Counter[str] = Counter()
    for plain in map(gans.read, j120_sample()):
        projects = {
            change.__name__: change(plain, Random(SEED)) for change in (wide, far_step, minutes)
        }
        for _ in range(2):
            runs = {
                name: gans.solve(project, schedules=BUDGET, seed=SEED)
                for name, project in ({"plain": plain} | projects).items()
            }
            if not any(run.optimal for run in runs.values()):  # or they did unequal work
                seconds.update({name: run.seconds for name, run in runs.items()})
    show([(name, time / seconds["plain"]) for name, time in seconds.items()], "project", "time")


if __name__ == "__main__":
    main()
