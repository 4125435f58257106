"""From an instance and a model's name to a checked record, within the limits."""
