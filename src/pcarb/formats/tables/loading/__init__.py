"""From each source of tables to a `Sheet`."""
