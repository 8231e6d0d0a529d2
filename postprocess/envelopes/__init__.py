"""Extremes over many runs."""
