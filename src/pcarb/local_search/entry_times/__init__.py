"""With waiting times: moves on the entry times, from which the parents follow."""
