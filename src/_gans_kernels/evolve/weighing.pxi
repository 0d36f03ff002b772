# What the activities weigh, for the operators. `usual` has the card that each is weighed by.


cdef find_usual_modes(LagrangianPrices prices, index_t* usual, float* bulk):
    """The cheapest. What is not for the budgets in its price is the progress that it makes."""
    cdef const index_t* begin = prices.graph.choices.begin
    cdef index_t j, mode, best
    for j in range(prices.graph.size):
        best = begin[j]
        for mode in range(begin[j], begin[j + 1]):
            best = mode if prices.price[mode] < prices.price[best] else best
        usual[j], bulk[j] = best, max(0, prices.price[best] - prices.tolls_of(best))


cdef weigh_demands(const Graph* graph, const index_t* usual, const double[::1] weights,
                   double* load):
    cdef int j, use, k
    if weights.shape[0] != graph.resources:
        raise ValueError("there must be one weight for each resource")
    for j in range(graph.size):
        load[j] = 0
        for use in range(graph.use_begin[usual[j]], graph.use_begin[usual[j] + 1]):
            k = graph.use_resource[use]
            load[j] += weights[k] * graph.use_amount[use] / graph.peak[k]


cdef weigh_capacities(const Graph* graph, const double[::1] weights, double* supply):
    cdef amount_t level
    cdef int step, k, at
    memset(supply, 0, graph.moments * sizeof(double))
    for k in range(graph.resources):
        level, at = 0, -1
        for step in range(graph.step_begin[k], graph.step_begin[k + 1]):
            at += 1
            if graph.moment[at] != graph.step_time[step]:
                at = last_not_after(graph.moment, graph.moments, graph.step_time[step])
            supply[at] += weights[k] * (graph.step_level[step] - level) / graph.peak[k]
            level = graph.step_level[step]
    for step in range(1, graph.moments):
        supply[step] += supply[step - 1]
