"""The two problems: instances, solutions and the checker. Imports nothing else of ours."""
