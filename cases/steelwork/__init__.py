"""What holds a roof up: its members, their sizes, and its restraints."""
