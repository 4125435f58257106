"""Proofs of bounds: the checker, which stands alone, and the way to it from an instance."""
