"""What the pictures hold."""

import projects
import pytest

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
