"""A tree with all that goes with it, for people and for other programs."""
