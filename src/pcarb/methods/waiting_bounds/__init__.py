"""Proving bounds for PCMCA-WT."""

from pcarb.kernels.cache import compile_beside

# The last that the waiting-time method imports, and about half of its time to compile.
compile_beside(
    "pcarb.methods.waiting_trees.beam_steps",
    "pcarb.methods.waiting_trees.annealing",
    "pcarb.methods.waiting_bounds.sweep.states",
    "pcarb.methods.waiting_bounds.spans.cycle_rows",
)
