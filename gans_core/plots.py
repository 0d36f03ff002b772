"""Pictures of a schedule and of a run. They need matplotlib, the extra `plot`."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from gans_core.model.calendar import peaks_of
from gans_core.model.errors import InputError, printable, shown
from gans_core.model.feasibility import read_starts, resource_use
from gans_core.model.project import Project, structure_of
from gans_core.model.values import Integers
from gans_core.search.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH = 10  # inches, as are all heights
RESOURCE_HEIGHT = 0.9
CONVERGENCE_HEIGHT = 2.4
MOST_NAMED = 130
MOST_RESOURCES = 8  # the busiest
COLOURS = ("#4477aa", "#ee7733", "#228833", "#aa3377", "#66ccee", "#ccbb44", "#332288", "#997700")
IDLE, INK, ALARM = "#bbbbbb", "#222222", "#cc3311"


def plot_schedule(schedule: Result | Project, starts: ArrayLike | None = None) -> "Figure":
    """A Gantt chart over each resource's use against its capacity.

    Pass a result, or a project and its starts. A bar has the colour of the resource of which the
    activity takes the largest share.
    """
    if isinstance(schedule, Result) and starts is None:
        return plot_schedule(schedule.project, schedule.starts)
    if not isinstance(schedule, Project) or starts is None:
        raise InputError(f"pass a Result, or a Project and its starts, not {shown(schedule)}")
    checked = read_starts(schedule, starts)
    figure = _new_figure(sum(_heights(schedule)))
    _draw_schedule(figure, schedule, checked)
    return figure


def plot_convergence(result: Result, ax: "Axes | None" = None) -> "Figure":
    """The best makespan against the schedules made, above the lower bound."""
    if not isinstance(result, Result):
        raise InputError(f"a Result is needed, not {shown(result)}")
    if ax is None:
        ax = _new_figure(1.5 * CONVERGENCE_HEIGHT, width=7).subplots()
    spent = [max(1, step.schedules) for step in result.history] + [max(2, result.schedules)]
    makespans = [step.makespan for step in result.history] + [result.makespan]
    ax.step(spent, makespans, where="post", color=COLOURS[0], label=f"best: {result.makespan}")
    ax.plot(spent[:-1], makespans[:-1], "o", color=COLOURS[0], markersize=3)
    label = f"lower bound: {result.lower_bound}"
    ax.axhline(result.lower_bound, color=INK, linestyle="--", linewidth=1, label=label)
    ax.set(xscale="log", xlabel="schedules", ylabel="makespan")
    ax.locator_params(axis="y", integer=True, min_n_ticks=1)
    ax.legend(frameon=False)
    _tidy(ax)
    figure: Any = ax.figure
    root: Figure = figure.figure
    return root


def plot_run(result: Result) -> "Figure":
    """Both pictures on one page, for the command line."""
    require_matplotlib()
    from matplotlib.figure import Figure

    heights = [sum(_heights(result.project)), CONVERGENCE_HEIGHT]
    figure = Figure(figsize=(WIDTH, sum(heights)), layout="constrained")
    grid = figure.add_gridspec(2, 1, height_ratios=heights)
    top, bottom = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    _draw_schedule(top, result.project, result.starts)
    plot_convergence(result, bottom.subplots())
    return figure


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise ImportError("plots need matplotlib: install gans-core's extra `plot`") from error


def _new_figure(height: float, width: float = WIDTH) -> "Figure":
    require_matplotlib()
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained")


def _heights(project: Project) -> list[float]:
    size = len(project.names)
    chart = min(0.26 * size, 6 + 0.07 * size) if size <= MOST_NAMED else 9
    return [chart + 1.2] + [RESOURCE_HEIGHT] * min(len(project.capacities), MOST_RESOURCES)


def _label(name: str) -> str:
    return printable(name if len(name) <= 32 else f"{name[:31]}…")


def _draw_schedule(figure: Any, project: Project, starts: Integers) -> None:
    heights = _heights(project)
    axes = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    peaks = np.maximum(1, peaks_of(project.capacities))
    shares = project.demands / peaks
    drawn = np.sort(np.argsort(-(project.durations @ shares), kind="stable")[:MOST_RESOURCES])
    colours = [COLOURS[row.argmax()] if row.any() else IDLE for row in shares[:, drawn]]
    makespan = int((starts + project.durations).max(initial=0))
    _draw_bars(axes[0], project, starts, colours)
    for ax, k, colour in zip(axes[1:], drawn, COLOURS, strict=False):
        _draw_resource(ax, project, starts, k, makespan, colour)

    title = f"Makespan {makespan}"
    if len(drawn) < len(peaks):
        title += f" (the {len(drawn)} busiest of {len(peaks)} resources)"
    axes[0].set_title(title, loc="left")
    first = int(starts.min(initial=makespan))
    first = 0 if 0 <= first <= makespan / 2 else first
    margin = 0.01 * max(1, makespan - first)
    axes[-1].set(xlabel="time", xlim=(first - margin, max(makespan, first + 1) + margin))
    axes[-1].locator_params(axis="x", integer=True)
    for ax in axes:
        ax.grid(axis="x", color="#e5e5e5", linewidth=0.6)
        _tidy(ax)


def _draw_bars(ax: "Axes", project: Project, starts: Integers, colours: list[str]) -> None:
    from matplotlib.collections import PolyCollection

    size, finishes = len(starts), starts + project.durations
    order = np.lexsort((finishes, starts))
    rows = np.argsort(order)
    half = 0.36 if size <= MOST_NAMED else 0.5
    corners = [(starts, -half), (finishes, -half), (finishes, half), (starts, half)]
    bars: Any = np.stack([np.column_stack([x, rows + y]) for x, y in corners], axis=1)
    # The outline keeps a bar visible where it is thinner than a pixel.
    ax.add_collection(PolyCollection(bars, facecolors=colours, edgecolors=colours, linewidths=0.4))

    pinned = structure_of(project).pinned
    if len(pinned):
        style: Any = {"facecolors": "none", "edgecolors": INK, "hatch": "////", "linewidths": 0.5}
        ax.add_collection(PolyCollection(bars[pinned], label="fixed", **style))
    marks = (
        ("milestone", project.durations == 0, starts, "D"),
        ("release", project.releases > 0, project.releases, ">"),
    )
    for label, has, times, marker in marks:
        if has.any():
            ax.plot(
                times[has], rows[has], marker, color=INK, markersize=4, label=label, clip_on=False
            )
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper right", frameon=False, fontsize=9)

    ax.set_ylim(max(size, 1) - 0.3, -0.7)
    if size <= MOST_NAMED:
        labels = [_label(project.names[j]) for j in order]
        ax.set_yticks(range(size), labels, fontsize=9 if size <= 50 else 6.5, parse_math=False)
        ax.tick_params(axis="y", length=0)
    else:
        ax.set_ylabel("activities, in order of start")


def _draw_resource(
    ax: "Axes", project: Project, starts: Integers, k: int, makespan: int, colour: str
) -> None:
    times, use, capacity = resource_use(project, starts, k)
    count = max(1, int(np.searchsorted(times, makespan)))
    edges, use, capacity = np.append(times[:count], max(1, makespan)), use[:count], capacity[:count]
    ax.stairs(use, edges, fill=True, color=colour, alpha=0.8)
    if (use > capacity).any():
        ax.stairs(np.maximum(use, capacity), edges, baseline=capacity, fill=True, color=ALARM)
    ax.stairs(capacity, edges, baseline=None, color=INK, linewidth=1.2)
    top = max(1, capacity.max(), use.max())
    ax.set(ylim=(0, 1.12 * top), yticks=[0, capacity.max() or top])
    name = _label(project.resource_names[k])
    ax.set_ylabel(name, rotation=0, ha="right", va="center", parse_math=False)


def _tidy(ax: "Axes") -> None:
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
