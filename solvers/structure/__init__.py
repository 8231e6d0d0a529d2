"""Geometrically nonlinear statics: arrays in, equilibrium out. SI units throughout."""
