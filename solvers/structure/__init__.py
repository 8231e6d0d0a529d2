"""Geometrically nonlinear statics: arrays in, equilibrium out. SI units throughout.

The assumptions are those of section 4.2 of Takeda, Yoshino and Uematsu (2015): finite elements with
large displacements, an orthotropic elastic fabric that carries only tension, and the Newton-Raphson
method. The paper does not give the equations of its program, so each module here states its own.
The fabric, cables, posts and beams share nodes and are solved in one system.
"""
