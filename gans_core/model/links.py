"""Precedence links: reading them, and ordering activities by them."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers, Items, any_of, as_items, frozen, whole_numbers

KINDS = ("FS", "SS", "FF", "SF")
Link: TypeAlias = tuple[int, int] | tuple[int, int, int, str]


def gaps_of(lags: Integers, kinds: Integers, of_before: Integers, of_after: Integers) -> Integers:
    """Every kind as finish-to-start: `after` starts at least this long after `before` ends."""
    return lags - (kinds & 1) * of_before - (kinds >> 1) * of_after


class Links(NamedTuple):
    """Parallel arrays, sorted by `before` and then `after`, without repeats."""

    before: Integers
    after: Integers
    lag: Integers
    kind: Integers  # an index into KINDS

    def gaps(self, durations: Integers) -> Integers:
        if not any_of(self.kind):
            return self.lag
        return gaps_of(self.lag, self.kind, durations[self.before], durations[self.after])

    def turned(self, size: int) -> "Links":
        """Maximal lags as the least lags that say the same: from `after` back to `before`."""
        kinds = 3 - (self.kind >> 1 | (self.kind & 1) << 1)
        return _sorted(Links(self.after, self.before, -self.lag, kinds), size)

    def joined(self, other: "Links") -> "Links":
        """No longer sorted."""
        if not len(other.before):
            return self
        return Links(*map(np.concatenate, zip(self, other, strict=True)))

    def where(self, kept: Any) -> "Links":
        return Links(*(column[kept] for column in self))

    def are_plain(self) -> bool:
        return not (self.lag.any() or self.kind.any())

    def as_tuples(self, in_full: bool = False) -> tuple[Link, ...]:
        return tuple(
            (before, after, lag, KINDS[kind]) if lag or kind or in_full else (before, after)
            for before, after, lag, kind in zip(*(column.tolist() for column in self), strict=True)
        )

    def offsets(self, size: int) -> list[int]:
        """The links out of activity j are those in range(offsets[j], offsets[j + 1])."""
        offsets: list[int] = np.searchsorted(self.before, np.arange(size + 1)).tolist()
        return offsets


NO_LINKS = Links(*frozen(np.zeros((4, 0), dtype=np.int64)))


def read_links(given: Any, size: int, what: str = "precedences") -> Links:
    """Our own readers give them as `Links`, in any order, which is much the quicker."""
    items = given.before if isinstance(given, Links) else as_items(given, what)
    if not len(items):
        return NO_LINKS
    limits.check_count(len(items), limits.ARCS, "arcs")
    befores, afters, lags, kind = given if isinstance(given, Links) else _columns(items, what)
    before = whole_numbers(befores, lambda i: f"the first activity of {what}[{i}]", 0, size)
    after = whole_numbers(afters, lambda i: f"the second activity of {what}[{i}]", 0, size)
    lag = whole_numbers(lags, lambda i: f"the lag of {what}[{i}]", 1 - limits.VALUE)
    return _sorted(Links(before, after, lag, kind), size)


def _sorted(links: Links, size: int) -> Links:
    before, after, lag, kind = links
    key = (before * size + after) * len(KINDS) + kind
    order = np.lexsort((lag, key)) if lag.any() else np.argsort(key, kind="stable")
    repeated = (np.diff(key[order]) == 0) & (np.diff(lag[order]) == 0)
    order = np.delete(order, np.flatnonzero(repeated))
    return Links(*(frozen(column[order]) for column in links))


def _columns(items: Items, what: str) -> tuple[Items, Items, Items, Integers]:
    kinds = np.zeros(len(items), dtype=np.int64)
    if isinstance(items, np.ndarray) and items.ndim == 2 and items.shape[1] in (2, 3):
        return items[:, 0], items[:, 1], items[:, 2] if items.shape[1] == 3 else kinds, kinds
    if set(map(type, items)) == {tuple} and set(map(len, items)) == {4}:
        first, second, lengths, names = zip(*items, strict=True)
        if set(map(type, names)) == {str} and set(names) <= set(KINDS):
            return first, second, lengths, np.fromiter(map(KINDS.index, names), np.int64)
    befores, afters, lags = [], [], []
    for i, item in enumerate(items):
        link = item if isinstance(item, tuple | list) else as_items(item, f"{what}[{i}]")
        if not 2 <= len(link) <= 4:
            raise InputError(
                f"{what}[{i}] must be (before, after), (before, after, lag) or "
                f"(before, after, lag, kind), not {shown(item)}"
            )
        befores.append(link[0])
        afters.append(link[1])
        lags.append(link[2] if len(link) > 2 else 0)
        if len(link) == 4:
            if not isinstance(link[3], str) or link[3].upper() not in KINDS:
                raise InputError(
                    f"the kind of {what}[{i}] must be FS, SS, FF or SF, not {shown(link[3])}"
                )
            kinds[i] = KINDS.index(link[3].upper())
    return befores, afters, lags, kinds


def topological_order(links: Links, names: Sequence[str]) -> Integers:
    """Activities in an order of precedence: their own, if that is one."""
    size = len(names)
    if (links.before < links.after).all():
        return np.arange(size, dtype=np.int64)
    offsets = links.offsets(size)
    waiting = np.bincount(links.after, minlength=size).tolist()
    order = [j for j in range(size) if not waiting[j]]
    for j in order:
        for successor in links.after[offsets[j] : offsets[j + 1]].tolist():
            waiting[successor] -= 1
            if not waiting[successor]:
                order.append(successor)
    if len(order) < size:
        cycle = [shown(names[j]) for j in _find_cycle(links, np.array(waiting) > 0)]
        if len(cycle) > 40:
            cycle[20:-10] = [f"({len(cycle) - 30} more)"]
        raise InputError(f"the precedences form a cycle: {' -> '.join(cycle)}")
    return np.array(order, dtype=np.int64)


def _find_cycle(links: Links, stuck: np.ndarray[Any, Any]) -> list[int]:
    """Each stuck activity has a stuck predecessor, so walking back must come round."""
    inside = stuck[links.before]
    predecessor = np.zeros(len(stuck), dtype=np.int64)
    predecessor[links.after[inside]] = links.before[inside]
    j = int(stuck.argmax())
    walked: dict[int, int] = {}
    while j not in walked:
        walked[j] = len(walked)
        j = int(predecessor[j])
    return [j, *reversed(list(walked)[walked[j] :])]
