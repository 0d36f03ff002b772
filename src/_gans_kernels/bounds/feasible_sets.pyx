"""The feasible-set bound of Mingozzi, Maniezzo, Ricciardelli and Bianco (1998).

A feasible set is one of activities that may all run at the same time. The relaxation covers every
duration with such sets, in the least total time. That linear program is solved by column
generation. The master problem is solved approximately, by the augmented Lagrangian method with
coordinate descent, which keeps the duals stable. The pricing problem is solved by branch and bound.

For any weights y >= 0, no schedule is shorter than sum(y * duration) divided by the weight of the
heaviest feasible set. The bound is always computed so, with whole weights, and therefore owes
nothing to the accuracy of the master.
"""

cimport cython
from libc.math cimport ceil
from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from ..base.common cimport tick_t
from ..base.memory cimport Memory
from ..base.vector cimport gans_lowest_bit
from ..base.timer cimport StopCheck, Timer, should_stop

cdef enum:
    WORDS = 8  # of a bit set of activities
    RESOURCES = 6
    FULL_WEIGHT = 1 << 21  # a dual value of 1; the sum of all weights still fits in 31 bits
    COLUMNS_PER_ACTIVITY = 8
    # In each round the multipliers are updated this often, each time after some sweeps of descent.
    UPDATES = 2
    SWEEPS = 4
    # The nodes that the pricing may spend on the sets that begin with one activity.
    FIRST_NODE_LIMIT = 16
    LAST_NODE_LIMIT = 1 << 16
    # It stops after this many rounds in a row whose duals promise nothing over the known bound.
    PATIENCE = 10
    PATIENCE_AFTER_A_GAIN = 200

MOST_ACTIVITIES, MOST_RESOURCES = 64 * WORDS, RESOURCES

cdef double PENALTY = 4  # in mean duals, for a duration that is not covered at all
cdef double NEARLY_TIGHT = 0.995  # the weight from which an unused column is kept
cdef double ROUNDING_MARGIN = 1 - 1e-12  # so that rounding cannot raise the bound

cdef struct Resource:
    int capacity
    const uint8_t* demand
    uint64_t* fitting  # [spare capacity, word]: the activities that need no more than that
    # [activity, spare capacity]: the optimum of the knapsack of this resource alone, over that
    # activity and all later ones.
    int32_t* knapsack

cdef struct Column:
    int size
    int16_t* members
    double length  # the time for which the set runs
    double step    # the change of length that lowers its weight by 1

cdef struct Pricing:
    int size, words, resource_count
    Resource resources[RESOURCES]
    uint64_t* compatible  # [activity, word]: the later activities that it may overlap
    int32_t* weights
    int16_t* path         # the set at the current node
    Column* heaviest      # of the sets that begin with the same activity
    int32_t heaviest_weight
    int64_t nodes_left    # negative once the search has been cut short


cdef void solve_knapsacks(Pricing* pricing) noexcept nogil:
    cdef const Resource* resource
    cdef const int32_t* rest
    cdef int32_t* row
    cdef int32_t weight
    cdef int k, j, spare, demand, width
    for k in range(pricing.resource_count):
        resource = &pricing.resources[k]
        width = resource.capacity + 1
        for j in range(pricing.size - 1, -1, -1):
            demand, weight = resource.demand[j], pricing.weights[j]
            row = resource.knapsack + j * width
            rest = row + width
            memcpy(row, rest, demand * sizeof(int32_t))
            for spare in range(demand, width):
                row[spare] = max(rest[spare], rest[spare - demand] + weight)


cdef inline int32_t most_weight(const Pricing* pricing, int first, const int* spare) noexcept nogil:
    """An upper bound on what the activities from `first` on can add to a set."""
    cdef int32_t most = FULL_WEIGHT * 64 * WORDS
    cdef int k
    for k in range(pricing.resource_count):
        most = min(most, pricing.resources[k].knapsack[
            first * (pricing.resources[k].capacity + 1) + spare[k]
        ])
    return most


cdef void extend_set(Pricing* pricing, int j, int depth, int32_t weight, const int* spare,
                     const uint64_t* candidates) noexcept nogil:
    """Adds activity j to the set on the path, and tries each way to go on from there."""
    cdef uint64_t left[WORDS]
    cdef int room[RESOURCES]
    cdef const uint64_t* fitting
    cdef int words = pricing.words, k, word
    pricing.nodes_left -= 1
    pricing.path[depth], weight = j, weight + pricing.weights[j]
    if weight > pricing.heaviest_weight:
        pricing.heaviest_weight, pricing.heaviest.size = weight, depth + 1
        memcpy(pricing.heaviest.members, pricing.path, (depth + 1) * sizeof(int16_t))
    for k in range(pricing.resource_count):
        room[k] = spare[k] - pricing.resources[k].demand[j]
    if weight + most_weight(pricing, j + 1, room) <= pricing.heaviest_weight:
        return
    for word in range(j >> 6, words):
        left[word] = candidates[word] & pricing.compatible[j * words + word]
    for k in range(pricing.resource_count):
        fitting = pricing.resources[k].fitting + room[k] * words
        for word in range(j >> 6, words):
            left[word] &= fitting[word]
    for word in range(j >> 6, words):
        while left[word]:
            j = 64 * word + gans_lowest_bit(left[word])
            if weight + most_weight(pricing, j, room) <= pricing.heaviest_weight:
                return
            if pricing.nodes_left <= 0:
                pricing.nodes_left = -1
                return
            left[word] &= left[word] - 1
            extend_set(pricing, j, depth + 1, weight, room, left)


@cython.final
cdef class FeasibleSetBound:
    """Activities should come with the greatest demands first. `demands` is [resource, activity].

    `compatible` says which pairs may overlap, and `first_duals` is where the master begins.
    """

    cdef Memory memory
    cdef Timer timer
    cdef StopCheck stop_check
    cdef Pricing pricing
    cdef object demands
    cdef int size
    cdef double* durations
    # The master problem. Each dual is its centre plus its rate times the time left uncovered.
    cdef double* duals
    cdef double* centres
    cdef double* rates
    cdef Column* columns
    cdef int column_count, most_columns
    # The round of pricing, which may take several calls.
    cdef int next_root      # -1 between rounds
    cdef uint64_t weighted[WORDS]
    cdef int32_t round_weight  # of the heaviest set, or FULL_WEIGHT if that is more
    cdef int64_t node_limit
    cdef bint is_round_exact
    cdef readonly tick_t bound
    cdef tick_t known_bound
    cdef int rounds_without_promise
    cdef readonly int64_t work    # in about the time of the placement of an activity
    cdef readonly bint has_gained  # it has passed the known bound
    cdef readonly bint is_finished

    def __cinit__(self, const tick_t[::1] durations, const uint8_t[:, ::1] demands, capacities,
                  const uint8_t[:, ::1] compatible, const double[::1] first_duals,
                  Timer timer not None):
        cdef Memory memory = Memory()
        cdef int size = durations.shape[0], j
        cdef double mean_dual = 0
        cdef int16_t* members
        if not (0 < size <= MOST_ACTIVITIES and 0 < demands.shape[0] <= MOST_RESOURCES):
            raise ValueError("the problem does not fit")
        self.memory, self.timer, self.stop_check = memory, timer, timer.stop_check(False)
        self.size, self.demands, self.next_root = size, demands, -1
        self.node_limit, self.most_columns = FIRST_NODE_LIMIT, COLUMNS_PER_ACTIVITY * size
        self._prepare_pricing(demands, capacities, compatible)
        self.durations = <double*>memory.allocate(4 * size, sizeof(double))
        self.duals, self.centres = self.durations + size, self.durations + 2 * size
        self.rates = self.durations + 3 * size
        for j in range(size):
            mean_dual += first_duals[j] / size
        for j in range(size):
            self.durations[j], self.centres[j] = durations[j], first_duals[j]
            self.rates[j] = PENALTY * mean_dual / durations[j]
            self.duals[j] = first_duals[j] + PENALTY * mean_dual
        self.columns = <Column*>memory.allocate(self.most_columns + 1, sizeof(Column))
        members = <int16_t*>memory.allocate_raw((self.most_columns + 1) * size, sizeof(int16_t))
        for j in range(self.most_columns + 1):
            self.columns[j].members = members + j * size

    cdef _prepare_pricing(self, const uint8_t[:, ::1] demands, capacities,
                          const uint8_t[:, ::1] compatible):
        cdef Pricing* pricing = &self.pricing
        cdef Memory memory = self.memory
        cdef Resource* resource
        cdef int size = self.size, words = (size + 63) // 64, i, j, k, spare
        pricing.size, pricing.words, pricing.resource_count = size, words, demands.shape[0]
        pricing.weights = <int32_t*>memory.allocate(size, sizeof(int32_t))
        pricing.path = <int16_t*>memory.allocate(size, sizeof(int16_t))
        pricing.compatible = <uint64_t*>memory.allocate(size * words, sizeof(uint64_t))
        for i in range(size):
            for j in range(i + 1, size):
                pricing.compatible[i * words + (j >> 6)] |= <uint64_t>compatible[i, j] << (j & 63)
        for k in range(pricing.resource_count):
            resource = &pricing.resources[k]
            resource.capacity, resource.demand = capacities[k], &demands[k, 0]
            resource.knapsack = <int32_t*>memory.allocate((size + 1) * (resource.capacity + 1), 4)
            resource.fitting = <uint64_t*>memory.allocate((resource.capacity + 1) * words, 8)
            for j in range(size):
                if resource.demand[j] > resource.capacity:
                    raise ValueError("a demand is over its capacity")
                for spare in range(resource.demand[j], resource.capacity + 1):
                    resource.fitting[spare * words + (j >> 6)] |= 1ULL << (j & 63)

    def advance(self, int64_t work, tick_t known_bound):
        """Goes on for about this much work. It finishes when it will not pass the known bound.

        It heeds the time limit but not Ctrl-C, so it may run on any thread.
        """
        cdef int64_t last_work = self.work + work, before
        self.stop_check.stopped, self.known_bound = False, max(self.bound, known_bound)
        with nogil:
            while self.work < last_work and not (self.is_finished or self.stop_check.stopped):
                before = self.work
                if self.next_root >= 0:
                    self._price_next_root()
                else:
                    self._solve_master()
                    self._drop_unused_columns()
                    self._begin_round()
                should_stop(&self.stop_check, <int>((self.work - before) >> 2))

    cdef inline double _weight(self, const Column* column) noexcept nogil:
        cdef double total = 0
        cdef int i
        for i in range(column.size):
            total += max(0, self.duals[column.members[i]])
        return total

    cdef void _solve_master(self) noexcept nogil:
        cdef Column* column
        cdef double change, dual, cover = 0
        cdef int sweep, c, i, j
        for sweep in range(UPDATES * SWEEPS):
            for j in range(0 if sweep % SWEEPS else self.size):
                dual = max(0, self.duals[j])
                self.duals[j], self.centres[j] = self.duals[j] + dual - self.centres[j], dual
            for c in range(self.column_count):
                column = &self.columns[c]
                change = max(-column.length, column.step * (self._weight(column) - 1))
                column.length += change
                for i in range(column.size):
                    self.duals[column.members[i]] -= change * self.rates[column.members[i]]
        self.work += UPDATES * SWEEPS * self.column_count >> 1
        # These columns, and each activity by itself for the rest, are a solution of the relaxation.
        for c in range(self.column_count):
            cover += self.columns[c].length
        for j in range(self.size):
            cover += max(0, self.duals[j] - self.centres[j]) / self.rates[j]
        self.is_finished |= cover <= self.known_bound * (1 + 1e-6)

    cdef void _drop_unused_columns(self) noexcept nogil:
        cdef Column* columns = self.columns
        cdef int c
        for c in range(self.column_count - 1, -1, -1):
            if columns[c].length == 0 and (
                c >= self.most_columns - 2 * self.size or self._weight(&columns[c]) < NEARLY_TIGHT
            ):
                self.column_count -= 1
                columns[c], columns[self.column_count] = columns[self.column_count], columns[c]

    cdef void _begin_round(self) noexcept nogil:
        cdef Pricing* pricing = &self.pricing
        cdef int j
        memset(self.weighted, 0, sizeof(self.weighted))
        for j in range(self.size):
            pricing.weights[j] = <int32_t>(FULL_WEIGHT * min(max(self.duals[j], 0), 1))
            self.weighted[j >> 6] |= <uint64_t>(pricing.weights[j] > 0) << (j & 63)
        solve_knapsacks(pricing)
        for j in range(pricing.resource_count):
            self.work += self.size * pricing.resources[j].capacity >> 6
        self.next_root, self.round_weight, self.is_round_exact = 0, FULL_WEIGHT, True

    cdef void _price_next_root(self) noexcept nogil:
        """Seeks the heaviest set that begins with one activity, and keeps it if it is over 1."""
        cdef Pricing* pricing = &self.pricing
        cdef int spare[RESOURCES]
        cdef double rate = 0
        cdef int k
        for k in range(pricing.resource_count):
            spare[k] = pricing.resources[k].capacity
        pricing.heaviest = &self.columns[self.column_count]
        pricing.heaviest_weight, pricing.nodes_left = FULL_WEIGHT, self.node_limit
        extend_set(pricing, self.next_root, 0, 0, spare, self.weighted)
        if pricing.heaviest_weight > FULL_WEIGHT and self.column_count < self.most_columns:
            for k in range(pricing.heaviest.size):
                rate += self.rates[pricing.heaviest.members[k]]
            pricing.heaviest.length, pricing.heaviest.step = 0, 1 / rate
            self.column_count += 1
        self.round_weight = max(self.round_weight, pricing.heaviest_weight)
        self.is_round_exact &= pricing.nodes_left >= 0
        self.work += 1 + (self.node_limit - pricing.nodes_left) // 2
        self.next_root += 1
        if self.next_root == self.size:
            self._end_round()

    cdef void _end_round(self) noexcept nogil:
        """The node limit grows while the duals would raise the bound, if no heavier set exists."""
        cdef double total = 0
        cdef int j
        for j in range(self.size):
            total += self.pricing.weights[j] * self.durations[j]
        if self.is_round_exact:
            self.bound = max(self.bound, <tick_t>ceil(total / self.round_weight * ROUNDING_MARGIN))
            self.has_gained |= self.bound > self.known_bound
            self.known_bound = max(self.known_bound, self.bound)
        elif total / self.round_weight > self.known_bound:
            self.node_limit += self.node_limit // 2
        else:
            self.node_limit = max(<int64_t>FIRST_NODE_LIMIT, self.node_limit - self.node_limit // 8)
        self.next_root, self.rounds_without_promise = -1, self.rounds_without_promise + 1
        if total / FULL_WEIGHT > self.known_bound:
            self.rounds_without_promise = 0
        self.is_finished |= self.node_limit > LAST_NODE_LIMIT or self.rounds_without_promise >= (
            PATIENCE_AFTER_A_GAIN if self.has_gained else PATIENCE
        )
