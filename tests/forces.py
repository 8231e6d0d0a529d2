"""OpenFOAM's own sum of the forces on the roof, as an independent check on ours."""

import re
import shutil

import numpy as np

from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.runner import Runner


def openfoam_forces(folder, scratch, centre):
    """The last pass's pressure force, its moment about `centre`, and the friction, in N and m."""
    case = shutil.copytree(folder / "openfoam", scratch / "forces")
    with (case / "system/controlDict").open("a") as control:
        control.write(
            'functions { roof { type forces; libs ("libforces.so"); patches ("roof.*"); log true; '
            f"rho rhoInf; rhoInf 1.22; CofR ({' '.join(map(str, centre))}); }} }}\n"
        )
    openfoam = find_openfoam()
    log = Runner(openfoam, case).run(openfoam.dialect.solver, "-postProcess", "-latestTime")
    sums = re.findall(r"(?:Pressure|Viscous) *: \((.*)\)", log.read_text())
    force, friction, moment, _ = (np.array(row.split(), dtype=float) for row in sums)
    return force, moment, friction
