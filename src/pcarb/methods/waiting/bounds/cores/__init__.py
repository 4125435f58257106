"""Bounds from sets of spans that cannot all be short, found by a solver that learns clauses."""
