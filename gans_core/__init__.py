from gans_core.model.errors import InputError
from gans_core.model.feasibility import violations
from gans_core.model.project import Project
from gans_core.search.decoding import decode, justify
from gans_core.search.params import Params
from gans_core.search.result import Interrupted, Result
from gans_core.search.solver import solve
