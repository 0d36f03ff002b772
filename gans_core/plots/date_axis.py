"""Dates along an axis of working time."""

from math import ceil, floor
from typing import TYPE_CHECKING

from gans_core.model.time.timescale import Timescale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_DATES = 8


def show_dates(ax: "Axes", scale: Timescale) -> None:
    """Each mark is at the morning of its date. Days off take no room."""
    assert scale.dates is not None
    day, week = float(scale.day * scale.tick), len(scale.dates.workdays.split())
    left, right = ax.get_xlim()
    step = ceil((right - left) / day / MOST_DATES)
    step = step if step < week / 2 else week * ceil(step / week)
    days = range(ceil(left / day), floor(right / day) + 1, step)
    dates = scale.dates_at([ceil(number * scale.day) for number in days])
    ax.set_xticks([number * day for number in days], [str(date or "") for date in dates])
    ax.set_xlabel("date (working days only)")
