"""A search without an LP, whose nodes are so cheap that it suits sparse precedences."""
