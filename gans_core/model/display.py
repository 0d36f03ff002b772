"""Projects and schedules as tables, for terminals and notebooks."""

import html
from collections.abc import Sequence

import numpy as np

from gans_core.model.calendar import Capacity
from gans_core.model.errors import printable
from gans_core.model.links import KINDS
from gans_core.model.structure import Structure
from gans_core.model.timescale import Timescale

MOST_ROWS = 30
MOST_RESOURCES = 8
Table = tuple[list[str], list[list[str]], int]  # header, the rows shown, how many there are


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def link_text(predecessor: str, lag: int, kind: int, scale: Timescale) -> str:
    """As planning tools write it: 3FS+2."""
    if not lag and not kind:
        return predecessor
    space = "" if predecessor[-1].isdigit() else " "
    return f"{predecessor}{space}{KINDS[kind]}{'+' * (lag > 0)}{scale.text(lag) if lag else ''}"


def capacity_text(capacity: Capacity, scale: Timescale) -> str:
    """As the task table writes it: 10; 6 from 5; 10 from 8."""
    if isinstance(capacity, int):
        return str(capacity)
    return "; ".join(
        f"{level} from {scale.text(time)}" if time else str(level) for time, level in capacity
    )


def headline(structure: Structure) -> str:
    facts = structure.facts
    return (
        f"Project: {counted(len(facts.names), 'activity', 'activities')}, "
        f"{counted(len(facts.capacities), 'resource', 'resources')}, "
        f"{counted(len(structure.gaps), 'link', 'links')}, "
        f"critical path {facts.scale.with_unit(structure.critical_path)}"
    )


def project_table(structure: Structure) -> Table:
    facts, resources = structure.facts, slice(MOST_RESOURCES)
    links, scale = facts.links, facts.scale
    header = ["name", "duration", *facts.resource_names[resources], "predecessors"]
    rows = [["capacity", "", *(capacity_text(c, scale) for c in facts.capacities[resources]), ""]]
    for j, name in enumerate(facts.names[:MOST_ROWS]):
        predecessors = "; ".join(
            link_text(facts.names[links.before[arc]], links.lag[arc], links.kind[arc], scale)
            for arc in np.flatnonzero(links.after == j)[:20]
        )
        numbers = [scale.text(facts.durations[j]), *facts.demands[j, resources]]
        rows.append([name, *map(str, numbers), predecessors])
    releases = {j: release for j, release in enumerate(facts.releases.tolist()) if release}
    for title, column in (("release", releases), ("fixed", facts.fixed)):
        if column:
            header.append(title)
            for j, row in enumerate(rows, start=-1):
                row.append(scale.text(column[j]) if j in column else "")
    rows = [[cell if len(cell) <= 40 else f"{cell[:37]}..." for cell in row] for row in rows]
    return header, rows, len(facts.names) + 1


def _render(header: Sequence[str], rows: Sequence[Sequence[str]], style: str) -> str:
    from tabulate import tabulate

    # Left to itself tabulate would rewrite a name such as 1e5 as a number.
    numeric = [
        all(row[i].lstrip("-").replace(".", "", 1).isdigit() or not row[i] for row in rows)
        for i in range(len(header))
    ]
    return tabulate(
        [[printable(cell) for cell in row] for row in rows],
        headers=[printable(title) for title in header],
        tablefmt=style,
        disable_numparse=True,
        colalign=["right" if flag else "left" for flag in numeric] if rows else None,
    )


def as_text(title: str, header: Sequence[str], rows: Sequence[Sequence[str]], total: int) -> str:
    more = f"... and {total - len(rows):,} more" if total > len(rows) else ""
    return "\n".join(filter(None, [title, _render(header, rows, "simple"), more]))


def as_html(title: str, header: Sequence[str], rows: Sequence[Sequence[str]], total: int) -> str:
    more = f"<p>... and {total - len(rows):,} more</p>" if total > len(rows) else ""
    # The classes keep notebooks from typesetting a name such as $x_1$.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{html.escape(title)}</b></p>'
        f"{_render(header, rows, 'html')}{more}</div>"
    )
