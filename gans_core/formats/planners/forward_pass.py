"""The plan without resources. A rule that it breaks even so gives way, and is named."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from gans_core.base.errors import shown
from gans_core.formats.plan.building import project_of
from gans_core.formats.plan.exact import Exact
from gans_core.formats.plan.findings import NOWHERE, Findings
from gans_core.formats.plan.record import Limit, Link, Plan
from gans_core.formats.planners.programs.stored import StoredTask
from gans_core.model.links import read_links, topological_order


def attainable(
    plan: Plan,
    stored: Sequence[StoredTask],
    begun: Mapping[int, Exact],
    floor: Exact,
    findings: Findings,
) -> tuple[Plan, dict[int, Exact]]:
    """Also the earliest start of each task. What has not begun waits for `floor`."""
    lengths = {j: task.ways[0].duration for j, task in enumerate(plan.tasks) if task.ways}
    limits: dict[int, list[Limit]] = defaultdict(list)
    for limit in plan.limits:
        limits[limit.task].append(limit)
    into: dict[int, list[Link]] = defaultdict(list)
    for link in plan.links:
        into[link.after].append(link)

    starts: dict[int, Exact] = {}
    links, kept = list[Link](), list[Limit]()
    for j in _in_order(plan, findings):
        ready = [allowed_start(link, starts, lengths) for link in into[j]]
        pin, name = begun.get(j), shown(plan.tasks[j].name)
        if pin is None and any(each.sense == "mandatory" for each in stored[j].constraints):
            pin = next((max(0, limit.time) for limit in limits[j] if limit.kind == "fixed"), None)
        if pin is None:
            release = max([floor, *(limit.time for limit in limits[j] if limit.kind == "release")])
            starts[j] = max([release, *ready])
            kept.append(Limit(j, "release", release, lambda: NOWHERE))
            links += into[j]
        else:
            starts[j] = pin
            kept.append(Limit(j, "fixed", pin, lambda: NOWHERE))
            for link, time in zip(into[j], ready, strict=True):
                is_past = link.before in begun or not (lengths[link.before] or into[link.before])
                if time <= pin and (j not in begun or is_past):
                    links.append(link)
                else:
                    how = (
                        "that began without waiting"
                        if j in begun
                        else "whose own dates overrule them"
                    )
                    findings.note(f"dropped links to the tasks {how}", name)
        for limit in limits[j] if j not in begun else ():
            if limit.kind == "deadline" or (limit.kind == "fixed" and pin is None):
                if starts[j] + lengths[j] * (limit.kind == "deadline") <= limit.time:
                    kept.append(limit)
                else:
                    due = limit.time + lengths[j] * (limit.kind == "fixed")
                    kept.append(limit._replace(kind="due_date", time=max(0, due)))
                    note = "took as due dates the latest dates that the links alone pass"
                    findings.note(note, name)
    return replace(plan, links=links, limits=kept), starts


def allowed_start(link: Link, starts: Mapping[int, Exact], lengths: Mapping[int, Exact]) -> Exact:
    since = starts[link.before] + (lengths[link.before] if link.kind[0] == "F" else 0)
    return since + link.lag - (lengths[link.after] if link.kind[1] == "F" else 0)


def _in_order(plan: Plan, findings: Findings) -> list[int]:
    if findings.count:
        project_of(replace(plan, limits=()), findings)  # which refuses
    links = read_links([link[:2] for link in plan.links], len(plan.tasks))
    order = topological_order(links, [task.name for task in plan.tasks])
    return [j for j in order.tolist() if plan.tasks[j].ways]
