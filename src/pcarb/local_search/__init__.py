"""Moves that improve a tree, for our own methods and for the SCIP engine."""
