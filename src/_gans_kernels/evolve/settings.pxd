# The settings that Python gives the operators, and the counts that they report back.
from libc.stdint cimport int64_t

from ..base.common cimport tick_t

# In the order of `engine.OPERATORS`.
cdef enum Operator:
    SAMPLING
    CROSSOVER_A
    CROSSOVER_B
    WINDOW_CROSSOVER
    MUTATION
    FBI
    NEIGHBOURHOOD_A
    NEIGHBOURHOOD_B
    OPERATOR_COUNT

cdef struct OperatorCounts:
    int64_t calls
    int64_t schedules  # its own passes, in the unit of `Decoder.allowance`
    int64_t cost       # those passes, plus those of the mutation and FBI that followed
    int64_t wins       # results that were better than what it started from
    int64_t empty      # calls that had no neighbour to offer
    int64_t genes      # dense genes found in the parents

# `gans_core.search.genetic.operators` fills this from a dict. settings.py explains the values.
cdef struct Settings:
    int directions             # 1 for forward schedules only, or 2
    int offspring_batch                 # the children that one task makes, at most OFFSPRING_BATCH
    tick_t cutoff_margin
    int rounds_of_fbi
    tick_t fbi_margin          # past the worst individual's objective; NEVER for no gate
    tick_t mean_duration
    double ample_slack         # see `weighted_slack`
    double noise               # for the first lists; negative for random ones
    double share_a             # of the children; the window crossover makes the rest
    double share_b
    double density_threshold   # the paper's R
    int pairs_tried
    double window_least        # a share of the makespan, as is the next
    double window_most
    double backward_share
    double shift_rate
    double swap_rate
    double nudge_rate
    double mutation_rate
    int swaps
    int moves
    double overtaking_share
    double look_share
    tick_t look_step_cost
    int block_size             # the paper's P
    int reschedulings          # the paper's λ_NS: tries of N_A on one block
    int tabu_length
    double start_probability
    double mode_noise           # see `draw_modes`
    double change_rate         # the share of the children that change a mode
    int change_draws
    double faster_mode_share         # see `serial_with_mode_changes`
    double faster_mode_share_in_fbi
