"""What can be asked of a structure: its equilibrium, its buckling, and its ponds."""
