"""What a run records, as plain data."""
