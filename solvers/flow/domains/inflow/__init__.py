"""The approaching wind, and the fields that carry it to the roof."""
