"""Steady RANS round a thin roof, with OpenFOAM: a surface and a wind in, pressures out.

The flow obeys the steady, incompressible Reynolds-averaged Navier-Stokes equations:

    div(U) = 0
    div(U U) = -grad(p) + div((nu + nut) (grad(U) + grad(U)')) + sources

The pressure p is kinematic, which means that it is divided by the air's density. The eddy viscosity
nut comes from the RNG k-epsilon model unless the case names another, as in section 5.1 of Takeda,
Yoshino and Uematsu (2015). The sources keep the approaching wind unchanged. Only the pressure loads
the fabric. Skin friction is left out, although it is most of the drag on a roof that lies edge-on
to the wind.

The OpenFOAM case has x downwind and z up, so the roof is turned in it by minus the wind direction.
PyFoam writes the dictionaries, runs the programs and reads their logs.
"""

from solvers.flow.openfoam.pyfoam_setup import hush_pyfoam

hush_pyfoam()
