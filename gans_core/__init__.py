"""Resource-constrained project scheduling with GANS, a genetic algorithm with neighbourhood search.

Only the names here are public.
"""

from gans_core.base.errors import InputError
from gans_core.benchmark.runner import bench
from gans_core.formats import read, write
from gans_core.formats.planners.handing_back import write_back
from gans_core.generator import generate
from gans_core.model.feasibility import violations
from gans_core.model.modes import Mode
from gans_core.model.project import Project
from gans_core.model.time.dates import Dates
from gans_core.plots import plot_convergence, plot_schedule
from gans_core.proofs.prover import prove
from gans_core.search.decoding import decode, justify
from gans_core.search.driver.solver import solve
from gans_core.search.errors import Interrupted, NoSchedule
from gans_core.search.params import Params
from gans_core.search.result import Result, slack
from gans_core.version import VERSION

__version__ = VERSION

__all__ = [
    "Dates",
    "InputError",
    "Interrupted",
    "Mode",
    "NoSchedule",
    "Params",
    "Project",
    "Result",
    "bench",
    "decode",
    "generate",
    "justify",
    "plot_convergence",
    "plot_schedule",
    "prove",
    "read",
    "slack",
    "solve",
    "violations",
    "write",
    "write_back",
]
