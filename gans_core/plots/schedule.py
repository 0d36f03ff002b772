"""Draws a Gantt chart over the use of each resource."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gans_core.base.values import Integers
from gans_core.model.capacity import peaks_of
from gans_core.model.data import ProjectData
from gans_core.model.feasibility import resource_use
from gans_core.model.project import Project, data_of, labels_of
from gans_core.plots.date_axis import show_dates
from gans_core.plots.labels import Lettering, letter
from gans_core.search.rows import who
from gans_core.search.slack import can_slip_alone, slack_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RESOURCE_HEIGHT = 0.9  # inches
MOST_NAMED = 130
MOST_PROJECTS = 50  # that are named
MOST_STEPS = 1500  # drawn for one resource
MOST_RESOURCES = 8  # the busiest
COLOURS = ("#4477aa", "#ee7733", "#228833", "#aa3377", "#66ccee", "#ccbb44", "#332288", "#997700")
IDLE, FAINT, INK, ALARM = "#bbbbbb", "#888888", "#222222", "#cc3311"


def heights_of(project: Project) -> list[float]:
    size = len(project.names)
    chart = min(0.26 * size, 6 + 0.07 * size) if size <= MOST_NAMED else 9
    return [chart + 1.2] + [RESOURCE_HEIGHT] * min(len(project.capacities), MOST_RESOURCES)


def time_label(project: Project, what: str) -> str:
    return f"{what} ({project.unit})" if project.unit else what


def draw_schedule(
    figure: Any,
    project: Project,
    starts: Integers,
    modes: Integers,
    title: str = "Makespan",
    until: int = 0,
) -> None:
    heights, data = heights_of(project), data_of(project).in_modes(modes)
    axes = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    peaks = np.maximum(1, peaks_of(project.capacities))
    shares = data.demands / peaks
    drawn = np.sort(np.argsort(-(data.durations @ shares), kind="stable")[:MOST_RESOURCES])
    # A column of zeros in front stands for no resource.
    colours = np.column_stack([np.zeros(len(starts)), shares[:, drawn]]).argmax(axis=1)
    makespan = int((starts + data.durations).max(initial=0))
    named = _bar_names(project, modes) if len(starts) <= MOST_NAMED else ()
    projects = {name: at for at, name in enumerate(dict.fromkeys(labels_of(project).projects))}
    groups = np.array([projects[name] for name in labels_of(project).projects] or 0 * starts)
    lettering = letter([*named, *(project.resource_names[k] for k in drawn), *projects])
    rows = np.argsort(np.lexsort((starts + data.durations, starts, groups)))
    bars, tick = _draw_bars(axes[0], data, starts, rows, colours), float(project.tick)
    if len(starts) and (slack := slack_of(project, starts, modes)) is not None:
        is_critical = (slack == 0) & ~can_slip_alone(project, starts, modes)
        _draw_slack(axes[0], bars, tick * slack, is_critical)
    _draw_due_dates(axes[0], data, starts, rows)
    _draw_marks(axes[0], data, starts, rows, bars, lettering)
    if projects:
        _draw_groups(axes[0], groups, lettering._replace(labels=lettering.labels[-len(projects) :]))
    for ax, k, colour, name in zip(
        axes[1:], drawn, COLOURS, lettering.labels[len(named) :], strict=False
    ):
        _draw_resource(ax, data, labels_of(project).parts, starts, k, makespan, colour)
        ax.set_ylabel(name, rotation=0, ha="right", va="center", **lettering.style)

    title += f" {data.scale.with_unit(makespan)}"
    if project.dates:
        title += f", ending {data.scale.date_text(makespan, True)}"
    if data.due_dates:
        title += f"; weighted tardiness {data.scale.with_unit(data.total_tardiness_of(starts))}"
    if len(drawn) < len(peaks):
        title += f" (the {len(drawn)} busiest of {len(peaks)} resources)"
    axes[0].set_title(title, loc="left")
    first = int(starts.min(initial=makespan))
    first = 0 if 0 <= first <= makespan / 2 else first
    margin = 0.01 * max(1, makespan - first)
    shown = tick * (first - margin), tick * (max(makespan, until, first + 1) + margin)
    axes[-1].set(xlabel=time_label(project, "time"), xlim=shown)
    axes[-1].locator_params(axis="x", integer=tick == 1)
    if project.dates:
        show_dates(axes[-1], data.scale)
    for ax in axes:
        ax.grid(axis="x", color="#e5e5e5", linewidth=0.6)
        tidy(ax)


def _bar_names(project: Project, modes: Integers) -> list[str]:
    """With the mode where there is a choice: by its name, else by who does it, or its number."""
    data, labels, names = data_of(project), labels_of(project).modes, list(project.names)
    for j in np.flatnonzero(np.diff(data.begin) > 1):
        rows, row = slice(data.begin[j], data.begin[j + 1]), data.begin[j] + modes[j]
        is_who = len(np.unique(data.demands[rows] > 0, axis=0)) == rows.stop - rows.start
        mode = labels[row] if labels else who(project, row) if is_who else ""
        names[j] += f" ({mode or f'mode {modes[j]}'})"
    return names


def _draw_bars(
    ax: "Axes", data: ProjectData, starts: Integers, rows: Integers, colours: Integers
) -> Any:
    """Returns the corners of each."""
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import to_rgba_array

    finishes, tick = starts + data.durations, float(data.scale.tick)
    half = 0.36 if len(starts) <= MOST_NAMED else 0.5
    corners = [(starts, -half), (finishes, -half), (finishes, half), (starts, half)]
    bars: Any = np.stack([np.column_stack([tick * x, rows + y]) for x, y in corners], axis=1)
    rgb = to_rgba_array([IDLE, *COLOURS])[colours]
    # The outline keeps a bar visible where it is thinner than a pixel.
    ax.add_collection(PolyCollection(bars, facecolors=rgb, edgecolors=rgb, linewidths=0.4))
    return bars


def _draw_marks(
    ax: "Axes", data: ProjectData, starts: Integers, rows: Integers, bars: Any, lettering: Lettering
) -> None:
    from matplotlib.collections import PolyCollection

    size, finishes, tick = len(starts), starts + data.durations, float(data.scale.tick)
    pinned, deadlines = list(data.fixed), np.full(size, -1)
    deadlines[list(data.deadlines)] = list(data.deadlines.values())
    if len(pinned):
        style: Any = {"facecolors": "none", "edgecolors": INK, "hatch": "////", "linewidths": 0.5}
        ax.add_collection(PolyCollection(bars[pinned], label="fixed", **style))
    marks = (
        ("milestone", data.durations == 0, starts, "D"),
        ("release", data.releases > 0, data.releases, ">"),
        ("deadline", (deadlines >= 0) & (deadlines <= finishes.max(initial=0)), deadlines, "<"),
    )
    for label, has, times, marker in marks:
        if has.any():
            ax.plot(
                tick * times[has],
                rows[has],
                marker,
                color=INK,
                markersize=4,
                label=label,
                clip_on=False,
            )
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper right", frameon=False, fontsize=9)

    ax.set_ylim(max(size, 1) - 0.3, -0.7)
    if size <= MOST_NAMED:
        labels = [lettering.labels[j] for j in np.argsort(rows)]
        ax.set_yticks(range(size), labels, fontsize=9 if size <= 50 else 6.5, **lettering.style)
        ax.tick_params(axis="y", length=0)
    else:
        ax.set_ylabel("activities, in order of start")


def _draw_due_dates(ax: "Axes", data: ProjectData, starts: Integers, rows: Integers) -> None:
    """Those past the end are left out, as they would only widen the chart."""
    finishes, tick = starts + data.durations, float(data.scale.tick)
    due = [j for j, time in data.due_dates.items() if time <= finishes.max()]
    times = np.array([data.due_dates[j] for j in due])
    style: Any = {"color": ALARM, "clip_on": False}
    if due:
        ax.plot(tick * times, rows[due], "|", markersize=9, mew=1.6, label="due date", **style)
    if (is_late := finishes[due] > times).any():
        ends = tick * times[is_late], tick * finishes[due][is_late]
        ax.hlines(rows[due][is_late], *ends, linewidth=1.6, label="late", **style)


def _draw_groups(ax: "Axes", groups: Integers, lettering: Lettering) -> None:
    """Every other project has a shaded band. Its name is at the right, if there is room."""
    edges = np.append(0, np.bincount(groups).cumsum()) - 0.5
    if len(edges) > MOST_PROJECTS:
        return
    for top, bottom in zip(edges[::2], edges[1::2], strict=False):
        ax.axhspan(top, bottom, color="#f2f2f2", linewidth=0, zorder=0)
    side = ax.secondary_yaxis("right")
    side.set_yticks((edges[:-1] + edges[1:]) / 2, lettering.labels, fontsize=9, **lettering.style)
    side.tick_params(length=0)
    side.spines["right"].set_visible(False)


def _draw_slack(ax: "Axes", bars: Any, slack: Any, is_critical: Any) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    ends, is_dense = bars[:, 1:3].mean(axis=1), len(bars) > MOST_NAMED
    trails: Any = np.stack([ends, ends + np.outer(slack, [1, 0])], axis=1)[slack > 0]
    if len(trails) and not is_dense:
        ax.add_collection(LineCollection(trails, colors=FAINT, linewidths=1, label="slack"))
    style: Any = {"facecolors": "none", "edgecolors": INK, "linewidths": 0.5 if is_dense else 1.6}
    if is_critical.any():
        ax.add_collection(PolyCollection(bars[is_critical], label="no slack", **style))


def _draw_resource(
    ax: "Axes",
    data: ProjectData,
    parts: tuple[int, ...],
    starts: Integers,
    k: int,
    makespan: int,
    colour: str,
) -> None:
    times, use, capacity = resource_use(data, starts, k)
    count = max(1, int(np.searchsorted(times, makespan)))
    edges, use, capacity = np.append(times[:count], max(1, makespan)), use[:count], capacity[:count]
    excess = np.where(use > capacity, use, 0)
    if count > MOST_STEPS:
        # Many steps to a pixel: each group is drawn at its highest.
        firsts = np.arange(0, count, count // MOST_STEPS + 1)
        edges = np.append(edges[firsts], edges[-1])
        use, capacity, excess = (np.maximum.reduceat(y, firsts) for y in (use, capacity, excess))
    x, unit = edges * float(data.scale.tick), parts[k] if parts else 1
    ax.stairs(use / unit, x, fill=True, color=colour, alpha=0.8)
    if excess.any():
        peaks = np.maximum(excess, capacity) / unit
        ax.stairs(peaks, x, baseline=capacity / unit, fill=True, color=ALARM)
    ax.stairs(capacity / unit, x, baseline=None, color=INK, linewidth=1.2)
    top = max(1, capacity.max(), use.max()) / unit
    ax.set(ylim=(0, 1.12 * top), yticks=[0, capacity.max() / unit or top])


def tidy(ax: "Axes") -> None:
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
