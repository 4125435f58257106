"""The logic behind the workflow's rules."""
