"""Brings projects with different units and start dates to one time."""

from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from gans_core.base.errors import InputError, shown
from gans_core.model.time.dates import Dates
from gans_core.model.time.timescale import MINUTES_IN, Timescale


class Conversion(NamedTuple):
    """A project's time t is ``offset + factor * t`` in the common ticks."""

    factor: int
    offset: int
    tick: Fraction  # the common one, as a share of the common unit


def common_scale(scales: Mapping[str, Timescale]) -> tuple[Timescale, list[Conversion]]:
    """It has the smallest unit and the first start. A project without dates begins then."""
    dates = _common_dates({name: own.dates for name, own in scales.items() if own.dates})
    units = {name: own.unit for name, own in scales.items()}
    unit, sizes = next(iter(units.values())), [Fraction(1)] * len(scales)
    if len({*units.values()}) > 1:
        units = {name: own or ("days" if dates else None) for name, own in units.items()}
        for name in (name for name, own in units.items() if own not in MINUTES_IN):
            other = next(each for each in units if units[each] != units[name])
            raise InputError(
                f"the times of {shown(name)} are in {units[name] or 'no unit'}, and those of "
                f"{shown(other)} in {units[other] or 'no unit'}; give both in hours, days or weeks"
            )
        unit = min(units.values(), key=MINUTES_IN.__getitem__)
        sizes = [Fraction(MINUTES_IN[own]) / MINUTES_IN[unit] for own in units.values()]
    whole = Timescale(unit, dates=dates)
    ticks = [own.tick * size for own, size in zip(scales.values(), sizes, strict=True)]
    starts = [whole.ticks_at(own.dates.start) if own.dates else 0 for own in scales.values()]
    tick = Fraction(1, lcm(*(time.denominator for time in [*ticks, *starts])))
    conversions = [
        Conversion(int(own / tick), int(start / tick), tick)
        for own, start in zip(ticks, starts, strict=True)
    ]
    return whole._replace(tick=tick), conversions


def _common_dates(given: Mapping[str, Dates]) -> Dates | None:
    """Those that start first. The others must have the same working time from their own start."""
    first = min(given, key=lambda name: given[name].start, default=None)
    for name, own in given.items():
        assert first is not None
        ours, theirs = _working_time(own, own.start), _working_time(given[first], own.start)
        for what in (key for key in ours if ours[key] != theirs[key]):
            raise InputError(
                f"{shown(first)} and {shown(name)} have different {what}, but a portfolio has one "
                "calendar; give them the same"
            )
    return None if first is None else given[first]


def _working_time(dates: Dates, since: date) -> dict[str, Any]:
    return {
        "workdays": dates.workdays,
        "working hours": dict(dates.hours),
        "holidays": [day for day in dates.holidays if day >= since],
        "exceptions": {day: hours for day, hours in dates.exceptions.items() if day >= since},
    }
