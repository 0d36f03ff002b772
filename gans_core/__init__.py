"""Resource-constrained project scheduling with GANS, a genetic algorithm with neighbourhood search.

Only the names here are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gans_core.version import VERSION

if TYPE_CHECKING:
    from gans_core.base.errors import InputError
    from gans_core.benchmark.runner import bench
    from gans_core.blocks.evaluation import decode, evaluate, justify
    from gans_core.blocks.measures import features, indicators, priority_rule, usage
    from gans_core.blocks.partial import PartialSchedule
    from gans_core.formats import read, write
    from gans_core.formats.planners.handing_back import write_back
    from gans_core.generator import generate
    from gans_core.model.feasibility import violations
    from gans_core.model.modes import Mode
    from gans_core.model.portfolio import combine
    from gans_core.model.project import Project
    from gans_core.model.time.dates import Dates
    from gans_core.plots import plot_convergence, plot_schedule
    from gans_core.proofs.prover import prove
    from gans_core.risk.policy import Policy
    from gans_core.risk.scenarios import sample_durations
    from gans_core.risk.search import find_policy
    from gans_core.risk.simulation import simulate
    from gans_core.search.driver.solver import solve
    from gans_core.search.errors import Interrupted, NoSchedule
    from gans_core.search.params import Params
    from gans_core.search.result import Result, slack

__version__ = VERSION

__all__ = [
    "Dates",
    "InputError",
    "Interrupted",
    "Mode",
    "NoSchedule",
    "Params",
    "PartialSchedule",
    "Policy",
    "Project",
    "Result",
    "bench",
    "combine",
    "decode",
    "evaluate",
    "features",
    "find_policy",
    "generate",
    "indicators",
    "justify",
    "plot_convergence",
    "plot_schedule",
    "priority_rule",
    "prove",
    "read",
    "sample_durations",
    "simulate",
    "slack",
    "solve",
    "usage",
    "violations",
    "write",
    "write_back",
]

# A module is imported when one of its names is first used.
_HOMES = {
    "base.errors": ("InputError",),
    "benchmark.runner": ("bench",),
    "blocks.evaluation": ("decode", "evaluate", "justify"),
    "blocks.measures": ("features", "indicators", "priority_rule", "usage"),
    "blocks.partial": ("PartialSchedule",),
    "formats": ("read", "write"),
    "formats.planners.handing_back": ("write_back",),
    "generator": ("generate",),
    "model.feasibility": ("violations",),
    "model.modes": ("Mode",),
    "model.portfolio": ("combine",),
    "model.project": ("Project",),
    "model.time.dates": ("Dates",),
    "plots": ("plot_convergence", "plot_schedule"),
    "proofs.prover": ("prove",),
    "risk.policy": ("Policy",),
    "risk.scenarios": ("sample_durations",),
    "risk.search": ("find_policy",),
    "risk.simulation": ("simulate",),
    "search.driver.solver": ("solve",),
    "search.errors": ("Interrupted", "NoSchedule"),
    "search.params": ("Params",),
    "search.result": ("Result", "slack"),
}

if not TYPE_CHECKING:  # or a misspelt name would pass for anything

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
