"""What `gans risk` reports: quantiles of the end, and chances, each with its standard error."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import ceil, sqrt
from typing import Any, NamedTuple

import numpy as np

from gans_core.base.errors import printable
from gans_core.base.values import Integers
from gans_core.model.display import as_text, counted
from gans_core.model.project import data_of, timescale_of
from gans_core.risk.policy import Policy
from gans_core.risk.scenarios import Reals, Sampler, shares_done
from gans_core.risk.simulation import simulate, standard_error
from gans_core.search.result import Result

LEVELS = 0.5, 0.8, 0.9
MOST_CRITICAL, MOST_DATES = 10, 30  # that are printed
FIRST_BATCH, CELLS_PER_BATCH = 20, 2**19
PARTS_OF_A_TICK = 1000  # to which a time is rounded up, to find its date


class Estimate(NamedTuple):
    value: float
    standard_error: float


class Target(NamedTuple):
    kind: str  # "deadline" or "due_date"
    activity: int
    time: int


@dataclass(frozen=True)
class Risk:
    plan: Result
    makespans: Reals
    objectives: Reals
    criticality: Reals
    targets: list[Target]
    times_met: Integers  # for each target

    def quantile(self, level: float) -> Estimate:
        """The error is half the distance between the ranks one standard error above and below."""
        width = self.chance(level).standard_error
        levels = np.clip([level - width, level, level + width], 0, 1)
        below, value, above = np.quantile(self.makespans, levels, method="inverted_cdf").tolist()
        return Estimate(value, (above - below) / 2)

    def chance(self, share: float) -> Estimate:
        return Estimate(float(share), sqrt(share * (1 - share) / len(self.makespans)))

    @property
    def chance_of_the_plan(self) -> Estimate:
        return self.chance(float(np.mean(self.makespans <= self.plan.makespan)))

    def chances(self) -> list[tuple[Target, Estimate]]:
        """The least likely first."""
        chances = map(self.chance, self.times_met / len(self.makespans))
        return sorted(zip(self.targets, chances, strict=True), key=lambda pair: pair[1])

    def most_critical(self) -> list[int]:
        """Milestones and finished work are left out, as nobody can hasten them."""
        project = self.plan.project
        shares = self.criticality * (project.durations > 0) * (shares_done(project) < 1)
        order: list[int] = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares)].tolist()
        return order

    def date_of(self, ticks: float, is_end: bool = True) -> str:
        scale = timescale_of(self.plan.project)
        finer = scale._replace(tick=scale.tick / PARTS_OF_A_TICK)
        return finer.date_text(ceil(ticks * PARTS_OF_A_TICK), is_end)


def assess(
    plan: Result,
    policy: Policy,
    sampler: Sampler,
    count: int,
    threads: int,
    goes_on: Callable[[float], bool],
) -> Risk:
    """Simulates fresh scenarios in batches. `goes_on` is told the share done after each."""
    data, size = data_of(plan.project), len(plan.starts)
    targets = [Target("deadline", *each) for each in data.deadlines.items()]
    targets += [Target("due_date", *each) for each in data.due_dates.items()]
    activities, times = [t.activity for t in targets], np.array([t.time for t in targets])
    values, critical, met = [], np.zeros(size), np.zeros(len(targets), dtype=np.int64)
    done = 0
    while done < count and (not done or goes_on(done / count)):
        batch = min(count - done, FIRST_BATCH + done, 2 + CELLS_PER_BATCH // max(1, size))
        scenarios = sampler.draw(batch)
        outcome = simulate(plan.project, policy, scenarios, threads, objective=plan.objective_name)
        values.append([outcome.makespans, outcome.objectives])
        critical += outcome.criticality * batch
        met += (outcome.finishes[:, activities] <= times).sum(axis=0)
        done += batch
    makespans, objectives = np.concatenate(values, axis=1)
    return Risk(plan, makespans, objectives, critical / done, targets, met)


def _mean(values: Reals) -> Estimate:
    return Estimate(float(values.mean()), standard_error(values))


def as_json(risk: Risk) -> dict[str, Any]:
    """Times are in the project's unit."""
    project = risk.plan.project

    def amount(estimate: Estimate) -> dict[str, Any]:
        return Estimate(*(float(part * project.tick) for part in estimate))._asdict()

    def end(ticks: int) -> dict[str, Any]:
        return {"time": float(ticks * project.tick), "date": risk.date_of(ticks) or None}

    quantiles = {level: risk.quantile(level) for level in LEVELS}
    return {
        "scenarios": len(risk.makespans),
        "unit": project.unit,
        "plan": end(risk.plan.makespan) | {"chance": risk.chance_of_the_plan._asdict()},
        "mean_makespan": amount(_mean(risk.makespans)),
        "objective_name": risk.plan.objective_name,
        "mean_objective": amount(_mean(risk.objectives)),
        "quantiles": [
            {"level": level, **amount(own), "date": risk.date_of(own.value) or None}
            for level, own in quantiles.items()
        ],
        "targets": [
            {"kind": kind, "name": project.names[j], **end(time), "chance": chance._asdict()}
            for (kind, j, time), chance in risk.chances()
        ],
        "criticality": [
            {"name": project.names[j], **risk.chance(risk.criticality[j])._asdict()}
            for j in risk.most_critical()
        ],
    }


def paragraphs(risk: Risk) -> Iterator[str]:
    project, scale = risk.plan.project, timescale_of(risk.plan.project)
    unit = f" {project.unit}" if project.unit else ""

    def amount(estimate: Estimate) -> str:
        value, error = (float(part * project.tick) for part in estimate)
        places = 1 if error >= 0.1 or value >= 100 else 2 if value >= 1 else 4
        return f"{value:.{places}f} ± {error:.{places}f}{unit}"

    def percent(estimate: Estimate) -> str:
        return f"{estimate.value:.1%} ± {100 * estimate.standard_error:.1f}"

    count = counted(len(risk.makespans), "scenario", "scenarios")
    day = scale.date_text(risk.plan.makespan, is_end=True)
    lines = [
        f"As planned, it takes {scale.with_unit(risk.plan.makespan)}{day and f' and ends {day}'}.",
        f"The chance of ending by then is {percent(risk.chance_of_the_plan)}.",
        f"On average it takes {amount(_mean(risk.makespans))}.",
    ]
    if risk.plan.objective_name != "makespan":
        lines.append(f"The mean weighted tardiness is {amount(_mean(risk.objectives))}.")
    yield "\n".join(lines)
    quantiles = [(f"{level:.0%}", risk.quantile(level)) for level in LEVELS]
    rows = [[level, amount(own), risk.date_of(own.value)] for level, own in quantiles]
    header = ["chance", "ends within", "by"][: 3 if day else 2]
    yield _table(header, [row[: len(header)] for row in rows])
    if chances := risk.chances():
        rows = [
            [project.names[j], kind.replace("_", " "), scale.moment(time, True), percent(chance)]
            for (kind, j, time), chance in chances
        ]
        yield _table(["task", "its", "at", "chance"], rows, MOST_DATES)
    if critical := risk.most_critical():
        rows = [[project.names[j], percent(risk.chance(risk.criticality[j]))] for j in critical]
        yield _table(["task", "critical in"], rows, MOST_CRITICAL)
    yield f"From {count} that the policy was not fitted to; ± is one standard error."


def _table(header: list[str], rows: list[list[str]], most: int = len(LEVELS)) -> str:
    return as_text("", header, [list(map(printable, row)) for row in rows[:most]], len(rows))
