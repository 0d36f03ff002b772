"""What is left to decide in a project: the useful modes, their due times, and the live arcs.

Modes that can never run or never help are removed after Sprecher, Hartmann and Drexl (1997).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gans_core.base.values import Integers
from gans_core.model.calendar import FOR_EVER
from gans_core.model.links import Links
from gans_core.model.modes import owners_of
from gans_core.model.structure import Structure
from gans_core.search.problem.modes import OF_AFTER, ModeTable

Marks = NDArray[np.bool_]
MOST_COMPARED = 5 * 10**7  # numbers; past that, beaten modes are left to the search
MOST_ROUNDS = 20


class Reduced(NamedTuple):
    """In real time."""

    choices: ModeTable
    rows: Integers  # of the project's modes
    before: Integers
    after: Integers
    back_links: Links
    # Some activity is late in every schedule. Its due time is moved to its earliest finish, so that
    # the search can still keep the others on time.
    is_doomed: bool
    is_unaffordable: bool  # the budgets plainly cannot be met


def preprocess(facts: Structure, spared: Integers | None = None) -> Reduced:
    """The modes of a feasible schedule may be `spared`."""
    pinned = facts.pinned
    links = facts.links
    # An arc into a pinned activity is known to hold, or is a due time of its predecessor.
    live = ~np.isin(links.after, pinned) if len(pinned) else slice(None)
    before, after = links.before[live], links.after[live]
    back = facts.back_links  # likewise, but two pinned ones may yet break theirs
    if len(back.before):
        back = back.where(~np.isin(back.after, pinned) | np.isin(back.before, pinned))
    demands = facts.demands * (facts.durations > 0)[:, None]
    if len(pinned):
        demands[facts.begin[pinned]] = 0
    dues, kept, is_doomed = _timely_modes(facts)
    choices = ModeTable(
        facts.begin,
        facts.durations,
        demands,
        facts.costs,
        dues,
        np.array(facts.budgets, dtype=np.int64),
        links.lag[live],
        links.kind[live],
    )
    is_unaffordable = False
    if facts.has_choice or facts.budgets:
        is_spared = np.zeros(len(kept), dtype=np.bool_)
        is_spared[[] if spared is None else facts.begin[:-1] + spared] = True
        # A shorter mode may have to start later, if an arc binds the finish.
        is_rigid = np.zeros(len(facts.names), dtype=np.bool_)
        for arcs in (links.where(live), back):
            is_rigid[arcs.after[arcs.kind & OF_AFTER > 0]] = True
        useful = _useful_modes(choices.keeping(kept), is_rigid, is_spared[kept])
        is_unaffordable = useful is None
        kept[kept] = True if useful is None else useful
        choices = choices.keeping(kept)
    choices, rows = choices.with_least_stretch(before, after), kept.nonzero()[0]
    return Reduced(choices, rows, before, after, back, is_doomed, is_unaffordable)


def _timely_modes(facts: Structure) -> tuple[Integers, Marks, bool]:
    """The due times, the modes to keep, and whether some activity has none that is in time."""
    can_run = facts.earliest.can_run
    if not (facts.deadlines or facts.fixed):
        return 0 * facts.durations + FOR_EVER, can_run.copy(), False
    owners = owners_of(facts.begin)
    dues, soonest = _dues(facts), facts.earliest.starts[owners] + facts.durations
    kept = can_run & (dues >= soonest)
    is_doomed = ~np.logical_or.reduceat(kept, facts.begin[:-1])
    return np.maximum(dues, soonest), kept | can_run & is_doomed[owners], bool(is_doomed.any())


def _dues(facts: Structure) -> Integers:
    """The latest finish of each mode: by its deadline, its pin, and its pinned successors."""
    links = facts.links.joined(facts.back_links)
    size, pins = len(facts.names), facts.earliest.starts
    is_pinned = np.zeros(size, dtype=np.bool_)
    is_pinned[facts.pinned] = True
    latest = np.full((2, size), FOR_EVER)  # finishes, then starts
    latest[0, list(facts.deadlines)] = list(facts.deadlines.values())
    latest[1, list(facts.fixed)] = list(facts.fixed.values())
    # A pinned one may drift later in the search, unless a maximal lag would gain by that.
    latest[1, np.setdiff1d(facts.pinned, facts.back_links.after)] = FOR_EVER
    before, after, lag, kind = links.where(is_pinned[links.after] & ~is_pinned[links.before])
    bound = pins[after] + (kind >> 1) * facts.durations[facts.begin[after]] - lag
    np.minimum.at(latest, (kind & 1, before), bound)
    by_finish, by_start = latest[:, owners_of(facts.begin)]
    dues: Integers = np.minimum(by_finish, by_start + facts.durations)
    return dues


def _useful_modes(choices: ModeTable, is_rigid: Marks, spared: Marks) -> Marks | None:
    """Those to keep, the `spared` among them; None if the budgets cannot be met."""
    kept = np.ones(len(choices.durations), dtype=np.bool_)
    for _ in range(MOST_ROUNDS):
        left = choices.keeping(kept).with_binding_budgets()
        if (left.budgets < 0).any():
            return None
        useless = (left.costs > left.budgets).any(axis=1)
        if not useless.any():
            useless = _are_beaten(left, is_rigid) & ~spared[kept]
        if not useless.any():
            break
        if np.logical_and.reduceat(useless, left.begin[:-1]).any():
            return None
        kept[kept] = ~useless
    return kept


def _are_beaten(choices: ModeTable, is_rigid: Marks) -> Marks:
    """By a mode that is no longer and needs no more. Of equals, the first stays."""
    owners, counts = owners_of(choices.begin), np.diff(choices.begin)
    lengths = choices.durations
    needs = np.column_stack([lengths, -lengths * is_rigid[owners], choices.demands, choices.costs])
    beaten = np.zeros(len(owners), dtype=np.bool_)
    if int(np.square(counts).sum()) * needs.shape[1] > MOST_COMPARED:
        return beaten
    firsts = np.arange(len(owners))
    for step in range(1, counts.max()):
        firsts = firsts[firsts + step < choices.begin[owners[firsts] + 1]]
        more = needs[firsts + step] - needs[firsts]
        first_wins = (more >= 0).all(axis=1)
        beaten[firsts + step] |= first_wins
        beaten[firsts] |= (more <= 0).all(axis=1) & ~first_wins
    return beaten
