"""The population, and what the run tunes."""

from collections import Counter
from itertools import combinations

import numpy as np
import projects
import pytest
import reference
from rig import Rig

import gans_core as gans
from _gans_kernels.base.timer import Timer
from _gans_kernels.evolve.engine import OPERATORS
from _gans_kernels.evolve.parents import choose_parents
from _gans_kernels.evolve.survival import calibrate, replace_worst, survive_by_distance
from gans_core.model.project import data_of
from gans_core.search.effort import Effort
from gans_core.search.genetic import tuner as tuning
from gans_core.search.genetic.parts import parts_for
from gans_core.search.genetic.tuner import (
    AdaptiveShares,
    FixedShares,
    OperatorCounts,
    Tuner,
    sigma_class,
)
from gans_core.search.problem.encoding import encode

PAPER = gans.Params.paper()


@pytest.fixture
def rig():
    rig = Rig(projects.hard(90))
    rig.populate(40)
    return rig


def test_the_first_population_is_justified_unique_and_ranked(rig):
    members = rig.probe.members()

    assert len({tuple(starts) for starts in members}) == 40
    assert rig.makespans() == sorted(rig.makespans())
    assert rig.engine.spent == 3 * 40  # a parallel decode, a backward pass and a forward one
    for starts in members[::8]:
        assert starts == reference.serial(rig.spec, np.argsort(starts, kind="stable").tolist())


def test_parents_are_drawn_by_chance_and_topped_up_with_the_best(rig):
    def parents(count, probability):
        choose_parents(rig.engine.populations, count, probability)
        return rig.probe.parents()

    best_is_in = sum(0 in parents(3, 0.25) for _ in range(1000))

    assert parents(5, 1) == parents(5, 1e-9) == [0, 1, 2, 3, 4]
    assert best_is_in == pytest.approx(250, rel=0.2)
    assert len(set(parents(30, 0.25))) == 30


def test_a_walk_starts_from_a_member_drawn_best_first(rig):
    drawn = Counter(rig.probe.draw_individual(0.5) for _ in range(2000))

    assert [drawn[place] for place in range(3)] == pytest.approx([1000, 500, 250], rel=0.2)


def test_the_best_children_replace_the_worst_members(rig):
    before = rig.probe.members()
    choose_parents(rig.engine.populations, 20, 0.25)
    rig.engine.breed(40)

    replace_worst(rig.engine.populations, 40, 10, True)

    after = rig.probe.members()
    assert len(after) == 40
    assert [starts in after for starts in before] == [True] * 30 + [False] * 10


@pytest.mark.parametrize("radius", [0, 200])
def test_no_survivor_is_within_the_radius_of_another(radius):
    rig = Rig(projects.hard(), gans.Params())
    rig.populate(20)
    calibrate(rig.engine.populations)
    for _ in range(10):
        choose_parents(rig.engine.populations, 20, 1)
        rig.engine.breed(100)
        survive_by_distance(rig.engine.populations, 20, radius)

        for direction in (0, 1):
            pairs = list(combinations(np.array(rig.probe.members(direction)), 2))
            assert min(abs(a - b).sum() for a, b in pairs) > radius
            assert rig.makespans()[0] == rig.engine.makespan


def test_a_stall_brings_fresh_members_and_neighbourhood_search():
    eager, patient = (
        gans.solve(
            projects.hard(),
            schedules=10_000,
            params=gans.Params(**vars(PAPER) | {"stall_generations": generations}),
        ).operators
        for generations in (1, 10**6)
    )

    assert eager["sampling"].calls > patient["sampling"].calls
    assert eager["neighbourhood_a"].calls > patient["neighbourhood_a"].calls == 0


def test_the_size_follows_network_complexity_or_the_budget():
    def size(complexity, params, schedules=50_000):
        problem = encode(data_of(gans.generate(120, network_complexity=complexity))).problem
        parts = parts_for(problem, params)
        return parts.survival(problem, parts.settings, Effort(Timer(), schedules, None), None).size

    sizes = [size(complexity, PAPER) for complexity in (0.2, 1.5, 2.1, 9)]

    assert sizes == pytest.approx([40, 60, 80, 150], abs=1)
    assert size(1.5, gans.Params(), 500_000) > 2 * size(1.5, gans.Params())


@pytest.mark.parametrize(("activities", "grows"), [(6, False), (90, True)])
def test_the_size_follows_the_supply_of_unique_members(activities, grows):
    rig = Rig(gans.generate(activities, resource_factor=1, resource_strength=0.1))
    first = rig.survival.size
    rig.populate(first)
    for _ in range(3):
        rig.survival.choose_parents(rig.engine.populations, 0.25)
        rig.engine.breed(first)
        rig.survival.select(rig.engine.populations)

    assert rig.survival.size != first
    assert (rig.survival.size > first) == grows


class FakeEngine:
    """An engine whose tallies the test writes."""

    pass_cost = 1

    def __init__(self):
        self.totals = dict.fromkeys(OPERATORS, OperatorCounts())

    def add(self, operator, **counts):
        self.totals[operator] = OperatorCounts(
            *np.add(self.totals[operator], OperatorCounts(**counts)).tolist()
        )

    def counts_of(self, index):
        return self.totals[OPERATORS[index]]


def tuner_for(params):
    engine = FakeEngine()
    return engine, Tuner(
        engine,
        params,
        AdaptiveShares if params.window_crossover else FixedShares,
        activities=100,
        seed=0,
    )


def test_sigma_classes_shift_the_balance_from_ga_to_ns():
    _, tuner = tuner_for(PAPER)
    shares = []
    for makespan in (119, 120, 160, 161):
        tuner.classify(sigma_class(makespan, 100, PAPER.sigma_thresholds))
        shares.append(tuner.shares.current["neighbourhood"])

    assert 0 < shares[0] < shares[1] == shares[2] < shares[3]
    assert tuner.shares.current["crossover_a"] == tuner.shares.current["crossover_b"] == 0.5


@pytest.mark.parametrize(("genes", "direction"), [(0, 1), (6, 0), (60, -1)])
def test_r_rises_while_genes_are_few_and_falls_while_they_are_many(genes, direction):
    engine, tuner = tuner_for(PAPER)
    engine.add("crossover_a", calls=1, genes=genes)

    tuner.observe_offspring(duplicate_rate=0)

    assert np.sign(tuner.density_threshold - 0.75) == direction


@pytest.mark.parametrize(("duplicate_rate", "direction"), [(0, 1), (0.9, -1)])
def test_the_parent_probability_falls_when_children_are_copies(duplicate_rate, direction):
    _, tuner = tuner_for(PAPER)

    tuner.observe_offspring(duplicate_rate)

    assert np.sign(tuner.parent_probability - 0.25) == direction


@pytest.mark.parametrize(
    ("empty", "improved", "change"), [(1, False, 1), (9, False, -1), (9, True, 0)]
)
def test_p_follows_the_share_of_empty_neighbours(empty, improved, change):
    engine, tuner = tuner_for(PAPER)
    engine.add("neighbourhood_b", calls=10, empty=empty)

    tuner.observe_tabu_search(improved)

    assert tuner.block_size == PAPER.block_size + change


def test_p_returns_to_1_with_new_weights_after_fruitless_changes():
    engine, tuner = tuner_for(PAPER)
    weightings = set()
    for _ in range(30):
        for _ in range(tuning.BLOCK_CHANGES + 1):
            engine.add("neighbourhood_b", calls=10)
            tuner.observe_tabu_search(improved=False)
        weightings.add(tuner.weighting)

        assert tuner.block_size == 1
    assert weightings == {0, 1, 2, 3}


def test_the_papers_operators_earn_their_share():
    engine, tuner = tuner_for(gans.Params())
    first = tuner.shares.current.copy()
    engine.add("window_crossover", calls=1000, cost=1000, wins=30)
    engine.add("crossover_a", calls=100, cost=100, wins=0)
    engine.add("crossover_b", calls=100, cost=100, wins=9)

    tuner.observe_offspring(duplicate_rate=0)

    assert 0 < tuner.shares.current["crossover_a"] < first["crossover_a"]
    assert tuner.shares.current["crossover_b"] > first["crossover_b"]


def test_under_a_calendar_drafts_breed_but_only_feasible_schedules_are_records():
    project = projects.hard(40)
    closed_weekends = [(0, project.capacities[0])]
    for week in range(1, 20):
        closed_weekends += [(14 * week - 3, 0), (14 * week, project.capacities[0])]
    rig = Rig(project.replace(capacities=[closed_weekends, *project.capacities[1:]]), gans.Params())
    rig.populate(30)
    rig.engine.tabu_search(20, 12)
    replace_worst(rig.engine.populations, 30, 30, True)
    record = np.empty(40, dtype=np.int64)
    rig.engine.write_incumbent(record, record.copy())

    assert reference.is_feasible(rig.spec, record)
    assert not any(reference.is_feasible(rig.spec, draft) for draft in rig.probe.members(0)[:5])
    assert reference.makespan(rig.spec, record) == rig.engine.makespan
    for mirrored in rig.probe.members(1):
        finishes = np.array(mirrored) + project.durations
        assert reference.is_feasible(rig.spec, finishes.max() - finishes)
