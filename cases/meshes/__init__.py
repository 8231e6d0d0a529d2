"""Users' mesh files: reading them, repairing the faults of exports, and remeshing them."""
