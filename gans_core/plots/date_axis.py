"""Dates along an axis of working time."""

from datetime import timedelta
from math import ceil, floor
from typing import TYPE_CHECKING

from gans_core.model.time.timescale import Timescale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_DATES = 8


def show_dates(ax: "Axes", scale: Timescale) -> None:
    """Each mark is at the morning of its date. Days off take no room."""
    assert scale.dates is not None
    left, right = (limit / float(scale.tick) for limit in ax.get_xlim())
    first, last = scale.dates_at([max(0, ceil(left)), floor(right)])
    if first is None or last is None:
        return
    span = (last - first).days + 1
    step = 1 if span < 4 * MOST_DATES else 7 * ceil(span / MOST_DATES / 7)
    days = (first + timedelta(count) for count in range(0, span, step))
    marks = sorted({tick for day in days if (tick := scale.ticks_at(day)) >= left})
    marks = marks[:: max(1, ceil(len(marks) / MOST_DATES))]
    labels = scale.dates_at([ceil(tick) for tick in marks])
    ax.set_xticks([float(tick * scale.tick) for tick in marks], list(map(str, labels)))
    ax.set_xlabel(f"date (working {'hours' if scale.dates.hours else 'days'} only)")
