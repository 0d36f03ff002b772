"""An engine set up as `solve` would, for tests that drive it by hand."""

import numpy as np
import projects
import reference
from probing import probe

import gans_core as gans
from _gans_kernels.base.thread_pool import ThreadPool
from _gans_kernels.base.timer import Timer
from _gans_kernels.evolve.engine import Engine
from _gans_kernels.evolve.survival import replace_worst
from gans_core.model.project import data_of
from gans_core.search.bounds.makespan import find_bounds
from gans_core.search.effort import Effort
from gans_core.search.genetic.operators import Operators
from gans_core.search.genetic.parts import parts_for
from gans_core.search.genetic.tuner import Tuner
from gans_core.search.problem.encoding import encode


class Rig:
    def __init__(self, project, params=None):
        params, timer = params or gans.Params.paper(), Timer()
        self.spec, encoding = projects.spec_of(project), encode(data_of(project))
        problem, network = encoding.problem, encoding.network
        parts, effort = parts_for(problem, params), Effort(timer, 10**9, None)
        self.engine = Engine(
            network, timer, ThreadPool(), seed=0, schedule_limit=10**9, capacity=150,
            most_children=400, fbi=parts.fbi, mutates_first=parts.mutates_first,
        )  # fmt: skip
        self.survival = parts.survival(problem, parts.settings, effort, params.population_size)
        self.tuner = Tuner(self.engine, params, parts.shares, len(project.names), seed=0)
        operators = Operators(self.engine, problem, find_bounds(network), params, parts)
        operators.configure(self.tuner, effort)
        peaks = problem.availability.peaks()
        # Every load is then exact in binary, so that ties between genes are true ties.
        self.weights = peaks * np.array([61, 47, 37, 29])[: len(peaks)] / 1024
        self.engine.set_weights(self.weights)
        self.probe = probe().Probe(self.engine, parts.fbi, 0)

    def schedule(self, seed):
        return reference.serial(self.spec, projects.random_order(self.spec, seed))

    def populate(self, size):
        self.engine.sample(size)
        replace_worst(self.engine.populations, size, size, True)

    def makespans(self):
        return [reference.makespan(self.spec, starts) for starts in self.probe.members()]
