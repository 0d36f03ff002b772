"""Features, indicators, priority rules and resource use, against their definitions."""

import pytest
import reference
from projects import mixed, plain, project_of, random_order

import gans_core as gans


def test_features_follow_their_definitions():
    for seed in range(40):
        spec = plain(seed, size=150 if seed == 0 else None)
        durations, arcs = spec["durations"], {(i, j) for i, j, *_ in spec["precedences"]}
        order, found = random_order(spec, seed), gans.features(project_of(spec))
        head, tail, follows = {}, {}, {}
        for j in order:
            head[j] = max((head[i] + durations[i] for i, k in arcs if k == j), default=0)
        for j in reversed(order):
            direct = {k for i, k in arcs if i == j}
            tail[j] = durations[j] + max((tail[k] for k in direct), default=0)
            follows[j] = direct.union(*(follows[k] for k in direct))
            assert found["successors"][j] == len(direct)
            assert found["rank_positional_weight"][j] == sum(durations[k] for k in {j, *direct})
        for j in order:
            assert found["earliest_start"][j] == head[j]
            assert found["latest_start"][j] == max(tail.values()) - tail[j]
            assert found["latest_finish"][j] == found["latest_start"][j] + durations[j]
            assert found["total_successors"][j] == len(follows[j])
            assert found["total_predecessors"][j] == sum(j in each for each in follows.values())


def test_latest_starts_keep_every_link_and_pin():
    for seed in range(0, 80, 2):
        spec = mixed(seed)
        latest = gans.features(project_of(spec))["latest_start"]
        assert all(latest[j] >= latest[i] + lag for i, j, lag in reference.links(spec))
        assert all(latest[j] == pin for j, pin in spec.get("fixed", {}).items())


def test_indicators_of_a_project_with_dummies():
    arcs = [(0, 1), (0, 2), (1, 3), (2, 4), (3, 4), (0, 3)]  # the last is implied
    project = gans.Project([0, 2, 3, 1, 0], [[0, 0], [2, 0], [4, 1], [1, 0], [0, 0]], [5, 1], arcs)
    assert gans.indicators(project) == pytest.approx(
        {
            "network_complexity": 5 / 5,
            "order_strength": 1 / 3,
            "resource_factor": 4 / 6,
            "resource_strength": (5 - 4) / (6 - 4),
        }
    )


def test_rules_put_the_most_urgent_lowest():
    project = gans.Project([1, 5, 2], [[3], [1], [1]], [3], [(0, 2)])
    first = {"LFT": 0, "LST": 1, "SPT": 0, "LPT": 1, "MSLK": 1, "MTS": 0, "GRPW": 1, "GRD": 1}
    assert {rule: gans.priority_rule(project, rule).argmin() for rule in first} == first
    with pytest.raises(gans.InputError, match="LFT"):
        gans.priority_rule(project, "best")


def test_usage_is_the_sum_of_what_runs():
    for seed in range(30):
        spec = mixed(seed)
        project = project_of(spec)
        batch = gans.decode(project, [random_order(spec, i) for i in range(2)])
        for starts, times, used in zip(batch, *gans.usage(project, batch), strict=True):
            assert times[-1] == reference.makespan(spec, starts)
            for time in range(times[-1]):
                rows = zip(starts, spec["durations"], spec["demands"], strict=True)
                running = [demands for start, p, demands in rows if start <= time < start + p]
                expected = [sum(row[k] for row in running) for k in range(used.shape[1])]
                assert used[times.searchsorted(time, "right") - 1].tolist() == expected
