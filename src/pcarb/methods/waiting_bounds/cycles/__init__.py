"""Cuts from cycles of time constraints."""
