"""The LP search that both of our exact methods use."""
