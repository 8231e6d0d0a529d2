"""The figures that follow from the records of one run."""
