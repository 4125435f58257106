"""Annealing of the entry times, from which the parents follow."""
