"""A branch and cut that keeps its reasons, and writes them as a certificate."""
