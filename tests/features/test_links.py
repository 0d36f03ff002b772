"""Lags, kinds of link, releases and pins."""

import projects
import pytest
import reference

import gans_core as gans


@pytest.mark.parametrize(
    ("durations", "lag", "kind", "makespan"),
    [
        ([3, 2], 2, "FS", 7),
        ([3, 2], -1, "FS", 4),
        ([3, 2], 0, "SS", 3),
        ([3, 2], 1, "FF", 4),
        ([3, 2], 6, "SF", 6),
        ([1, 5], 0, "FF", 5),
    ],
)
def test_links(durations, lag, kind, makespan, params):
    project = gans.Project(durations, [[0], [0]], [1], [(0, 1, lag, kind)])

    assert gans.solve(project, params=params).makespan == makespan


def test_no_pass_moves_a_fixed_activity(params, cpu_path):
    project = gans.Project([3, 3], [[1], [1]], [1], fixed={0: 2})

    result = gans.solve(project, params=params)

    assert (result.starts.tolist(), result.makespan) == ([2, 5], 8)
    assert gans.justify(project, [2, 40]).tolist() == [2, 5]
    assert gans.violations(project, [3, 0]) == ["'0' starts at 3, but is fixed at 2"]


def test_a_successor_may_take_the_resource_before_its_predecessor():
    """No topological list decodes to this optimum, in either direction."""
    project = gans.Project(
        durations=[3, 2, 8, 2, 3, 8],
        demands=[[1, 0], [1, 0], [0, 0], [0, 1], [0, 1], [0, 0]],
        capacities=[1, 1],
        precedences=[(0, 1, -2, "SS"), (1, 2), (5, 3), (3, 4, -2, "FF")],
    )

    assert gans.solve(project, schedules=2000).makespan == 10


def test_all_four_features_give_feasible_schedules(params, cpu_path):
    for seed in range(60):
        spec = projects.rich(seed, may_end=seed % 3 == 0)
        initial = reference.serial(spec, range(len(spec["durations"])))
        seen = []

        result = gans.solve(
            gans.Project(**spec),
            schedules=1500,
            params=params,
            initial=initial if seed % 3 != 1 else None,
            callback=seen.append,
        )

        assert all(reference.is_feasible(spec, best.starts) for best in [*seen, result]), seed
        assert result.lower_bound <= result.makespan <= reference.makespan(spec, initial), seed
        assert result.history[-1].makespan == result.makespan, seed
