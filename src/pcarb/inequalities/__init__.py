"""The cycle and path cuts on arcs and waits, which `cycle` and any formulation can use."""
