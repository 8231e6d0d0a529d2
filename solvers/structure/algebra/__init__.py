"""Sparse matrices: assembling them, and solving with them."""
