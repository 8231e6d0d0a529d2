"""The air round a roof: its box, its inflow, its mesh, and how the mesh follows the roof."""
