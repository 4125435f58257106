"""From a file or a frame to an instance, with the tables beside it."""
