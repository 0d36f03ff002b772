"""One of a file's projects, or of its calendars."""

from collections import Counter
from collections.abc import Mapping

from gans_core.base.errors import listed, shown
from gans_core.formats.plan.findings import Refusal
from gans_core.model.display import counted

MOST_LISTED = 20
KEY = "\0"  # before a key that we chose ourselves


def choose(
    what: str, names: Mapping[str, tuple[str, ...]], counts: Counter[str], wanted: str | None
) -> str:
    """Returns its key. `counts` has the tasks of each that is in use."""
    if wanted is None and len(counts) == 1:
        return next(iter(counts))
    if wanted and wanted.removeprefix(KEY) in names and wanted.startswith(KEY):
        return wanted[1:]
    usage = Counter(own[0].casefold() for own in names.values())
    unique = {
        k: own[0] + f" #{k}" * (usage[own[0].casefold()] > 1 or not own[0])
        for k, own in names.items()
    }
    for labels in ({key: (name,) for key, name in unique.items()}, names) if wanted else ():
        fitting = [
            key
            for key, own in labels.items()
            if (wanted or "").casefold().strip() in (n.casefold().strip() for n in own)
        ]
        fitting = [key for key in fitting if key in counts] or fitting
        if len(fitting) == 1:
            return fitting[0]
    ranked = counts.most_common(MOST_LISTED)
    uses = ", ".join(f"{shown(unique[key])} ({counted(n, 'task', 'tasks')})" for key, n in ranked)
    problem = f"the tasks are in {len(counts)} {what}s: {uses}; choose one with --{what}"
    if wanted is not None:
        problem = f"no one {what} is called {shown(wanted)}; there are {listed([*unique.values()])}"
    refusal = Refusal(problem, [(what, unique[key]) for key, _ in ranked[:1]])
    refusal.next_step = f"for the {what} of most tasks, run this:"
    raise refusal
