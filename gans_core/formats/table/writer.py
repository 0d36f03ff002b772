"""A project as the rows of a task table: a column for each resource, and a row of capacities."""

import re

from gans_core.formats.table.directory import has_tail
from gans_core.formats.table.grid import guard
from gans_core.formats.table.titles import is_guarded_title, may_be_total
from gans_core.formats.text import numbered
from gans_core.model.display import capacity_text, link_text
from gans_core.model.project import Project, labels_of, structure_of, timescale_of

_is_simple = re.compile(r"[^\W_]([\w ]*\w)?").fullmatch


def project_rows(project: Project) -> list[list[object]]:
    names, ids, scale = project.names, _keys(project), timescale_of(project)
    predecessors: list[list[str]] = [[] for _ in names]
    links = (column.tolist() for column in structure_of(project).facts.links)
    for before, after, lag, kind in zip(*links, strict=True):
        predecessors[after].append(link_text((ids or names)[before], lag, kind, scale))

    def times(ticks: list[int | None]) -> list[object]:
        return ["", *("" if time is None else scale.value(time) for time in ticks)]

    columns: dict[str, list[object]] = {"id": ["", *ids]} if ids else {}
    columns["name"] = ["capacity", *(guard(name, may_be_total) for name in names)]
    columns[f"duration ({scale.unit})" if scale.unit else "duration"] = times(
        project.durations.tolist()
    )
    columns["predecessors"] = ["", *map(";".join, predecessors)]
    if project.releases.any():
        columns["release"] = times([release or None for release in project.releases.tolist()])
    if project.fixed:
        columns["fixed"] = times([project.fixed.get(j) for j in range(len(names))])
    for k, (resource, capacity) in enumerate(
        zip(project.resource_names, project.capacities, strict=True)
    ):
        supply = capacity if isinstance(capacity, int) else capacity_text(capacity, scale)
        demands = (demand or "" for demand in project.demands[:, k].tolist())
        columns[guard(resource, is_guarded_title)] = [supply, *demands]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _can_be_listed(keys: tuple[str, ...]) -> bool:
    return len(set(keys)) == len(keys) and not any(
        has_tail(key) or may_be_total(key) for key in keys
    )


def _keys(project: Project) -> list[str] | None:
    """Ids for the rows: the table's own, or None if every name can stand for its activity."""
    names, own = project.names, labels_of(project).ids
    if own and own != names and _can_be_listed(own):
        others = {name for name, key in zip(names, own, strict=True) if name != key}
        if others.isdisjoint(own) and all(_is_simple(key.replace("-", "")) for key in own):
            return list(own)
    if _can_be_listed(names) and all(map(_is_simple, names)):
        return None
    ids = numbered(len(names))
    while any(
        name.startswith(ids[0][:-1]) and name[len(ids[0]) - 1 :][:1].isdigit() for name in names
    ):
        ids = [f"t{key}" for key in ids]
    return ids
