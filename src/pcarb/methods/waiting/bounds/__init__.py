"""Proving bounds for PCMCA-WT."""

from pcarb.kernels.cache import compile_beside

# The last that the waiting-time method imports, and about half of its time to compile.
compile_beside(
    "pcarb.methods.waiting.trees.beam.choices",
    "pcarb.methods.waiting.trees.annealing.walk",
    "pcarb.methods.waiting.bounds.sweep.states",
    "pcarb.methods.waiting.bounds.spans.cycle_rows",
)
