"""Fabric, bars and beams. A new element is a file here, and a `Body` of `parts`."""
