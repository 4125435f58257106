"""What the precedences cost, or which of them conflict."""
