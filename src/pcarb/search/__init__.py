"""Our own branch, cut and price, and the heuristics that feed it."""
