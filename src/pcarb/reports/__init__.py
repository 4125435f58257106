"""Tables and figures from records. Never imports a solver."""
