"""The functions and classes behind the top-level names of the package."""
