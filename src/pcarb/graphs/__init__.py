"""Compiled graph algorithms.

numba's cache notices edits to a kernel's own file only, so a kernel never calls one in another.
"""
