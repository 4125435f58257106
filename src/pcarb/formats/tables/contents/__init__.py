"""From a sheet to the arcs, precedences and coordinates that it holds."""
