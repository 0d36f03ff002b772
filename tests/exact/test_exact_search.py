"""The exact search against brute force and CP-SAT. A false proof would be the worst of faults."""

import os
from collections import Counter
from contextlib import suppress
from random import Random

import numpy as np
import projects
import pytest
import reference
from probing import probe

import gans_core as gans
from _gans_kernels.base.timer import Timer
from _gans_kernels.exact.lcg_solver import LcgSolver
from _gans_kernels.network.network import Network
from gans_core.model.project import data_of
from gans_core.proofs.cp_sat import ask_cp_sat
from gans_core.search.exact.model import MAKESPAN, Model
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.problem import Solution

TINY = int(os.environ.get("GANS_TINY_PROJECTS", 3000))


def by_exact_search_alone(project):
    """With one schedule from the heuristic. None if it is proved that there is no schedule."""
    try:
        return gans.solve(project, schedules=1, conflicts=200_000)
    except gans.NoSchedule as failure:
        if not failure.proved:
            raise
        return None


def valid(specs):
    for spec in specs:
        with suppress(gans.InputError):
            yield spec, projects.project_of(spec)


def stretched(project, factor):
    """All times multiplied. One more activity keeps the factor from being divided out."""

    def lags(links):
        return [(i, j, factor * (*rest, 0)[0], *rest[1:]) for i, j, *rest in links]

    return gans.Project(
        modes=[
            *(
                [gans.Mode(factor * m.duration, m.demands, m.costs) for m in own]
                for own in project.modes
            ),
            [gans.Mode(1)],
        ],
        budgets=project.budgets,
        capacities=[
            c if isinstance(c, int) else [(factor * t, n) for t, n in c] for c in project.capacities
        ],
        precedences=lags(project.precedences),
        max_lags=lags(project.max_lags),
        releases=[*(factor * project.releases), 0],
        fixed={j: factor * time for j, time in project.fixed.items()},
        deadlines={j: factor * time for j, time in project.deadlines.items()},
    )


@pytest.mark.parametrize("first", range(4))
def test_tiny_projects_end_as_brute_force_says(first):
    outcomes = Counter()
    for seed in range(first, TINY, 4):
        spec = projects.tiny(seed)
        best = reference.shortest(spec, projects.TINY_HORIZON)
        try:
            project = projects.project_of(spec)
        except gans.InputError:
            assert best is None, seed
            continue

        result, fine = map(by_exact_search_alone, (project, stretched(project, 1009)))

        outcomes[result is None, bool(result and result.conflicts)] += 1
        if best is None:
            assert result is fine is None, seed
            continue
        assert (result.makespan, result.optimal) == (best[0], True), seed
        assert (fine.makespan, fine.optimal) == (max(1, 1009 * best[0]), True), seed
        assert reference.is_feasible(reference.in_modes(spec, result.modes), result.starts), seed
    assert min(outcomes.values()) > TINY // 400


def middling(seed):
    spec = projects.everything(seed, Random(seed).randint(8, 14))
    return projects.with_max_lags(spec, seed) if seed % 3 == 0 else spec


def test_larger_projects_end_as_cp_sat_says():
    pytest.importorskip("ortools")
    conflicts = 0
    for seed, (_, project) in enumerate(valid(map(middling, range(TINY // 20)))):
        try:
            theirs = ask_cp_sat(project, None, 60, 1)
        except gans.NoSchedule:
            theirs = None

        ours = by_exact_search_alone(project)

        assert (ours and (ours.makespan, ours.optimal)) == (theirs and (theirs.makespan, True)), (
            seed
        )
        conflicts += ours.conflicts if ours else 0
    assert conflicts > 500


def crowded(seed):
    """Hard enough for thousands of conflicts, in every mix of the features."""
    project = gans.generate(
        16,
        resources=seed % 3 * 9 + 2,
        resource_factor=1,
        resource_strength=0.2,
        network_complexity=0.6,
        seed=seed,
    )
    spec = projects.spec_of(project)
    if seed % 2:
        spec["capacities"][0] = [(0, top := spec["capacities"][0]), (9, top // 2), (14, top)]
    if seed % 5 < 2:
        spec["durations"] = [61 * p + j % 5 for j, p in enumerate(spec["durations"])]
    if seed % 4 == 3:
        spec["max_lags"] = [(i, j, 2 * max(spec["durations"])) for i, j in spec["precedences"][::2]]
    return projects.project_of(projects.with_modes(spec, seed) if seed % 7 < 3 else spec)


@pytest.mark.parametrize("seed", range(TINY // 100))
def test_no_learnt_clause_cuts_off_a_known_schedule(seed):
    """The limit stays at that schedule's end, and searches are held below it by assumption."""
    project = crowded(seed)
    known = gans.solve(project, schedules=3000, conflicts=3000)
    encoding = encode(data_of(project), known.starts, known.modes)
    witness = Solution(encoding.to_ticks(known.starts), encoding.to_problem_modes(known.modes))
    end = (known.makespan - encoding.origin) // encoding.unit
    model = Model(encoding.problem, end)
    lcg = LcgSolver(model, Network(encoding.problem, "breakpoints"), Timer())
    lcg.set_phases(model.values_of(witness), model.order_of(witness), False)

    for sooner in (end // 5, end // 10, 1):
        lcg.assume(np.array([MAKESPAN]), np.array([end - sooner]))
        for _ in range(3):
            lcg.search(1000, 10**12)
            lcg.assume(np.array([MAKESPAN]), np.array([end - sooner]))  # back at the root

            assert probe().inferences_against(lcg, model.values_of(witness)) == 0


def test_the_witness_notices_a_clause_that_it_breaks():
    problem = encode(data_of(projects.hard(30))).problem
    model, crammed = (
        Model(problem, int(1.1 * gans.solve(projects.hard(30)).makespan) - 12),
        Solution(problem.heads, 0 * problem.heads),
    )
    lcg = LcgSolver(model, Network(problem, "breakpoints"), Timer())
    lcg.set_phases(model.values_of(crammed), model.order_of(crammed), False)

    lcg.search(2000, 10**12)

    lcg.assume(np.array([MAKESPAN]), np.array([10**6]))
    assert probe().inferences_against(lcg, model.values_of(crammed)) > 10
