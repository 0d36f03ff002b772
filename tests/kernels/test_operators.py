"""Each operator of the paper by itself, through the kernels' probe."""

from collections import Counter
from itertools import combinations

import numpy as np
import projects
import pytest
import reference
from rig import Rig

import gans_core as gans
from _gans_kernels.evolve.survival import replace_worst

SEEDS = range(25)


def in_progress(spec, starts, time):
    return {j for j, start in enumerate(starts) if start <= time < start + spec["durations"][j]}


def by_start(starts):
    return sorted(range(len(starts)), key=lambda j: starts[j])


def is_topological(spec, order):
    return sorted(order) == list(range(len(order))) and all(
        order.index(before) < order.index(after) for before, after in spec["precedences"]
    )


def plain_genes(spec, starts, weights, threshold):
    """The paper's DenseActivities, tick by tick: (time, v_t, J(t))."""
    genes = []
    for time in sorted(set(starts)):
        gene = in_progress(spec, starts, time)
        surplus = sum(
            weight * (capacity - sum(spec["demands"][j][k] for j in gene)) / capacity
            for k, (weight, capacity) in enumerate(zip(weights, spec["capacities"], strict=True))
        )
        if surplus < threshold:
            if genes and genes[-1][2] & gene:
                genes[-1] = min(genes[-1], (time, surplus, gene), key=lambda gene: gene[1])
            else:
                genes.append((time, surplus, gene))
    return genes


@pytest.fixture
def rig():
    return Rig(projects.hard(30))


def test_dense_genes_with_the_overlap_rule(rig):
    for seed in SEEDS:
        starts, threshold = rig.schedule(seed), 0.3 + seed / 20
        expected = plain_genes(rig.spec, starts, rig.weights, threshold)

        genes = rig.probe.dense_genes(starts, threshold)

        assert genes == [(time, pytest.approx(surplus)) for time, surplus, _ in expected]
        spans = [(s, s + p) for s, p in zip(starts, rig.spec["durations"], strict=True)]
        for (one, _), (other, _) in combinations(genes, 2):
            assert not any(start <= one and other < finish for start, finish in spans)
    assert len(genes) >= 5


def test_a_gene_is_dense_where_the_calendar_leaves_little():
    rig = Rig(gans.Project([1, 1, 1], [[1], [1], [3]], [[(0, 4), (1, 1), (2, 4)]]))

    assert [time for time, _ in rig.probe.dense_genes([0, 1, 2], 0.01)] == [1]


def test_crossover_a_follows_the_denser_gene(rig):
    for seed in SEEDS:
        parents, child = [rig.schedule(seed), rig.schedule(-seed - 99)], []
        genes = [plain_genes(rig.spec, starts, rig.weights, 0.8) for starts in parents]
        while is_main_thread := [
            (gene[1], side, gene[0])
            for side in (0, 1)
            for gene in [gene for gene in genes[side] if not gene[2] & set(child)][:1]
        ]:
            _, side, time = min(is_main_thread)
            child += [
                j for j in by_start(parents[side]) if parents[side][j] <= time and j not in child
            ]
        shorter = min(parents, key=lambda starts: reference.makespan(rig.spec, starts))
        child += [j for j in by_start(shorter) if j not in child]

        assert rig.probe.cross_a(*parents, 0.8) == child
        assert is_topological(rig.spec, child)


@pytest.mark.parametrize("incoming", [False, True])
def test_crossover_b_spans_the_densest_gene_and_its_network(rig, incoming):
    durations = rig.spec["durations"]
    for seed in SEEDS:
        parents = [rig.schedule(seed), rig.schedule(-seed - 99)]
        _, giver, _, network = min(
            (surplus, side, time, gene)
            for side in (0, 1)
            for time, surplus, gene in plain_genes(rig.spec, parents[side], rig.weights, 2)
        )
        starts = parents[1 - giver]
        tight = [
            (i, j) for i, j in rig.spec["precedences"] if starts[i] + durations[i] == starts[j]
        ]
        order = by_start(starts)
        if incoming:
            tight = [(j, i) for i, j in tight]
            order = sorted(order, key=lambda j: starts[j] + durations[j])[::-1]
        for _ in order:
            network |= {j for i, j in tight if i in network}
        places = [order.index(j) for j in network]

        assert rig.probe.cross_b(*parents, 2, incoming) == order[min(places) : max(places) + 1]


def test_the_window_crossover_takes_a_window_from_the_donor(rig):
    for seed in SEEDS:
        donor, host, since, until = rig.schedule(seed), rig.schedule(-seed - 99), seed, 4 * seed
        child = [j for j in by_start(host) if host[j] < since]
        child += [j for j in by_start(donor) if donor[j] < until and j not in child]
        child += [j for j in by_start(host) if j not in child]

        assert rig.probe.cross_window(donor, host, since, until) == child


def test_mutation_swaps_and_moves_within_the_precedences(rig):
    starts, sizes = rig.schedule(0), Counter()
    for _ in range(200):
        swapped, moved = rig.probe.mutate(starts, 1, 0), rig.probe.mutate(starts, 0, 1)
        sizes[sum(a != b for a, b in zip(swapped, by_start(starts), strict=True))] += 1

        assert is_topological(rig.spec, rig.probe.mutate(starts, 9, 9))
        assert any(
            [i for i in moved if i != j] == [i for i in by_start(starts) if i != j] for j in moved
        )
    assert set(sizes) == {0, 2}


def test_a_harmful_mutation_is_undone_and_still_counted(rig):
    starts = rig.schedule(0)
    before = reference.makespan(rig.spec, starts)

    after = [rig.probe.try_mutation(starts) for _ in range(100)]

    assert min(after) < max(after) == before
    assert rig.probe.passes == 200  # the mutant's decode, backward, and a forward pass


def test_look_ahead_is_the_serial_decode_of_the_list_that_it_leaves(cpu_path):
    rig, jumps = Rig(projects.hard(30), gans.Params()), 0
    for seed in SEEDS:
        order, starts = rig.probe.look_ahead(rig.schedule(seed))
        jumps += order != by_start(rig.schedule(seed))

        assert starts == reference.serial(rig.spec, order)
    assert jumps


@pytest.mark.parametrize("size", [1, 4, 9, 99])
def test_create_block_takes_the_nearest_with_ties_at_random(rig, size):
    starts, durations, varied = rig.schedule(0), rig.spec["durations"], False
    for core in range(30):
        gaps = [
            max(
                0,
                starts[core] - durations[j] - start,
                start - starts[core] - durations[core],
            )
            for j, start in enumerate(starts)
        ]

        block = rig.probe.create_block(starts, core, size)

        assert core in block
        assert len(block) == min(size, 30)
        assert all(gaps[j] <= gaps[other] for j in block for other in set(range(30)) - block)
        varied |= block != rig.probe.create_block(starts, core, size)
    assert varied == (1 < size < 30)


def test_n_a_reschedules_the_block_against_the_fixed_rest(rig):
    outcomes = Counter()
    for seed in range(300):
        starts = rig.schedule(seed % 10)
        block = rig.probe.create_block(starts, seed % 30, 6)

        outcome, after = rig.probe.fill_time_windows()

        outcomes[outcome] += 1
        if outcome == "moved":
            assert set() < {j for j in range(30) if after[j] != starts[j]} <= block
            assert reference.is_feasible(rig.spec, after)
    assert set(outcomes) == {"empty", "fruitless", "moved"}
    assert rig.probe.passes == 300


@pytest.mark.parametrize("latest", [False, True])
def test_n_a_then_shifts_left(rig, latest):
    gains = []
    for seed in range(600):
        starts, passes = rig.schedule(seed % 10), rig.probe.passes
        rig.probe.create_block(starts, seed % 29, 6)

        outcome, after = rig.probe.neighbour_a(latest)

        if outcome == "moved":
            gains.append(reference.makespan(rig.spec, starts) - reference.makespan(rig.spec, after))
            assert after == reference.serial(rig.spec, by_start(after))
            assert rig.probe.passes == passes + 2
    assert min(gains) == 0 < max(gains)


def test_n_b_keeps_the_prefix_and_is_empty_with_a_predecessor_in_the_block(rig):
    changed = 0
    for seed in range(90):
        starts, core, passes = rig.schedule(seed), seed % 30, rig.probe.passes
        block = rig.probe.create_block(starts, core, 5)

        outcome, after = rig.probe.neighbour_b()

        is_empty = any((j, core) in rig.spec["precedences"] for j in block)
        assert (outcome, rig.probe.passes - passes) == (("empty", 0) if is_empty else ("moved", 1))
        prefix = by_start(starts)[: min(map(by_start(starts).index, block))]
        assert [after[j] for j in prefix] == [starts[j] for j in prefix]
        assert reference.is_feasible(rig.spec, after)
        changed += after != starts
    assert changed


def test_the_knapsack_starts_the_heaviest_of_a_random_half():
    rig, first = Rig(gans.Project([1, 1, 1], [[6], [7], [10]], [10])), Counter()
    for _ in range(1400):
        rig.probe.create_block([0, 1, 2], 1, 3)
        first[int(np.argmin(rig.probe.neighbour_b()[1]))] += 1

    assert [first[j] for j in range(3)] == pytest.approx([200, 400, 800], rel=0.2)


def test_a_walk_avoids_sums_of_starts_that_it_has_just_met(rig):
    rig.populate(1)
    for _ in range(10):
        rig.engine.tabu_search(1, 2000)
        replace_worst(rig.engine.populations, 1, 0, True)

        assert len(set(rig.probe.tabu_list(16))) == 16


def test_a_walk_returns_its_best_and_not_its_last(rig):
    """A longer walk from the same seed repeats the shorter one first."""
    records = []
    for length in range(300, 3000, 300):
        rig = Rig(projects.hard(60))
        rig.populate(1)
        rig.engine.tabu_search(1, length)
        replace_worst(rig.engine.populations, 2, 1, False)
        records.append(sum(rig.makespans()))

    assert records == sorted(records, reverse=True)
    assert records[-1] < records[0]
