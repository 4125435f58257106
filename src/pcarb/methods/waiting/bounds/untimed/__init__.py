"""The bound of the problem without times."""
