"""The decoders and FBI against the plain reference, on every CPU path."""

import numpy as np
import projects
import pytest
import reference
from rig import Rig

import gans_core as gans

SEEDS = range(80)


@pytest.mark.parametrize("scheme", ["serial", "parallel"])
def test_decoders_equal_the_reference(cpu_path, scheme):
    for seed in SEEDS:
        spec = projects.mixed(seed)
        orders = [projects.random_order(spec, number) for number in range(2)]

        starts = gans.decode(gans.Project(**spec), orders, scheme)

        assert starts.tolist() == [getattr(reference, scheme)(spec, o) for o in orders], seed


@pytest.mark.parametrize("count", [2, 3, 4, 9])
def test_lists_decoded_in_step_equal_the_reference_and_each_counts(cpu_path, count):
    for seed, (longest, capacity) in enumerate([(10, 9), (16, 254), (40, 9), (10, 300)] * 2):
        spec = projects.plain(seed, 20, 4, longest, capacity)
        orders = [projects.random_order(spec, number) for number in range(count)]
        probe = Rig(gans.Project(**spec)).probe

        assert probe.decode_together(orders) == [reference.serial(spec, o) for o in orders]
        assert probe.passes == count


def test_justify_equals_the_reference_and_never_lengthens(cpu_path):
    for seed in SEEDS:
        spec = projects.mixed(seed)
        before = reference.serial(spec, projects.random_order(spec, seed))

        after = gans.justify(gans.Project(**spec), before)

        assert after.tolist() == reference.justify(spec, before, range(len(before))), seed
        assert reference.is_feasible(spec, after)
        assert reference.makespan(spec, after) <= reference.makespan(spec, before)


def test_justify_repeats_its_rounds_while_they_gain():
    """Projects as small as those above seldom gain in a second round."""
    for seed in range(8):
        spec = projects.spec_of(projects.hard(40, seed))
        before = reference.serial(spec, projects.random_order(spec, seed))

        after = gans.justify(gans.Project(**spec), before)

        assert after.tolist() == reference.justify(spec, before, range(40)), seed


def test_a_capacity_that_ends_decodes_as_the_reference_or_is_refused(cpu_path):
    refused = 0
    for seed in range(40):
        spec = projects.rich(seed, 24, may_end=True)
        project, order = gans.Project(**spec), projects.random_order(spec, seed)
        expected = reference.serial(spec, order)
        if expected is None:
            refused += 1
            with pytest.raises(gans.InputError, match="ends for good"):
                gans.decode(project, order)
        else:
            assert gans.decode(project, order).tolist() == expected
            assert reference.is_feasible(spec, gans.justify(project, expected))
    assert 0 < refused < 40


@pytest.mark.parametrize("capacity", [254, 255, 256, 2**39])
def test_capacities_at_the_edge_of_a_byte(cpu_path, capacity):
    spec = projects.plain(3, 15, 3, 8, capacity)
    order = projects.random_order(spec, 0)

    assert gans.decode(gans.Project(**spec), order).tolist() == reference.serial(spec, order)


def test_times_with_a_common_unit_and_a_late_origin():
    spec = projects.plain(5, 14, 2, 9, 6)
    order, unit, origin = projects.random_order(spec, 0), 3600, 1_800_000_001
    project = gans.Project(
        **spec | {"durations": [p * unit for p in spec["durations"]], "releases": [origin] * 14}
    )
    expected = reference.serial(spec, order)

    starts = gans.decode(project, order)

    assert starts.tolist() == [origin + unit * start for start in expected]
    better = reference.justify(spec, expected, range(14))
    assert gans.justify(project, starts + 17).tolist() == [origin + unit * s for s in better]


@pytest.mark.parametrize("delay", [50, 10**4, 10**15])
def test_justify_takes_a_schedule_that_starts_far_too_late(cpu_path, delay):
    for seed in range(10):
        spec = projects.rich(seed, 10) | {"fixed": {}}
        steady = spec | {"capacities": [6] * len(spec["capacities"])}
        late = np.array(reference.serial(steady, range(10))) + 70 + delay

        assert reference.is_feasible(spec, gans.justify(gans.Project(**spec), late))


def test_shapes_follow_the_input_and_the_input_is_left_alone():
    project = gans.Project([2, 3], [[1], [1]], [1])
    starts = np.array([[5, 0], [0, 9]])

    assert gans.decode(project, [1, 0]).tolist() == [3, 0]
    assert gans.decode(project, np.zeros((0, 2), int)).shape == (0, 2)
    assert gans.decode(project, np.array([[0, 9, 1]], np.uint8)[:, ::2]).tolist() == [[0, 2]]
    assert gans.justify(project, starts).tolist() == [[3, 0], [0, 2]]
    assert starts.tolist() == [[5, 0], [0, 9]]
    assert gans.decode(gans.Project([]), []).shape == (0,)


def test_justify_names_the_row_and_the_breach():
    project = gans.Project([2, 3], [[1], [1]], [1], resource_names=["crane"])

    with pytest.raises(gans.InputError, match=r"row 1 .*'crane' is overloaded"):
        gans.justify(project, [[0, 2], [0, 1]])


def test_violations_agree_with_the_reference():
    random, verdicts = np.random.default_rng(0), set()
    for seed in range(200):
        spec = projects.mixed(seed, 7)
        project = gans.Project(**spec)
        starts = gans.decode(project, range(7))
        starts[random.integers(7)] += random.integers(-3, 4)
        feasible = reference.is_feasible(spec, starts)
        verdicts.add(feasible)

        assert (gans.violations(project, starts) == []) == feasible, seed
        if not feasible:
            with pytest.raises(gans.InputError, match="infeasible"):
                gans.justify(project, starts)
    assert verdicts == {True, False}
