"""Projects and schedules as tables, for terminals and notebooks."""

import html
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gans_core.base.errors import printable
from gans_core.model.capacity import Capacity
from gans_core.model.data import ProjectData
from gans_core.model.links import KINDS
from gans_core.model.modes import owners_of
from gans_core.model.structure import Structure
from gans_core.model.time.timescale import Timescale

MOST_ROWS = 30
MOST_RESOURCES = 8
Table = tuple[list[str], list[list[str]], int]  # header, the rows shown, how many there are


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def links_texts(data: ProjectData, keys: Sequence[str], rows: int) -> list[list[str]]:
    """For each of the first activities, its predecessors as a table lists them: 3FS+2; 4SS..5."""
    texts: list[list[str]] = [[] for _ in keys[:rows]]
    links, maximal = (each.where(each.after < rows) for each in (data.links, data.max_lags))
    most = {(i, j, kind): lag for i, j, lag, kind in reversed(np.column_stack(maximal).tolist())}
    for i, j, lag, kind in zip(*(column.tolist() for column in links), strict=True):
        upto = f"..{data.scale.text(most.pop((i, j, kind)))}" if (i, j, kind) in most else ""
        texts[j].append(_link_text(keys[i], lag, kind, data.scale, upto))
    for (i, j, kind), lag in most.items():
        texts[j].append(_link_text(keys[i], 0, kind, data.scale, f"<={data.scale.text(lag)}"))
    return texts


def _link_text(predecessor: str, lag: int, kind: int, scale: Timescale, most: str) -> str:
    if not (lag or kind or most):
        return predecessor
    space = "" if predecessor[-1].isdigit() else " "
    return (
        f"{predecessor}{space}{KINDS[kind]}{'+' * (lag > 0)}{scale.text(lag) if lag else ''}{most}"
    )


def capacity_text(capacity: Capacity, scale: Timescale) -> str:
    """As the task table writes it: 10; 6 from 5; 10 from 8."""
    if isinstance(capacity, int):
        return str(capacity)
    return "; ".join(
        f"{level} from {scale.text(time)}" if time else str(level) for time, level in capacity
    )


def headline(data: Structure) -> str:
    modes = f"{len(data.durations):,} modes, " * data.has_choice
    budgets = f"{counted(len(data.budgets), 'budget', 'budgets')}, " * bool(data.budgets)
    count = len(data.max_lags.before)
    lags = f"{counted(count, 'maximal lag', 'maximal lags')}, " * bool(count)
    due = f"{counted(len(data.due_dates), 'due date', 'due dates')}, " * bool(data.due_dates)
    return (
        f"Project: {counted(len(data.names), 'activity', 'activities')}, {modes}"
        f"{counted(len(data.capacities), 'resource', 'resources')}, {budgets}"
        f"{counted(len(data.gaps), 'link', 'links')}, "
        f"{lags}{due}critical path {data.scale.with_unit(data.critical_path)}"
    )


def project_table(data: Structure) -> Table:
    """A row for each mode."""
    some = slice(MOST_RESOURCES)
    scale, owners = data.scale, owners_of(data.begin)[:MOST_ROWS].tolist()
    numbers = [row - data.begin[j] for row, j in enumerate(owners)]
    tops = ["capacity", *["budget"] * bool(data.budgets)]
    predecessors = links_texts(data, data.names, MOST_ROWS)

    def column(title: str, cells: Any, *top: object) -> list[str]:
        texts = map(str, [title, *[*top, "", ""][: len(tops)], *cells[:MOST_ROWS]])
        return [text if len(text) <= 40 else f"{text[:37]}..." for text in texts]

    columns = [
        column("name", [data.names[j] for j in owners], *tops),
        *[column("mode", numbers)] * data.has_choice,
        column("duration", [scale.text(length) for length in data.durations[:MOST_ROWS]]),
    ]
    for k, name in enumerate(data.resource_names[some]):
        columns.append(column(name, data.demands[:, k], capacity_text(data.capacities[k], scale)))
    for b, name in enumerate(data.budget_names[some]):
        columns.append(column(name, data.costs[:, b], "", data.budgets[b]))
    columns.append(column("predecessors", ["; ".join(predecessors[j][:20]) for j in owners]))
    for title, times in moments_of(data).items():
        columns.append(column(title, [scale.text(times[j]) if j in times else "" for j in owners]))
    if ranges := data.duration_ranges:
        texts = {
            j: " to ".join(f"{end * float(scale.tick):g}" for end in ranges[j]) for j in ranges
        }
        columns.append(column("range", [texts.get(j, "") for j in owners]))
    if data.weights:
        columns.append(column("weight", [data.weights.get(j, "") for j in owners]))
    header, *rows = map(list, zip(*columns, strict=True))
    return header, rows, len(data.durations) + len(tops)


def moments_of(data: ProjectData) -> dict[str, Mapping[int, int]]:
    """The releases, pins, deadlines and due dates that there are, by their columns' titles."""
    releases = {j: release for j, release in enumerate(data.releases.tolist()) if release}
    columns = {"release": releases, "fixed": data.fixed, "deadline": data.deadlines}
    columns["soft deadline"] = data.due_dates  # "due date" is a title for a deadline
    return {title: times for title, times in columns.items() if times}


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
