"""The shape that a prestress gives to a fabric and its cables."""
