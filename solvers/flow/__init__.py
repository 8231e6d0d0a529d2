"""Steady RANS round a thin roof, with OpenFOAM: a surface and a wind in, pressures out."""
