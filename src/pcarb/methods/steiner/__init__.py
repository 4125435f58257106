"""PCMCA where some vertices are optional, which makes it a Steiner arborescence problem."""
