"""What every model works with: the run, its cost scale, and exact timing."""
