"""Our JSON: the keywords of `Project`, and a version."""

import json
import re
from typing import Any

from gans_core.base.errors import InputError, shown
from gans_core.base.values import as_items, as_names
from gans_core.formats.base.files import about
from gans_core.formats.base.text import integer, numbered, suggestion
from gans_core.model.data import Labels
from gans_core.model.modes import Mode
from gans_core.model.project import Project, data_of, labelled, labels_of
from gans_core.model.time.dates import Dates, hours_of

VERSIONS = (1, 2, 3, 4)  # a file is of the first version that has all its keys
KEYS = (
    "durations",
    "demands",
    "capacities",
    "precedences",
    "names",
    "resource_names",
    "releases",
    "fixed",
    "unit",
    "tick",
    "deadlines",
    "modes",
    "budgets",
    "budget_names",
    "dates",
    "max_lags",
    "ids",
    "due_dates",
    "weights",
    "projects",
    "duration_ranges",
)
FIRST_OF_VERSION = {
    4: {"due_dates", "projects", "duration_ranges", "objective"},
    3: {"max_lags", "ids", "hours"},
}
BY_ACTIVITY = "deadlines", "due_dates", "weights", "duration_ranges"
DATES_KEYS = ("start", "workdays", "holidays", "hours", "exceptions")


def recognises(text: str) -> bool:
    return re.match(r'\s*\{\s*["}]', text[:10_000]) is not None


def load(text: str) -> Any:
    """Any of our JSON files, with its version checked and taken out."""
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut off" if cut else "the JSON is broken or cut off"
        raise InputError(f"line {error.lineno}: {cause} ({error.msg})") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or has an endless number") from None
    version = content.pop("version", 1) if isinstance(content, dict) else 1
    if type(version) not in (int, float):
        raise InputError(f"the version must be a number, not {shown(version)}")
    if version not in VERSIONS:
        raise InputError(
            f"the file is of version {shown(version)}, but this release reads up to version "
            f"{VERSIONS[-1]}; a later gans-core may read it"
        )
    return content


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise InputError(f"the key {shown(key)} is given twice")
        content[key] = value
    return content


def parse(text: str) -> Project:
    content = load(text)
    if isinstance(content, dict) and "starts" in content:
        raise InputError("this is a schedule, not a project")
    has_modes = isinstance(content, dict) and "modes" in content
    _check_object(content, "a project", KEYS, "modes" if has_modes else "durations")
    for name in ("fixed", *BY_ACTIVITY):
        if isinstance(content.get(name), dict):
            times = content[name].items()
            content[name] = {integer(key, f"each key of {name!r}"): time for key, time in times}
    if content.get("dates") is not None:
        _check_object(content["dates"], "'dates'", DATES_KEYS, "start")
        content["dates"] = Dates(**content["dates"])
    if isinstance(content.get("modes"), list):
        content["modes"] = [_modes_in(own, j) for j, own in enumerate(content["modes"])]
    given = {key: content.pop(key, None) for key in ("ids", "projects")}
    project, labels = Project(**content), dict[str, Any]()
    for key, items in ((key, items) for key, items in given.items() if items is not None):
        as_names([item or "none" for item in as_items(items, key)], len(project.names), key)
        labels[key] = tuple(str(item or "") for item in items)
    return labelled(project, Labels(**labels))


def _check_object(content: Any, what: str, keys: tuple[str, ...], needed: str) -> None:
    for key in content if isinstance(content, dict) else ():
        if key not in keys:
            raise InputError(f"{what} has no key {shown(key)}{suggestion(key, keys)}")
    if not isinstance(content, dict) or needed not in content:
        raise InputError(f"{what} is a JSON object with at least the key {needed!r}")


def _modes_in(items: Any, j: int) -> list[Mode]:
    with about(f"modes[{j}]"):
        for item in as_items(items, "the modes of an activity"):
            _check_object(item, "a mode", ("duration", "demands", "costs"), "duration")
        return [Mode(**item) for item in items]


def render(project: Project) -> str:
    data, news = data_of(project), news_of(project)
    content: dict[str, Any] = {
        "names": project.names,
        "durations": data.durations.tolist(),
        "resource_names": project.resource_names,
        "capacities": project.capacities,
        "demands": data.demands.tolist(),
        "precedences": project.precedences,
    }
    if project.releases.any():
        content["releases"] = project.releases.tolist()
    if project.fixed:
        content["fixed"] = dict(project.fixed)
    if data.has_choice or data.budgets:
        del content["durations"], content["demands"]
        news["modes"] = [list(map(vars, own)) for own in project.modes]
        news |= {"budget_names": data.budget_names, "budgets": data.budgets}
    for key in BY_ACTIVITY:
        news |= {key: dict(getattr(project, key))} if getattr(project, key) else {}
    if project.max_lags:
        news["max_lags"] = project.max_lags
    ids = labels_of(project).ids
    if ids and list(ids) not in (list(project.names), numbered(len(ids))):
        news["ids"] = ids
    if projects := labels_of(project).projects:
        news["projects"] = projects
    return dump(content, news)


def timescale_keys(project: Project) -> dict[str, Any]:
    return {"tick": 1 if project.tick == 1 else float(project.tick), "unit": project.unit}


def news_of(project: Project) -> dict[str, Any]:
    """The keys of version 2 that both a project's file and a schedule's need."""
    news = timescale_keys(project) if project.unit or project.tick != 1 else {}
    if dates := project.dates:
        holidays = list(map(str, dates.holidays))
        news["dates"] = {
            "start": str(dates.start),
            "workdays": dates.workdays,
            "holidays": holidays,
            **hours_of(dates),
        }
    return news


def dump(content: dict[str, Any], news: dict[str, Any]) -> str:
    """One line for each key."""
    keys = {*news, *news.get("dates", ())}
    version = next((n for n, first in FIRST_OF_VERSION.items() if keys & first), 2 if news else 1)
    content = {"version": version} | content | news
    lines = (f'  "{key}": {json.dumps(value)}' for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
