"""Cells such as ``Ada or Bo``: each way to take one option of each choice is a mode."""

from collections.abc import Iterable
from itertools import product
from math import prod

from gans_core.base import limits
from gans_core.base.errors import shown
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import Findings
from gans_core.formats.plan.record import Way
from gans_core.formats.table.resources.register import Supply
from gans_core.formats.table.tasks.mode_rows import Modes

Option = dict[Supply, Exact]
Choices = dict[int, list[list[Option]]]  # by row


def multiply(
    modes: Modes, choices: Choices, supplies: Iterable[Supply], findings: Findings
) -> Modes:
    """Each new way gets a copy of its row, and its demands in the `supplies`."""
    if not (choices or modes.columns.of("mode")):
        return modes
    needs: dict[int, Option] = {row: {} for row in choices}
    for supply in supplies if choices else ():
        for row in needs.keys() & supply.demands.keys():
            needs[row][supply] = supply.demands.pop(row)
    ways, total, rows = dict(modes.ways), 0, list(range(len(modes.names)))
    for first, own in modes.ways.items():
        count = sum(prod(map(len, choices.get(way.key, ()))) for way in own)
        limits.check_count(total := total + min(count, limits.MODES_EACH), limits.MODES, "modes")
        if count > limits.MODES_EACH:
            problem = (
                f"{shown(modes.names[first])} would have {shown(count)} modes, and the "
                f"limit is {limits.MODES_EACH}; for people who can stand in for each other, "
                "name one resource and give it a capacity"
            )
            findings.refuse(modes.columns.place(first), problem, "modes")
        elif count > len(own):
            has_labels = bool(modes.columns.of("mode"))
            ways[first] = tuple(
                each for way in own for each in _ways(way, needs, choices, rows, has_labels)
            )
    return Modes(modes.columns.of_rows(rows), [modes.names[row] for row in rows], ways)


def _ways(
    way: Way, needs: dict[int, Option], choices: Choices, rows: list[int], has_labels: bool
) -> list[Way]:
    """Adds the row of each new one to `rows`."""
    if way.key not in choices:
        return [way]
    found: dict[frozenset[tuple[Supply, Exact]], Way] = {}
    for options in product(*choices[way.key]):
        total = dict(needs[way.key])
        for supply, amount in (need for option in options for need in option.items()):
            total[supply] = total.get(supply, 0) + amount
        if frozenset(total.items()) not in found:
            key = len(rows) if found else way.key
            rows += [way.key] * bool(found)
            for supply, amount in total.items():
                supply.demands[key] = amount
            who = ", ".join(supply.name for option in options for supply in option)
            label = f"{way.label}: {who}".lstrip(": ") * has_labels
            found[frozenset(total.items())] = Way(key, way.duration, label)
    return list(found.values())
