"""Three greedy constructions of a tree."""
