"""Searches that work in turns, in one process or in several. docs/threads.md explains it."""
