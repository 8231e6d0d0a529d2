"""Starting fields and boundary conditions."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from solvers.arrays import Floats
from solvers.flow.files import Entries, nonuniform, write_dictionary
from solvers.flow.inflow import C_MU, Inflow
from solvers.flow.installation import Dialect
from solvers.flow.polymesh import PolyMesh

FIELDS = {"U": 3, "p": 1, "k": 1, "epsilon": 1, "nut": 1}  # and the components of each
_ZERO_GRADIENT = {"type": "zeroGradient"}


def write_fields(
    folder: Path,
    mesh: PolyMesh,
    inflow: Inflow,
    dialect: Dialect,
    start: Mapping[str, Floats] | None = None,
) -> None:
    """A rough ground and a smooth roof. Cells hold `start`, or else the undisturbed wind."""
    cell_heights = mesh.cell_middles[:, 2]
    inlet_heights = mesh.facets(mesh.patches["inlet"]).centres[:, 2]

    def write(name: str, dimensions: str, inside: object, boundaries: dict[str, Entries]) -> None:
        boundaries = {"sides": {"type": "slip"}, "top": {"type": "slip"}} | boundaries
        patches = {patch: boundaries[patch.split("_")[0]] for patch in mesh.patches}
        if start is not None:
            inside = nonuniform(start[name].squeeze())
        entries = {"dimensions": dimensions, "internalField": inside, "boundaryField": patches}
        write_dictionary(folder / name, entries, f"vol{'Vector' if name == 'U' else 'Scalar'}Field")

    def carried_in(
        name: str, dimensions: str, profile: Callable[[Floats], Floats], wall: Entries
    ) -> None:
        inlet = {"type": "fixedValue", "value": nonuniform(profile(inlet_heights))}
        boundaries = {"inlet": inlet, "outlet": _ZERO_GRADIENT, "ground": wall, "roof": wall}
        write(name, dimensions, nonuniform(profile(cell_heights)), boundaries)

    def velocity(z: Floats) -> Floats:
        return np.outer(inflow.velocity(z), [1.0, 0.0, 0.0])

    height = np.array(inflow.height)
    k_wall = _condition("kqRWallFunction", float(inflow.kinetic_energy(height)))
    epsilon_wall = _condition("epsilonWallFunction", float(inflow.dissipation(height)), Cmu=C_MU)
    carried_in("U", "[0 1 -1 0 0 0 0]", velocity, {"type": "noSlip"})
    carried_in("k", "[0 2 -2 0 0 0 0]", inflow.kinetic_energy, k_wall)
    carried_in("epsilon", "[0 2 -3 0 0 0 0]", inflow.dissipation, epsilon_wall)

    closed = dict.fromkeys(("inlet", "ground", "roof"), _ZERO_GRADIENT)
    write("p", "[0 2 -2 0 0 0 0]", "uniform 0", closed | {"outlet": _condition("fixedValue")})

    viscosity = {
        "inlet": _condition("calculated"),
        "outlet": _condition("calculated"),
        "ground": _condition(dialect.rough_wall, z0=f"uniform {inflow.roughness}", Cmu=C_MU),
        "roof": _condition("nutkWallFunction", Cmu=C_MU),
    }
    write("nut", "[0 2 -1 0 0 0 0]", "uniform 0", viscosity)


def _condition(kind: str, value: float = 0.0, **entries: object) -> Entries:
    return {"type": kind, **entries, "value": f"uniform {value}"}
