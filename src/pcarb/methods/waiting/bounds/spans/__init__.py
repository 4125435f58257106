"""Bounds from a relaxation that chooses each vertex's parent and span together."""
