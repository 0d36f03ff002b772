"""Preprocessing: the efficient modes, their deadlines, and the arcs that can bind.

Non-executable and inefficient modes are removed after Sprecher, Hartmann and Drexl (1997).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gans_core.base.values import Integers
from gans_core.model.capacity import FOR_EVER
from gans_core.model.links import Links
from gans_core.model.modes import owners_of
from gans_core.model.structure import Structure
from gans_core.search.problem.modes import OF_AFTER, ModeTable

Marks = NDArray[np.bool_]
MOST_COMPARED = 5 * 10**7  # numbers; past that, dominated modes are left to the search
MOST_ROUNDS = 20


class Reduced(NamedTuple):
    """What preprocessing leaves, in the project's time."""

    mode_table: ModeTable
    rows: Integers  # the rows of the project's modes that are kept
    before: Integers
    after: Integers
    back_links: Links
    # Some activity is late in every schedule. Its deadline is moved to its earliest finish, so that
    # the search can still keep the others on time.
    has_late_activity: bool
    is_unaffordable: bool  # the budgets plainly cannot be met


def preprocess(
    data: Structure, protected: Integers | None = None, keeps_all: bool = False
) -> Reduced:
    """The `protected` modes, which are those of a feasible schedule, are never removed.

    With `keeps_all` no mode is, and all must be able to run.
    """
    pinned = data.pinned
    links = data.links
    # An arc into a pinned activity is known to hold, or is a deadline of its predecessor.
    live = ~np.isin(links.after, pinned) if len(pinned) else slice(None)
    before, after = links.before[live], links.after[live]
    back = data.back_links  # likewise, but two pinned ones may yet break theirs
    if len(back.before):
        back = back.where(~np.isin(back.after, pinned) | np.isin(back.before, pinned))
    demands = data.demands * (data.durations > 0)[:, None]
    if len(pinned):
        demands[data.begin[pinned]] = 0
    deadlines, kept, has_late_activity = _timely_modes(data)
    mode_table = ModeTable(
        data.begin,
        data.durations,
        demands,
        data.costs,
        deadlines,
        np.array(data.budgets, dtype=np.int64),
        links.lag[live],
        links.kind[live],
    )
    is_unaffordable, kept = False, kept | keeps_all
    if (data.has_choice or data.budgets) and not keeps_all:
        is_protected = np.zeros(len(kept), dtype=np.bool_)
        is_protected[[] if protected is None else data.begin[:-1] + protected] = True
        # A shorter mode may have to start later, if an arc binds the finish.
        is_rigid = np.zeros(len(data.names), dtype=np.bool_)
        for arcs in (links.where(live), back):
            is_rigid[arcs.after[arcs.kind & OF_AFTER > 0]] = True
        useful = _efficient_modes(mode_table.keeping(kept), is_rigid, is_protected[kept])
        is_unaffordable = useful is None
        kept[kept] = True if useful is None else useful
        mode_table = mode_table.keeping(kept)
    mode_table, rows = mode_table.with_constant_durations_in_lags(before, after), kept.nonzero()[0]
    return Reduced(mode_table, rows, before, after, back, has_late_activity, is_unaffordable)


def _timely_modes(data: Structure) -> tuple[Integers, Marks, bool]:
    """The deadlines, the modes to keep, and whether some activity has no mode that is in time."""
    can_run = data.earliest.can_run
    if not (data.deadlines or data.fixed):
        return 0 * data.durations + FOR_EVER, can_run.copy(), False
    owners = owners_of(data.begin)
    deadlines, soonest = latest_finishes(data), data.earliest.starts[owners] + data.durations
    kept = can_run & (deadlines >= soonest)
    has_late_activity = ~np.logical_or.reduceat(kept, data.begin[:-1])
    return (
        np.maximum(deadlines, soonest),
        kept | can_run & has_late_activity[owners],
        bool(has_late_activity.any()),
    )


def latest_finishes(data: Structure) -> Integers:
    """The latest finish of each mode: by its deadline, its pin, and its pinned successors."""
    links = data.links.joined(data.back_links)
    size, pins = len(data.names), data.earliest.starts
    is_pinned = np.zeros(size, dtype=np.bool_)
    is_pinned[data.pinned] = True
    latest = np.full((2, size), FOR_EVER)  # finishes, then starts
    latest[0, list(data.deadlines)] = list(data.deadlines.values())
    latest[1, list(data.fixed)] = list(data.fixed.values())
    # A pinned activity may move later in the search, unless that would loosen a maximal lag.
    latest[1, np.setdiff1d(data.pinned, data.back_links.after)] = FOR_EVER
    before, after, lag, kind = links.where(is_pinned[links.after] & ~is_pinned[links.before])
    bound = pins[after] + (kind >> 1) * data.durations[data.begin[after]] - lag
    np.minimum.at(latest, (kind & 1, before), bound)
    by_finish, by_start = latest[:, owners_of(data.begin)]
    deadlines: Integers = np.minimum(by_finish, by_start + data.durations)
    return deadlines


def _efficient_modes(mode_table: ModeTable, is_rigid: Marks, protected: Marks) -> Marks | None:
    """The modes to keep, with the `protected` among them; None if the budgets cannot be met."""
    kept = np.ones(len(mode_table.durations), dtype=np.bool_)
    for _ in range(MOST_ROUNDS):
        left = mode_table.keeping(kept).with_binding_budgets()
        if (left.budgets < 0).any():
            return None
        useless = (left.costs > left.budgets).any(axis=1)
        if not useless.any():
            useless = _are_dominated(left, is_rigid) & ~protected[kept]
        if not useless.any():
            break
        if np.logical_and.reduceat(useless, left.begin[:-1]).any():
            return None
        kept[kept] = ~useless
    return kept


def _are_dominated(mode_table: ModeTable, is_rigid: Marks) -> Marks:
    """Whether another mode is no longer and needs no more. Of equal modes, the first stays."""
    owners, counts = owners_of(mode_table.begin), np.diff(mode_table.begin)
    lengths = mode_table.durations
    needs = np.column_stack(
        [lengths, -lengths * is_rigid[owners], mode_table.demands, mode_table.costs]
    )
    dominated = np.zeros(len(owners), dtype=np.bool_)
    if int(np.square(counts).sum()) * needs.shape[1] > MOST_COMPARED:
        return dominated
    firsts = np.arange(len(owners))
    for step in range(1, counts.max()):
        firsts = firsts[firsts + step < mode_table.begin[owners[firsts] + 1]]
        more = needs[firsts + step] - needs[firsts]
        first_wins = (more >= 0).all(axis=1)
        dominated[firsts + step] |= first_wins
        dominated[firsts] |= (more <= 0).all(axis=1) & ~first_wins
    return dominated
