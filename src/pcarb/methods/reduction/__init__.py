"""Shrinking a sparse network without changing its optimum. docs/networks.md has the proofs."""
