"""Pictures of a schedule and of a run. They need matplotlib, the extra `plot`."""

import io
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from gans_core.base.errors import InputError, shown
from gans_core.model.project import Project, data_of, saved_starts, timescale_of
from gans_core.model.starts import read_modes, read_starts
from gans_core.plots.risk import draw_risk
from gans_core.plots.schedule import COLOURS, INK, draw_schedule, heights_of, tidy, time_label
from gans_core.risk.report import Risk
from gans_core.search.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH = 10  # inches, as are all heights
CONVERGENCE_HEIGHT, RISK_HEIGHT = 2.4, 5.5


def plot_schedule(
    schedule: Result | Project, starts: ArrayLike | None = None, *, modes: ArrayLike | None = None
) -> "Figure":
    """A Gantt chart over each resource's use against its capacity.

    Pass a result, or a project and its starts, with its modes if it has a choice. A bar has the
    colour of the resource of which the activity takes the largest share. Those with no slack are
    outlined; the others trail a line as long as theirs. A portfolio is grouped by project, and a
    red line runs from each missed due date to the finish.
    """
    if isinstance(schedule, Result) and starts is None and modes is None:
        return plot_schedule(schedule.project, schedule.starts, modes=schedule.modes)
    if not isinstance(schedule, Project) or starts is None:
        raise InputError(f"pass a Result, or a Project and its starts, not {shown(schedule)}")
    checked = read_starts(data_of(schedule), starts), read_modes(data_of(schedule), modes)
    figure = _new_figure(sum(heights_of(schedule)))
    draw_schedule(figure, schedule, *checked)
    return figure


def plot_convergence(result: Result, ax: "Axes | None" = None) -> "Figure":
    """The best objective against the schedules made, above the lower bound."""
    if not isinstance(result, Result):
        raise InputError(f"a Result is needed, not {shown(result)}")
    if ax is None:
        ax = _new_figure(1.5 * CONVERGENCE_HEIGHT, width=7).subplots()
    spent = [max(1, step.schedules) for step in result.history] + [max(2, result.schedules)]
    scale = timescale_of(result.project)
    ticks = [step.objective for step in result.history] + [result.objective]
    values = [float(scale.value(value)) for value in ticks]
    ax.step(
        spent,
        values,
        where="post",
        color=COLOURS[0],
        label=f"best: {scale.text(result.objective)}",
    )
    ax.plot(spent[:-1], values[:-1], "o", color=COLOURS[0], markersize=3)
    label = f"lower bound: {scale.text(result.lower_bound)}"
    ax.axhline(
        float(scale.value(result.lower_bound)), color=INK, linestyle="--", linewidth=1, label=label
    )
    ax.set(xscale="log", xlabel="schedules")
    ax.set_ylabel(time_label(result.project, result.objective_name))
    ax.locator_params(axis="y", integer=scale.tick == 1, min_n_ticks=1)
    ax.legend(frameon=False)
    tidy(ax)
    figure: Any = ax.figure
    root: Figure = figure.figure
    return root


def render_run(result: Result, suffix: str) -> bytes:
    """For the command line: a planner's file as it was saved, the schedule, and any progress."""
    require_matplotlib()
    from matplotlib.figure import Figure

    project, saved = result.project, saved_starts(result.project)
    charts = [("Makespan", result.starts)]
    if saved is not None:
        charts = [("As saved:", saved), ("Levelled:", result.starts)]
    has_gained = len({step.objective for step in result.history}) > 1
    heights = [sum(heights_of(project))] * len(charts) + [CONVERGENCE_HEIGHT] * has_gained
    figure = Figure(figsize=(WIDTH, sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    until = max(data_of(project).in_modes(result.modes).makespan_of(starts) for _, starts in charts)
    for at, (title, starts) in enumerate(charts):
        draw_schedule(figure.add_subfigure(grid[at]), project, starts, result.modes, title, until)
    if has_gained:
        plot_convergence(result, figure.add_subfigure(grid[-1]).subplots())
    return _picture(figure, suffix)


def render_risk(risk: Risk, suffix: str) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(WIDTH, RISK_HEIGHT), layout="constrained")
    draw_risk(figure, risk)
    return _picture(figure, suffix)


def _picture(figure: "Figure", suffix: str) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format=suffix[1:], dpi=120)
    return picture.getvalue()


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise ImportError("plots need matplotlib: install gans-core's extra `plot`") from error


def _new_figure(height: float, width: float = WIDTH) -> "Figure":
    require_matplotlib()
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained")
