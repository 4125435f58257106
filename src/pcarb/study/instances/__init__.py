"""A study's instances: chosen, generated and downloaded."""
