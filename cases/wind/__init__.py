"""The wind of a case: its speed, its profile, and the neighbours that stand in it."""
