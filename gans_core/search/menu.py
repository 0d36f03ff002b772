"""What is left to decide in a project: the useful modes, their due times, and the live arcs."""

from typing import NamedTuple

import numpy as np

from gans_core.model.calendar import FOR_EVER
from gans_core.model.errors import NoSchedule, listed
from gans_core.model.facts import Facts
from gans_core.model.modes import least_of, owners_of
from gans_core.model.structure import Structure
from gans_core.model.values import Integers
from gans_core.search.choices import Choices
from gans_core.search.reduction import useful_modes


class Menu(NamedTuple):
    """In real time."""

    choices: Choices
    rows: Integers  # of the project's modes
    before: Integers
    after: Integers
    # Some activity is late in every schedule. Its due time is moved to its earliest finish, so that
    # the search can still keep the others on time.
    is_doomed: bool


def menu_of(structure: Structure, spared: Integers | None = None) -> Menu:
    """The modes of a feasible schedule may be `spared`. Raises `NoSchedule` for the budgets."""
    facts, pinned = structure.facts, structure.pinned
    links, owners = facts.links, owners_of(facts.begin)
    # An arc into a pinned activity is known to hold, or is a due time of its predecessor.
    live = ~np.isin(links.after, pinned) if len(pinned) else slice(None)
    before, after = links.before[live], links.after[live]
    demands = facts.demands * (facts.durations > 0)[:, None]
    demands[facts.begin[pinned]] = 0
    dues, soonest = _dues(structure), structure.earliest.starts[owners] + facts.durations
    kept = structure.earliest.can_run & (dues >= soonest)
    is_doomed = ~np.logical_or.reduceat(kept, facts.begin[:-1])
    kept |= structure.earliest.can_run & is_doomed[owners]
    choices = Choices(
        facts.begin,
        facts.durations,
        demands,
        facts.costs,
        np.maximum(dues, soonest),
        np.array(facts.budgets, dtype=np.int64),
        links.lag[live],
        links.kind[live],
    )
    if facts.has_choice or facts.budgets:
        is_spared = np.zeros(len(kept), dtype=np.bool_)
        is_spared[[] if spared is None else facts.begin[:-1] + spared] = True
        useful = useful_modes(choices.keeping(kept), after, is_spared[kept])
        if useful is None:
            raise NoSchedule(no_affordable_modes(facts), proved=True)
        kept[kept] = useful
        choices = choices.keeping(kept)
    choices = choices.with_least_stretch(before, after)
    return Menu(choices, np.flatnonzero(kept), before, after, bool(is_doomed.any()))


def _dues(structure: Structure) -> Integers:
    """The latest finish of each mode: by its deadline, its pin, and its pinned successors."""
    facts, links = structure.facts, structure.facts.links
    if not (facts.deadlines or facts.fixed):
        return np.full(len(facts.durations), FOR_EVER)
    size, pins = len(facts.names), structure.earliest.starts
    is_pinned = np.zeros(size, dtype=np.bool_)
    is_pinned[structure.pinned] = True
    latest = np.full((2, size), FOR_EVER)  # finishes, then starts
    latest[0, list(facts.deadlines)] = list(facts.deadlines.values())
    latest[1, list(facts.fixed)] = list(facts.fixed.values())
    latest[1, is_pinned] = FOR_EVER
    before, after, lag, kind = (
        column[is_pinned[links.after] & ~is_pinned[links.before]] for column in links
    )
    bound = pins[after] + (kind >> 1) * facts.durations[facts.begin[after]] - lag
    np.minimum.at(latest, (kind & 1, before), bound)
    by_finish, by_start = latest[:, owners_of(facts.begin)]
    dues: Integers = np.minimum(by_finish, by_start + facts.durations)
    return dues


def no_affordable_modes(facts: Facts) -> str:
    is_short = least_of(facts.costs, facts.begin).sum(axis=0) > facts.budgets
    names = [facts.budget_names[b] for b in np.flatnonzero(is_short)] or facts.budget_names
    budgets = f"budget{'s' * (len(names) > 1)} {listed(names)}"
    if is_short.any():
        return f"there is no schedule: even the cheapest modes overspend the {budgets}"
    in_time = " in time" * bool(facts.deadlines or facts.fixed)
    return f"there is no schedule: no modes that can run{in_time} keep within the {budgets}"
