"""The domain of a canopy on the wall of a gabled building."""
