"""With waiting times: moves on the parents, for instances that are small enough for tables."""
