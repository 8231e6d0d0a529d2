"""Finding OpenFOAM, writing its cases, running it, and reading what it writes."""
