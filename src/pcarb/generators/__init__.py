"""Instances from a seed, a formula or a set of points."""
