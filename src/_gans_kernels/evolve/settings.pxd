# What Python has decided, and what the workers report back.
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

cdef struct Tally:
    int64_t calls
    int64_t schedules  # its own passes, in the unit of `Decoder.allowance`
    int64_t cost       # with those of the mutation and FBI that followed
    int64_t wins       # results shorter than what it started from
    int64_t empty      # calls that had no neighbour to offer
    int64_t genes      # dense genes found in the parents

# `gans_core.search.operators` fills this from a dict and explains each choice.
cdef struct Settings:
    bint both_directions
    int litter                 # children that one task makes, at most `fbi.LITTER`
    bint gated
    tick_t gate_margin
    int rounds_of_fbi
    bint squeezes              # see `fbi_anchored`; forward members are then drafts
    double ample_slack         # see `ease_of`
    double noise               # of sampled lists; negative for random ones
    double share_a             # of children; the window crossover has what A and B leave
    double share_b
    double density_threshold   # the paper's R
    int pairs_tried
    double interval_least        # of the makespan
    double interval_most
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
    double mode_blur           # see `draw_modes`
    double change_rate         # of children, that change a mode
    int change_draws
    double hurry_share         # see `serial_choosing`
    double hurry_share_in_fbi
