# What the activities weigh, for the operators. `usual` has the card that each is weighed by.


cdef find_usual_modes(Market market, index_t* usual, float* bulk):
    """The cheapest. What is not for the budgets in its price is the progress that it makes."""
    cdef const index_t* begin = market.plan.choices.begin
    cdef index_t j, mode, best
    for j in range(market.plan.size):
        best = begin[j]
        for mode in range(begin[j], begin[j + 1]):
            best = mode if market.price[mode] < market.price[best] else best
        usual[j], bulk[j] = best, max(0, market.price[best] - market.tolls_of(best))


cdef weigh_demands(const Plan* plan, const index_t* usual, const double[::1] weights, double* load):
    cdef int j, use, k
    if weights.shape[0] != plan.resources:
        raise ValueError("there must be one weight for each resource")
    for j in range(plan.size):
        load[j] = 0
        for use in range(plan.use_begin[usual[j]], plan.use_begin[usual[j] + 1]):
            k = plan.use_resource[use]
            load[j] += weights[k] * plan.use_amount[use] / plan.peak[k]


cdef weigh_capacities(const Plan* plan, const double[::1] weights, double* supply):
    cdef amount_t level
    cdef int step, k
    memset(supply, 0, plan.moments * sizeof(double))
    for k in range(plan.resources):
        level = 0
        for step in range(plan.step_begin[k], plan.step_begin[k + 1]):
            supply[last_not_after(plan.moment, plan.moments, plan.step_time[step])] += (
                weights[k] * (plan.step_level[step] - level) / plan.peak[k]
            )
            level = plan.step_level[step]
    for step in range(1, plan.moments):
        supply[step] += supply[step - 1]
