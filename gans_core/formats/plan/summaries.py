"""Settles what a plan leaves to be worked out, and refuses what cannot be."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gans_core.base import limits
from gans_core.base.errors import shown
from gans_core.formats.plan.exact import distinct
from gans_core.formats.plan.findings import Findings
from gans_core.formats.plan.record import Limit, Link, Plan, Resource, Task, Way
from gans_core.model.time.timescale import number_text

# A link between summaries that makes more arcs than this leaves out those that others imply.
MOST_SPELT_OUT = 400


def expand_summaries(plan: Plan, findings: Findings) -> Plan:
    """Links and limits then bind only tasks, lags are times, and every resource has a capacity."""
    tasks, links = list(plan.tasks), _links_of_tasks(plan, findings)
    # A summary's due date must count once, so the summary becomes a milestone after its tasks.
    for row, kind, _, place in plan.limits:
        if kind == "due_date" and row in plan.outline.children and not tasks[row].ways:
            tasks[row] = tasks[row]._replace(ways=(Way(-1 - row, 0),))
            leaves = (j for j in plan.outline.under(row) if plan.tasks[j].ways)
            links += [Link(j, row, "FS", 0, False, False, place) for j in leaves]
    return replace(
        plan,
        tasks=tasks,
        links=links,
        limits=list(_limits_of_tasks(plan, findings)),
        resources=[_supplied(plan, resource, findings) for resource in plan.resources],
    )


def _links_of_tasks(plan: Plan, findings: Findings) -> list[Link]:
    """A summary's link binds every task under it."""
    tasks, links = plan.tasks, list[Link]()
    is_task = [bool(task.ways) for task in tasks]
    neighbours: list[dict[int, list[int]]] = [{}, {}]  # what follows a row, and what it follows
    has_summaries = not all(is_task[link.before] and is_task[link.after] for link in plan.links)
    for link in plan.links if has_summaries else ():
        if link.kind == "FS" and link.lag >= 0 and not link.is_maximal:
            neighbours[0].setdefault(link.before, []).append(link.after)
            neighbours[1].setdefault(link.after, []).append(link.before)
    for link in plan.links:
        if is_task[link.before] and is_task[link.after] and link.before != link.after:
            links.append(_timed(link, tasks[link.before], findings) if link.is_share else link)
            continue
        befores, afters = ([j for j in plan.outline.under(end) if is_task[j]] for end in link[:2])
        if link.before != link.after and not set(befores).isdisjoint(afters):
            note = "ignored the links between a summary and its own tasks"
            findings.note(note, shown(tasks[link.after].name))
            continue
        if problem := _cannot_bind(link, tasks, befores, afters):
            findings.refuse(link.place(), problem, "links of summaries")
            continue
        if len(befores) * len(afters) > MOST_SPELT_OUT:
            befores, afters = map(_outermost, (befores, afters), neighbours)
        limits.check_count(len(links) + len(befores) * len(afters), limits.ARCS, "arcs")
        terms = (_timed(link, tasks[befores[0]], findings) if link.is_share else link)[2:]
        links += [Link(i, j, *terms) for i in befores for j in afters]
    return links


def _timed(link: Link, before: Task, findings: Findings) -> Link:
    if link.lag and len({way.duration for way in before.ways}) > 1:
        problem = f"a lag cannot be a share of {shown(before.name)}, which has modes"
        findings.refuse(link.place(), problem, "modes")
    return link._replace(lag=link.lag * before.ways[0].duration, is_share=False)


def _cannot_bind(
    link: Link, tasks: Sequence[Task], befores: list[int], afters: list[int]
) -> str | None:
    before, after = shown(tasks[link.before].name), shown(tasks[link.after].name)
    if link.before == link.after:
        return f"{before} is linked to itself"
    if not befores or not afters:
        return f"{after if befores else before} is linked, but is no task and has none under it"
    if link.is_maximal and len(befores) * len(afters) > 1:
        return f"a maximal lag from {before} to {after} cannot bind a summary; link its tasks"
    # A summary starts with its first task and ends with its last, and the search chooses those.
    if len(befores) > 1 and (link.kind[0] == "S" or link.is_share):
        what = "a share of the duration" if link.is_share else "the start"
        return f"a link cannot hang on {what} of the summary {before}; link one of its tasks"
    if len(afters) > 1 and link.kind[1] == "F":
        return f"a link cannot bind the finish of the summary {after}; link one of its tasks"
    return None


def _outermost(rows: list[int], neighbours: dict[int, list[int]]) -> list[int]:
    """Those with no neighbour among these rows."""
    inside = set(rows)
    return [row for row in rows if inside.isdisjoint(neighbours.get(row, ()))] or rows


def _limits_of_tasks(plan: Plan, findings: Findings) -> Iterator[Limit]:
    """A summary's release or deadline holds for every task under it."""
    for limit in plan.limits:
        leaves = plan.outline.under(limit.task)
        if limit.kind == "due_date" and limit.task in plan.outline.children:
            yield limit
        elif limit.kind == "fixed" and len(leaves) > 1:
            problem = (
                f"the fixed start of {shown(plan.tasks[limit.task].name)} cannot be kept, as it is "
                "a summary; pin one of its tasks"
            )
            findings.refuse(limit.place(), problem, "pins")
        else:
            yield from (Limit(j, *limit[1:]) for j in leaves if plan.tasks[j].ways)


def _supplied(plan: Plan, resource: Resource, findings: Findings) -> Resource:
    """With enough for every task. One of several modes may need more than is said to be there."""
    peak, demands = max((level for _, level in resource.steps), default=1), resource.demands
    over: dict[int, Task] = {}
    if max(distinct(demands.values()), default=0) > peak:
        spares_modes = resource.steps or not resource.is_counted
        over = {
            way.key: task
            for task in plan.tasks
            for way in task.ways
            if way.duration and demands.get(way.key, 0) > peak
            if not (spares_modes and task.ways[1:])
        }
    if over:
        key = max((key for key in demands if key in over), key=demands.__getitem__)
        has = f"at most {number_text(peak)}" if resource.steps else "not given"
        findings.refuse(
            resource.place_of(key),
            f"activity {shown(over[key].name)} needs {number_text(demands[key])} of resource "
            f"{shown(resource.name)}, whose capacity is {has}; say how much there is",
            advice=[("capacity", f"{resource.name}={number_text(demands[key])}")],
        )
    elif not resource.steps:
        note = "assumed a capacity of 1, which --capacity NAME=N changes"
        findings.note(note, shown(resource.name))
    return resource._replace(steps=resource.steps or [(0, 1)])
