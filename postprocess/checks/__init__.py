"""A run's numerical and physical checks, as warnings."""
