"""What `solve` promises."""

import dataclasses
import pickle
import subprocess
import sys

import projects
import pytest
import reference

import gans_core as gans
from _gans_kernels.network.network import cpu_paths
from gans_core.search.genetic import parts
from gans_core.search.genetic.settings import OperatorSettings

SWITCHES = [field.name for field in dataclasses.fields(gans.Params) if field.type is bool]


@pytest.mark.parametrize("budget", [1, 2, 3, 7, 33, 100, 1001, 6000])
def test_the_budget_is_spent_exactly_and_accounted_for(budget, params):
    project = projects.hard()

    result = gans.solve(project, schedules=budget, params=params, threads=2)

    assert result.schedules == budget
    assert sum(stats.schedules for stats in result.operators.values()) == budget
    assert gans.violations(project, result.starts) == []


def test_every_operator_runs(params):
    result = gans.solve(projects.hard(), params=params)

    assert result.schedules == 50_000
    idle = [name for name, stats in result.operators.items() if not stats.calls]
    assert idle == ([] if params.window_crossover else ["window_crossover"])
    assert sum(stats.records for stats in result.operators.values()) == len(result.history)
    makespans = [step.makespan for step in result.history]
    assert makespans == sorted(set(makespans), reverse=True)


@pytest.mark.parametrize("spec", [projects.spec_of(projects.hard()), projects.rich(4, 40)])
def test_threads_paths_and_a_loose_time_limit_change_nothing(spec, params, monkeypatch):
    project, runs = gans.Project(**spec), []
    for path in cpu_paths():
        monkeypatch.setenv("GANS_CPU_PATH", path)
        for more in ({}, {"threads": 2}, {"threads": 5, "time_limit": 1e4}):
            result = gans.solve(project, schedules=5000, seed=3, params=params, **more)
            assert result.cpu_path == path
            runs.append((result.starts.tolist(), result.operators))

    assert all(run == runs[0] for run in runs)


def test_another_process_gives_the_same_starts(tmp_path):
    gans.write(projects.hard(), tmp_path / "p.json")
    code = "import gans_core as g; print(g.solve(g.read('p.json'), schedules=3000).starts.tolist())"

    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)

    assert printed.strip() == str(gans.solve(projects.hard(), schedules=3000).starts.tolist())


def test_seeds_matter():
    runs = {tuple(gans.solve(projects.hard(), schedules=200, seed=s).starts) for s in range(3)}

    assert len(runs) == 3


@pytest.mark.parametrize("switch", SWITCHES)
def test_each_switch_works_on_its_own(switch, params):
    flipped = dataclasses.replace(params, **{switch: not getattr(params, switch)})
    for spec in (projects.spec_of(projects.hard(30)), projects.rich(4, 25), projects.rich(9, 25)):
        result = gans.solve(gans.Project(**spec), schedules=4000, params=flipped)

        assert reference.is_feasible(spec, result.starts)


@pytest.mark.parametrize(
    "switch",
    [
        *("survival_by_distance", "both_directions", "gated_fbi", "biased_start"),
        *("window_crossover", "look_ahead", "mutation", "fbi", "resource_ranking", "self_tuning"),
    ],
)
def test_each_switch_changes_the_run(switch, params):
    flipped = dataclasses.replace(params, **{switch: not getattr(params, switch)})

    usual, other = (
        gans.solve(projects.hard(90), schedules=9000, params=p) for p in (params, flipped)
    )

    assert usual.operators != other.operators


def test_without_mutation_nothing_mutates(params):
    plain = dataclasses.replace(params, mutation=False)

    usual, other = (gans.solve(projects.hard(), schedules=3000, params=p) for p in (params, plain))

    assert usual.operators["mutation"].calls > other.operators["mutation"].calls == 0


def test_small_projects_are_solved_to_the_optimum(params):
    for seed in range(25):
        spec = projects.plain(seed, 6, 2, longest=5, capacity=4)

        result = gans.solve(gans.Project(**spec), schedules=2000, params=params)

        assert result.lower_bound <= result.makespan == reference.optimum(spec), seed


def test_the_default_beats_the_paper_which_beats_its_first_population():
    def total(**more):
        return sum(gans.solve(projects.hard(90, seed), **more).makespan for seed in range(4))

    paper = gans.Params.paper()

    assert (
        total(schedules=10_000)
        < total(schedules=10_000, params=paper)
        < total(schedules=400, params=paper)
    )


def test_huge_values_are_searched_on_breakpoints(params):
    spec = projects.scaled(projects.spec_of(projects.hard(60)), 10**11, 10**9)

    result = gans.solve(gans.Project(**spec), schedules=8000, params=params)

    assert result.cpu_path == "breakpoints"
    assert reference.is_feasible(spec, result.starts)
    assert result.lower_bound <= result.makespan < result.history[0].makespan


@pytest.mark.parametrize("budget", [1, 2, 500])
def test_the_result_is_never_worse_than_the_initial(budget, params):
    project = projects.hard()
    good = gans.solve(project, schedules=10_000)

    result = gans.solve(project, schedules=budget, initial=good.starts, params=params)

    assert result.makespan <= good.makespan
    assert gans.violations(project, result.starts) == []


def test_an_easy_project_stops_at_once(params):
    result = gans.solve(gans.generate(100, resource_strength=1), params=params)

    assert result.optimal
    assert result.schedules < 10


@pytest.mark.parametrize(("strength", "expected"), [(0.9, 1), (0.4, 2), (0.02, 3)])
def test_sigma_class(strength, expected):
    project = gans.generate(60, resource_factor=1, resource_strength=strength, seed=1)

    assert gans.solve(project, schedules=1000).sigma_class == expected


@pytest.mark.parametrize(
    "arguments",
    [
        {"schedules": 0},
        {"schedules": 1.5},
        {"time_limit": 0},
        {"time_limit": float("nan")},
        {"time_limit": "1"},
        {"seed": -1},
        {"threads": 0},
        {"params": "paper"},
        {"callback": 3},
        {"initial": [0]},
    ],
)
def test_a_bad_argument_is_named(arguments):
    with pytest.raises(gans.InputError, match=next(iter(arguments))):
        gans.solve(projects.hard(5), **arguments)


@pytest.mark.parametrize(
    "settings",
    [
        {"block_size": 0},
        {"parent_probability": 1.5},
        {"population_size": 1},
        {"mutation": "yes"},
        {"sigma_thresholds": (0.6, 0.2)},
        {"crossover_a": False, "crossover_b": False, "window_crossover": False},
    ],
)
def test_a_bad_parameter_is_named(settings):
    with pytest.raises(gans.InputError, match=next(iter(settings))):
        gans.Params(**settings)


def test_results_pickle_print_and_convert():
    project = gans.Project([3, 2], [[1], [1]], [1], [(0, 1)], names=["<b>", "1e5\x1b[2J"])
    result = pickle.loads(pickle.dumps(gans.Interrupted(gans.solve(project)))).result

    assert result.project == project
    assert "makespan 5 (optimal)" in repr(result)
    for shown in (result, project):
        assert r"1e5\x1b[2J" in str(shown)
        assert "&lt;b&gt;" in shown._repr_html_()
    frame = pytest.importorskip("pandas").DataFrame(result.rows())
    assert frame["finish"].tolist() == [3, 5]


@pytest.mark.parametrize("budget", [1, 2, 3, 10, 300])
def test_the_result_is_left_justified(budget, params):
    for seed in range(12):
        spec = projects.plain(seed, 16, 2, 9, 5) if seed % 2 else projects.rich(seed, 16)
        if budget < 10 and seed % 2 == 0:
            continue  # where activities overtake, it may take several passes
        starts = gans.solve(gans.Project(**spec), schedules=budget, params=params).starts.tolist()

        for j, start in enumerate(starts):
            for sooner in range(start):
                assert not reference.is_feasible(spec, [*starts[:j], sooner, *starts[j + 1 :]]), (
                    seed
                )


def test_the_window_crossover_wins_more_often_by_choosing_among_more_windows(monkeypatch):
    def win_rate(pairs):
        monkeypatch.setattr(parts, "settings_for", lambda _: OperatorSettings(pairs_tried=pairs))
        tight = [gans.generate(120, resource_strength=0.1, seed=seed) for seed in range(8)]
        runs = [
            gans.solve(p, schedules=20_000, params=gans.Params(look_ahead=False)) for p in tight
        ]
        stats = [run.operators["window_crossover"] for run in runs]
        return sum(each.wins for each in stats) / sum(each.calls for each in stats)

    assert win_rate(8) > win_rate(1)
