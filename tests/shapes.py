"""Surfaces and fabrics that several tests use."""

import numpy as np
from scipy.spatial import Delaunay

from cases.roofs import Hypar, MonoSlope
from solvers.geometry.surface import Surface
from solvers.structure.analyses import newton
from solvers.structure.elements.fabric import Fabric
from solvers.structure.elements.membrane import Membrane, fabric_axes
from solvers.structure.loads import FollowerPressure

# Takeda, Yoshino and Uematsu (2015), Table 3.
PAPER_FABRIC = Fabric(1284.67e3, 861.024e3, 57e3, 0.85)


def isotropic(stiffness, poisson):
    return Fabric(stiffness, stiffness, stiffness / (2.0 * (1.0 + poisson)), poisson)


def mono_slope(elements=30, **keys):
    keys = {"span": 15, "width": 15, "pitch": 20, "height": 6} | keys
    return MonoSlope(shape="mono-slope", element_size=15 / elements, **keys).surface()


def hypar(elements=30, rise=7.5):
    return Hypar(shape="hypar", side=15, rise=rise, height=8, element_size=15 / elements).surface()


def disc(radius, rings):
    """A flat circle whose node 0 is its centre."""
    points = [np.zeros((1, 2))]
    for ring in range(1, rings + 1):
        angles = np.linspace(0.0, 2.0 * np.pi, 6 * ring, endpoint=False)
        points.append(radius * ring / rings * np.column_stack([np.cos(angles), np.sin(angles)]))
    plan = np.concatenate(points)
    return Surface(np.pad(plan, ((0, 0), (0, 1))), Delaunay(plan).simplices.astype(np.int64))


def rim(surface):
    return np.isin(np.arange(len(surface.points)), surface.rim_nodes)


def inflate(surface, fabric, prestress, pressure, **options):
    """A flat membrane with a held rim, and its equilibrium under a uniform pressure."""
    stress = np.array([prestress, prestress, 0.0])
    membrane = Membrane(surface, fabric, fabric_axes(surface, 0.0), stress)
    load = FollowerPressure(surface, np.full(len(surface.triangles), pressure))
    return membrane, newton.solve([membrane], [load], np.repeat(rim(surface), 3), **options)
