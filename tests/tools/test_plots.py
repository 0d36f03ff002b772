"""What the pictures hold."""

import warnings

import projects
import pytest
import tables

import gans_core as gans

pytestmark = pytest.mark.usefixtures("pyplot")


def test_bars_use_and_capacity():
    project = gans.Project([2, 3], [[1], [2]], [[(0, 2), (1, 3)]], names=["a", "b"], fixed={0: 1})

    chart, resource = gans.plot_schedule(project, [1, 0]).axes

    bars, _, pinned = chart.collections
    assert [path.get_extents().intervalx.tolist() for path in bars.get_paths()] == [[1, 3], [0, 3]]
    assert len(pinned.get_paths()) == 1
    assert [label.get_text() for label in chart.get_yticklabels()] == ["b", "a"]
    use, capacity = (patch.get_data() for patch in resource.patches)
    assert (use.edges.tolist(), use.values.tolist()) == ([0, 1, 3], [2, 3])
    assert capacity.values.tolist() == [2, 3]


def test_convergence_follows_the_history():
    result = gans.solve(projects.hard(), schedules=2000)

    curve = gans.plot_convergence(result).axes[0].lines[0]

    assert list(curve.get_ydata()[:-1]) == [step.makespan for step in result.history]


@pytest.mark.parametrize(
    ("project", "panels"),
    [
        (gans.Project([]), 1),
        (gans.Project([0], [[0]], [0]), 2),
        (gans.Project(**projects.rich(2, 12)), 1 + len(projects.rich(2, 12)["capacities"])),
        (gans.generate(300, resources=20), 9),
    ],
)
def test_odd_projects_draw(project, panels):
    result = gans.solve(project, schedules=20)
    figure = gans.plot_schedule(result)

    figure.canvas.draw()
    gans.plot_convergence(result).canvas.draw()

    assert len(figure.axes) == panels


@pytest.mark.usefixtures("pyplot")
@pytest.mark.parametrize(
    "names",
    [
        [f"{'Install the cable trays on the north side of '}floor {j}" for j in range(3)],
        [f"{'x' * 50}{j}{'y' * 50}" for j in range(3)],
        ["基礎工事", "屋根工事", "塗装工事"],
    ],
)
def test_a_plot_tells_names_apart_without_warnings(names):
    figure = gans.plot_schedule(gans.Project([1] * 3, names=names), [0, 1, 2])

    with warnings.catch_warnings(action="error"):
        figure.canvas.draw()

    assert len({label.get_text() for label in figure.axes[0].get_yticklabels()}) == 3


@pytest.mark.usefixtures("pyplot")
def test_a_plot_of_the_most_activities_draws_a_bounded_number_of_steps():
    size = 50_000
    project = gans.Project([1] * size, [[1 + j % 2] for j in range(size)], [2])

    figure = gans.plot_schedule(project, range(size))

    use = figure.axes[1].patches[0].get_data()
    assert (len(use.values) <= 1500, use.values.min(), use.edges[-1]) == (True, 2, size)


CRASHING = (
    "id,Task,Mode,Duration,Predecessors,Resources,Cost / ,budget,,,,,$1500"
    " / 1,dig,by hand,5,,Ada,$200 / 1,dig,digger,2,,Bo,$900"
    " / 2,pour,mixed,4,1,Ada or Bo,$100 / ,,ready-mix,2,,Ada,$800"
)


def test_the_plot_names_the_modes(pyplot):
    figure = gans.plot_schedule(gans.solve(tables.read(CRASHING)))

    assert figure.axes[0].get_yticklabels()[0].get_text() == "dig (digger)"
