"""A search through time, for small instances."""
