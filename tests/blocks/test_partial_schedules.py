"""`PartialSchedule` is the decoder, one step at a time."""

import pickle
from random import Random

import numpy as np
import pytest
from projects import everything, hard, project_of

import gans_core as gans


def finish(partial, keys, modes):
    while not partial.done:
        eligible, earliest = partial.eligible, partial.earliest_starts()
        assert (eligible == (earliest >= 0)).all()
        j = min(np.flatnonzero(eligible), key=keys.__getitem__)
        assert partial.schedule(j, modes[j]) == partial.starts[j] >= earliest[j]
    return partial.starts.tolist()


@pytest.mark.parametrize("scheme", ["serial", "parallel"])
def test_steps_give_the_decoded_schedule_with_every_feature(scheme, cpu_path):
    compared, refusals = 0, []
    for seed in range(160):
        spec, random = everything(seed), Random(seed)
        if scheme == "parallel" and "modes" in spec:  # another mode could make an activity eligible
            spec["modes"] = [own[:1] for own in spec["modes"]]
        try:
            project = project_of(spec)
        except gans.InputError:
            continue
        choices = spec.get("modes", [[0]] * len(project.names))
        keys = [random.randrange(5) for _ in choices]
        modes = [random.choice([0, random.randrange(len(own))]) for own in choices]
        batch = gans.evaluate(project, priorities=keys, modes=modes, scheme=scheme)
        partial = gans.PartialSchedule(project, scheme)
        try:
            starts = finish(partial, keys, modes)
        except gans.InputError as error:
            refusals.append(("at any time" in str(error), batch.violations > 0))
            continue
        assert (starts, partial.makespan) == (batch.starts.tolist(), batch.objectives), seed
        partial.reset()
        assert finish(partial, keys, modes) == starts
        compared += 1
    assert compared > 100
    assert all(map(all, refusals))


def test_copies_and_pickles_go_on_independently():
    project = hard()
    partial, keys, modes = (
        gans.PartialSchedule(project),
        range(len(project.names)),
        [0] * len(project.names),
    )
    for _ in range(20):
        partial.schedule(partial.eligible.argmax())
    for other in partial.copy(), pickle.loads(pickle.dumps(partial)):
        assert finish(other, keys, modes) == gans.decode(project, priorities=keys).tolist()
    assert (partial.starts >= 0).sum() == 20


def test_the_parallel_scheme_takes_only_a_mode_that_fits_now():
    modes = [[gans.Mode(4, [1])], [gans.Mode(1, [2]), gans.Mode(6, [1])]]
    partial = gans.PartialSchedule(gans.Project(modes=modes, capacities=[2]), "parallel")
    partial.schedule(0)
    with pytest.raises(gans.InputError, match="needs a mode from 0 to 1"):
        partial.schedule(1)
    with pytest.raises(gans.InputError, match="cannot start in mode 0 at 0"):
        partial.schedule(1, 0)
    assert partial.schedule(1, mode=1) == 0
    assert partial.done
    assert partial.makespan == 6


@pytest.mark.parametrize(
    ("activity", "message"),
    [(0, "already"), (2, "waits for"), (-1, "below 3"), (2**70, "below 3"), (1.5, "below 3")],
)
def test_a_refusal_changes_nothing(activity, message):
    partial = gans.PartialSchedule(gans.Project([1, 2, 3], [[1]] * 3, [1], [(1, 2)]))
    partial.schedule(0)
    with pytest.raises(gans.InputError, match=message):
        partial.schedule(activity)
    assert partial.starts.tolist() == [0, -1, -1]
    assert [partial.schedule(1), partial.schedule(2)] == [1, 3]


def test_an_empty_project_is_done_at_once():
    partial = gans.PartialSchedule(gans.Project([], [], []))
    assert partial.done
    assert partial.makespan == 0
    assert not partial.earliest_starts().size


@pytest.mark.parametrize("scheme", ["serial", "parallel"])
def test_an_activity_is_refused_once_its_capacity_has_ended_for_good(scheme):
    partial = gans.PartialSchedule(gans.Project([3, 3], [[1], [1]], [[(0, 1), (4, 0)]]), scheme)
    partial.schedule(0)

    with pytest.raises(gans.InputError, match="'1' finds no room before the capacity of 'R1' ends"):
        partial.schedule(1)

    assert (partial.starts.tolist(), partial.earliest_starts().tolist()) == ([0, -1], [-1, -1])
