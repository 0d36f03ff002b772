"""A project's links, resources and due dates, for the simulator."""

import numpy as np

cimport cython


@cython.final
cdef class SimulationTables:
    def __cinit__(self, rules):
        """`rules` is a `gans_core.risk.rules.Rules`."""
        self.arrays, (self.size, self.resources) = [], rules.amounts.shape
        self.words, self.link_count = len(rules.first_room), len(rules.links)
        self.due_count, self.end_weight = len(rules.due_dates), rules.end_weight
        self.pinned_count, self.looks_ahead = rules.is_pinned.sum(), len(rules.fall_times) > 0
        links, activities = rules.links, np.arange(self.size + 1)
        self.is_plain = not (
            rules.releases.any() or any([links[key].any() for key in ("rule", "hold", "delay")])
        )
        into = np.argsort(links["after"], kind="stable")
        holds = np.bincount(links["after"][links["hold"] != NO_HOLD], minlength=self.size)
        waits = np.bincount(links["after"][links["delay"] >= 0], minlength=self.size)
        in_begin = links["after"][into].searchsorted(activities)
        self.planned = <const double*>self._keep(rules.planned, 8)
        self.release = <const double*>self._keep(rules.releases, 8)
        self.is_pinned = <const uint8_t*>self._keep(rules.is_pinned, 1)
        self.predecessor_count = <const index_t*>self._keep(np.int32(waits), 4)
        self.hold_count = <const index_t*>self._keep(np.int32(holds + 1), 4)
        self.links = <const Link*>self._keep(links, sizeof(Link))
        self.out_begin = <const index_t*>self._keep(
            np.int32(links["before"].searchsorted(activities)), 4
        )
        self.successor = <const index_t*>self._keep(links["after"], 4)
        self.in_begin = <const index_t*>self._keep(np.int32(in_begin), 4)
        self.into = <const index_t*>self._keep(np.int32(into), 4)
        self.demand_begin = <const index_t*>self._keep(np.int32(rules.demand_begin), 4)
        self.demands = <const Demand*>self._keep(rules.demands, sizeof(Demand))
        self.first_room = <const uint64_t*>self._keep(rules.first_room, 8)
        demands = rules.demands
        self.first_guards = np.bitwise_or.reduce(demands["guards"][demands["word"] == 0])
        self.steps = <const Step*>self._keep(rules.steps, sizeof(Step))
        self.due_dates = <const DueDate*>self._keep(rules.due_dates, sizeof(DueDate))
        self.fall_begin = <const index_t*>self._keep(np.int32(rules.fall_begin), 4)
        self.fall_time = <const tick_t*>self._keep(rules.fall_times, 8)
        self.fall_level = <const amount_t*>self._keep(rules.fall_levels, 8)
        self.amounts = <const amount_t*>self._keep(rules.amounts, 8)

    cdef const void* _keep(self, array, size_t item_size) except NULL:
        if <size_t>array.itemsize != item_size:
            raise ValueError("an array does not match its struct")
        self.arrays.append(np.ascontiguousarray(array))
        return <const void*><size_t>self.arrays[len(self.arrays) - 1].ctypes.data
