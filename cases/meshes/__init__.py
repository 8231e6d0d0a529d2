"""Users' mesh files: reading them, mending what exports spoil, and meshing them anew."""
