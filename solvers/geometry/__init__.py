"""Surfaces, outlines and polygons as arrays. Nothing here knows of fabric or wind."""
