"""Measurements from a CSV file: a wind's profile, and pressures at taps."""
