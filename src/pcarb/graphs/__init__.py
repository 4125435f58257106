"""Compiled graph algorithms that several methods and models share."""
