"""An LP over arcs and waits, and its cuts."""
