"""How far the activities of a feasible schedule can be shifted."""

from libc.stdint cimport int64_t

from ..base.common cimport Schedule, index_t, tick_t
from ..base.memory cimport Memory
from ..decode.batches cimport decoder_for
from ..decode.decoder cimport Decoder
from ..network.modes cimport new_schedule
from ..network.network cimport Network
from ..network.precedence cimport ready_time

cdef struct HeapEntry:
    tick_t distance
    int64_t node


cdef inline void heap_push(HeapEntry* heap, int64_t size, HeapEntry entry) noexcept nogil:
    """The heap counts from 1, and `size` includes the new entry."""
    while size > 1 and heap[size >> 1].distance > entry.distance:
        heap[size], size = heap[size >> 1], size >> 1
    heap[size] = entry


cdef inline HeapEntry heap_pop(HeapEntry* heap, int64_t size) noexcept nogil:
    cdef HeapEntry top = heap[1]
    cdef int64_t at = 1, child = 2
    while child < size:
        child += heap[child + 1].distance < heap[child].distance
        if heap[child].distance >= heap[size].distance:
            break
        heap[at], at, child = heap[child], child, 2 * child
    heap[at] = heap[size]
    return top


def shorten_by_paths(tick_t[::1] distances, const int64_t[::1] sources, const int64_t[::1] targets,
                     const tick_t[::1] lengths):
    """Dijkstra's algorithm from every node at once, in place. No length may be negative."""
    cdef int64_t nodes = distances.shape[0], arcs = lengths.shape[0], size = 0, node, arc
    cdef Memory memory = Memory()
    cdef HeapEntry* heap = <HeapEntry*>memory.allocate_raw(nodes + arcs + 1, sizeof(HeapEntry))
    # The arcs out of each node are a linked list. Links count from 1.
    cdef int64_t* first = <int64_t*>memory.allocate(nodes, sizeof(int64_t))
    cdef int64_t* following = <int64_t*>memory.allocate_raw(arcs, sizeof(int64_t))
    cdef HeapEntry nearest
    with nogil:
        for arc in range(arcs):
            following[arc], first[sources[arc]] = first[sources[arc]], arc + 1
        for node in range(nodes):
            size += 1
            heap_push(heap, size, HeapEntry(distances[node], node))
        while size:
            nearest, size = heap_pop(heap, size), size - 1
            arc = first[nearest.node] - 1 if nearest.distance == distances[nearest.node] else -1
            while arc >= 0:
                node = targets[arc]
                if nearest.distance + lengths[arc] < distances[node]:
                    distances[node], size = nearest.distance + lengths[arc], size + 1
                    heap_push(heap, size, HeapEntry(distances[node], node))
                arc = following[arc] - 1


def shift_strictly(Network network not None, tick_t[::1] starts, bint right):
    """One pass of the serial SGS in place, in which no activity moves the other way."""
    cdef Decoder decoder = decoder_for(network, starts.shape[0], right)
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef tick_t end
    cdef int j
    with nogil:
        decoder.lists.load(&schedule, &starts[0])
        if right:
            decoder.lists.mirror_and_sort(&schedule)
        end = schedule.makespan
        if decoder.justify_strictly(&schedule):
            for j in range(network.graph.size):
                starts[j] = (
                    end - schedule.start[j] - schedule.duration[j] if right else schedule.start[j]
                )
    decoder.timer.raise_pending()


def find_later_gaps(Network network not None, tick_t[::1] starts):
    """Finds for each activity of a feasible schedule the last start at which a copy of it would fit
    beside them all; its own if none is later. The network must be on breakpoints.
    """
    cdef Decoder decoder = decoder_for(network, starts.shape[0], False)
    cdef Schedule schedule = new_schedule(decoder.graph, decoder.memory)
    cdef tick_t end, fit
    cdef index_t j
    if network.path != "breakpoints":
        raise ValueError("a fit may lie past the last slot")
    decoder.lists.load(&schedule, &starts[0])
    decoder.lists.mirror_and_sort(&schedule)
    end = schedule.makespan
    decoder.open_pass(&schedule)
    for j in range(network.graph.size):
        decoder.book(&schedule, schedule.activity_list[j],
                     schedule.start[schedule.activity_list[j]])
    for j in range(network.graph.size):
        fit = ready_time(decoder.profile.view, decoder.profile.finish, j)
        if fit < schedule.start[j]:
            starts[j] = max(starts[j], end - decoder.earliest_fit(j, fit) - schedule.duration[j])
