"""An engine set up as `solve` would, for tests that drive it by hand."""

import numpy as np
import projects
import reference

import gans_core as gans
from _gans_kernels.base.crew import Crew
from _gans_kernels.base.watch import Watch
from _gans_kernels.evolve.engine import Engine
from _gans_kernels.evolve.probe import Probe
from _gans_kernels.evolve.survival import replace_worst
from gans_core.model.project import facts_of
from gans_core.search.bounds.makespan import find_bounds
from gans_core.search.effort import Effort
from gans_core.search.genetic.operators import Operators
from gans_core.search.genetic.population import Population
from gans_core.search.genetic.tuner import Tuner
from gans_core.search.problem.encoding import encode


class Rig:
    def __init__(self, project, params=None):
        params, watch = params or gans.Params.paper(), Watch()
        self.spec, encoding = projects.spec_of(project), encode(facts_of(project))
        problem, network = encoding.problem, encoding.network
        self.engine = Engine(
            network, watch, Crew(), seed=0, budget=10**9, capacity=150, most_children=400
        )
        budget = Effort(watch, 10**9, None)
        self.population = Population(self.engine.pools, problem, params, budget)
        self.tuner = Tuner(self.engine, params, len(project.names), seed=0)
        Operators(self.engine, problem, find_bounds(network), params, budget).follow(self.tuner)
        peaks = problem.calendar.peaks()
        # Every load is then exact in binary, so that ties between genes are true ties.
        self.weights = peaks * np.array([61, 47, 37, 29])[: len(peaks)] / 1024
        self.engine.set_weights(self.weights)
        self.probe = Probe(self.engine, 0)

    def schedule(self, seed):
        return reference.serial(self.spec, projects.random_order(self.spec, seed))

    def populate(self, size):
        self.engine.sample(size)
        replace_worst(self.engine.pools, size, size, True)

    def makespans(self):
        return [reference.makespan(self.spec, starts) for starts in self.probe.members()]
