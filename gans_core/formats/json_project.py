"""Our JSON: the keywords of `Project`, and a version."""

import json
import re
from typing import Any

from gans_core.formats.text import integer, suggestion
from gans_core.model.errors import InputError, shown
from gans_core.model.project import Project

VERSIONS = (1, 2)  # a file is of version 2 only if it has a key that version 1 lacks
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
)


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
    for key in content if isinstance(content, dict) else ():
        if key not in KEYS:
            raise InputError(f"a project has no key {shown(key)}{suggestion(key, KEYS)}")
    if not isinstance(content, dict) or "durations" not in content:
        raise InputError("a project is a JSON object with at least the key 'durations'")
    if isinstance(content.get("fixed"), dict):
        content["fixed"] = {
            integer(key, "each key of 'fixed'"): start for key, start in content["fixed"].items()
        }
    return Project(**content)


def render(project: Project) -> str:
    content: dict[str, Any] = {
        "names": project.names,
        "durations": project.durations.tolist(),
        "resource_names": project.resource_names,
        "capacities": project.capacities,
        "demands": project.demands.tolist(),
        "precedences": project.precedences,
    }
    if project.releases.any():
        content["releases"] = project.releases.tolist()
    if project.fixed:
        content["fixed"] = dict(project.fixed)
    return dump(content, news_of(project))


def timescale_keys(project: Project) -> dict[str, Any]:
    return {"tick": 1 if project.tick == 1 else float(project.tick), "unit": project.unit}


def news_of(project: Project) -> dict[str, Any]:
    """The keys of version 2 that both a project's file and a schedule's need."""
    return timescale_keys(project) if project.unit or project.tick != 1 else {}


def dump(content: dict[str, Any], news: dict[str, Any]) -> str:
    """One line for each key."""
    content = {"version": VERSIONS[bool(news)]} | content | news
    lines = (f'  "{key}": {json.dumps(value)}' for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
