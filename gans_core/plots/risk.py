"""The distribution of a project's end."""

from typing import TYPE_CHECKING

import numpy as np

from gans_core.model.project import timescale_of
from gans_core.plots.date_axis import show_dates
from gans_core.plots.schedule import COLOURS, INK, tidy, time_label
from gans_core.risk.report import LEVELS, Risk

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BINS, POINTS = 50, 501


def draw_risk(figure: "Figure", risk: Risk) -> None:
    """A histogram over the cumulative curve, on which the plan and the quantiles are marked."""
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=[1, 2])
    project, tick = risk.plan.project, float(risk.plan.project.tick)
    ends, levels = risk.makespans * tick, np.linspace(0, 1, POINTS)
    margin = 1e-6 * max(1, ends.max())  # so that there are bins where all end together
    above.hist(ends, BINS, range=(ends.min() - margin, ends.max() + margin), color=COLOURS[0])
    above.set(ylabel="scenarios", title=f"When it ends, in {len(ends):,} scenarios")
    below.plot(np.quantile(ends, levels), 100 * levels, color=COLOURS[0])
    for level in LEVELS:
        ticks = risk.quantile(level).value
        label = f"{level:.0%} by {risk.date_of(ticks) or format(ticks * tick, '.1f')}"
        place = ticks * tick, 100 * level
        below.plot(*place, "o", color=INK, markersize=4)
        below.annotate(label, place, xytext=(8, -10), textcoords="offset points", color=INK)
    for ax in (above, below):
        line = ax.axvline(risk.plan.makespan * tick, color=INK, linestyle="--", linewidth=1)
        tidy(ax)
    below.legend([line], [f"as planned: {risk.chance_of_the_plan.value:.0%}"], frameon=False, loc=4)
    below.set(ylabel="chance of having ended (%)", xlabel=time_label(project, "makespan"))
    if project.dates:
        show_dates(below, timescale_of(project))
