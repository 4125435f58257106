"""An instance as a file."""
