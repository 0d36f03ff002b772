/* The serial decoder as textbooks give it, for bench/speed.py to measure against. */
#include <stdint.h>

#ifndef RESOURCES
#define RESOURCES 4 /* known when compiling, which flatters the baseline */
#endif

/* Predecessors of j are before[first[j] .. first[j + 1]). `used` is zero, and is left so. */
void decode(int lists, int size, const int *duration, const int (*demand)[RESOURCES],
            const int *capacity, const int *first, const int *before, int (*used)[RESOURCES],
            const int64_t *orders, int64_t *starts) {
    for (; lists--; orders += size, starts += size) {
        int makespan = 0;
        for (int position = 0; position < size; position++) {
            int j = (int)orders[position], start = 0, clear = 0;
            for (int arc = first[j]; arc < first[j + 1]; arc++) {
                int finish = (int)starts[before[arc]] + duration[before[arc]];
                if (finish > start) start = finish;
            }
            while (clear < duration[j]) {
                int k = 0;
                while (k < RESOURCES && used[start + clear][k] + demand[j][k] <= capacity[k]) k++;
                if (k == RESOURCES) clear++;
                else start += clear + 1, clear = 0;
            }
            for (int t = start; t < start + duration[j]; t++)
                for (int k = 0; k < RESOURCES; k++) used[t][k] += demand[j][k];
            starts[j] = start;
            if (start + duration[j] > makespan) makespan = start + duration[j];
        }
        for (int t = 0; t < makespan; t++)
            for (int k = 0; k < RESOURCES; k++) used[t][k] = 0;
    }
}
