"""One solve, and the name of its record."""
