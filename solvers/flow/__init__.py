"""Steady RANS round a thin roof, with OpenFOAM: a surface and a wind in, pressures out."""

from solvers.flow.openfoam.pyfoam_setup import hush_pyfoam

hush_pyfoam()
