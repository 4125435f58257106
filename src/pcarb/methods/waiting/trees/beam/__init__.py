"""A beam search through time, which suits dense precedences."""
