"""Dense genes: the moments at which a schedule leaves little capacity unused."""

from libc.string cimport memcpy

from ..base.common cimport FORWARD
from ..network.network cimport Graph, last_not_after


cdef int find_dense_genes(ActivityLists lists, const Loads* loads, const Schedule* schedule,
                          double threshold, Gene* genes, index_t* by_finish) noexcept nogil:
    cdef const Graph* graph = lists.graph
    cdef const index_t* order = schedule.activity_list
    cdef tick_t* finish = lists.keys
    cdef int size = graph.size, count = 0, ended = 0, i
    cdef tick_t now, real_time, latest_finish = 0, last_gene_ends = 0
    cdef double in_use = 0, surplus
    cdef index_t j
    for j in range(size):
        finish[j] = schedule.start[j] + schedule.duration[j]
    memcpy(by_finish, order, size * sizeof(index_t))
    lists.sort(by_finish, finish, schedule.makespan)

    # Use rises only where something starts, so those are the only times worth a look.
    for i in range(size):
        j = order[i]
        now = schedule.start[j]
        in_use += loads.load[j]
        latest_finish = max(latest_finish, finish[j])
        if (i + 1 < size and schedule.start[order[i + 1]] == now) or latest_finish == now:
            continue
        while finish[by_finish[ended]] <= now:
            in_use -= loads.load[by_finish[ended]]
            ended += 1
        real_time = now if schedule.direction == FORWARD else schedule.anchor - 1 - now
        surplus = loads.supply[last_not_after(graph.moment, graph.moments, real_time)] - in_use
        if surplus >= threshold:
            continue
        if now < last_gene_ends:
            # The overlap rule: of two genes that share an activity, the denser stays.
            if surplus >= genes[count - 1].surplus:
                continue
            count -= 1
        genes[count] = Gene(now, surplus, i)
        count, last_gene_ends = count + 1, latest_finish
    return count
