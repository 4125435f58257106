"""Annealing by exchanges of one arc, for both problems on sparse networks."""
