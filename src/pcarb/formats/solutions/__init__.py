"""A tree as a file, alone or as a plan with all that goes with it."""
