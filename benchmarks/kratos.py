"""The membrane problem of `membrane.py` in Kratos: kratos.py PROBLEM.npz SOLVER TOLERANCE.

It runs in an environment of its own, and prints its seconds. The displacement goes beside PROBLEM.
"""

import json
import sys
import time
from pathlib import Path

import KratosMultiphysics as km
import KratosMultiphysics.LinearSolversApplication  # registers Eigen's solvers
import numpy as np
from KratosMultiphysics import StructuralMechanicsApplication as structural
from KratosMultiphysics.python_linear_solver_factory import ConstructSolver

# Each step is as loose as canopyfsi's.
_AMGCL = {"solver_type": "amgcl", "verbosity": 0, "max_iteration": 1000, "tolerance": 1e-3}
SOLVERS = {
    "amgcl": _AMGCL,
    "amgcl-blocks": _AMGCL | {"block_size": 3, "use_block_matrices_if_possible": True},
    "sparse-lu": {"solver_type": "LinearSolversApplication.sparse_lu"},
}
AXES = (km.DISPLACEMENT_X, km.DISPLACEMENT_Y, km.DISPLACEMENT_Z)
REACTIONS = (km.REACTION_X, km.REACTION_Y, km.REACTION_Z)


def build(part: km.ModelPart, problem: dict[str, np.ndarray]) -> None:
    """The thickness is 1, so that stresses are forces per width."""
    for variable in (km.DISPLACEMENT, km.REACTION, km.VOLUME_ACCELERATION):
        part.AddNodalSolutionStepVariable(variable)
    part.ProcessInfo[km.DOMAIN_SIZE] = 3
    fabric = part.CreateNewProperties(1)
    fabric[km.THICKNESS], fabric[km.DENSITY] = 1.0, 0.0
    fabric[km.CONSTITUTIVE_LAW] = structural.UserProvidedLinearElastic2DLaw()
    fabric[structural.ELASTICITY_TENSOR] = km.Matrix(problem["stiffness"])
    fabric[structural.PRESTRESS_VECTOR] = km.Vector(problem["prestress"])

    for number, point in enumerate(problem["points"].tolist(), start=1):
        part.CreateNewNode(number, *point)
    for axis, reaction in zip(AXES, REACTIONS, strict=True):
        km.VariableUtils().AddDof(axis, reaction, part)
        for node in problem["held"].tolist():
            part.GetNode(node + 1).Fix(axis)
    for index, nodes in enumerate((problem["triangles"] + 1).tolist()):
        element = part.CreateNewElement("MembraneElement3D3N", index + 1, nodes, fabric)
        warp, fill = problem["axes"][index].T.tolist()
        element[structural.LOCAL_MATERIAL_AXIS_1] = warp
        element[structural.LOCAL_MATERIAL_AXIS_2] = fill
        load = part.CreateNewCondition("SurfaceLoadCondition3D3N", index + 1, nodes, fabric)
        load[km.POSITIVE_FACE_PRESSURE] = float(problem["pressure"][index])


def solve(part: km.ModelPart, solver: str, tolerance: float) -> None:
    criterion = km.ResidualCriteria(tolerance, 0.0)
    criterion.SetEchoLevel(0)
    linear = ConstructSolver(km.Parameters(json.dumps(SOLVERS[solver])))
    settings = {"max_iteration": 50, "move_mesh_flag": True, "echo_level": 0}
    strategy = km.LineSearchStrategy(
        part,
        km.ResidualBasedIncrementalUpdateStaticScheme(),
        criterion,
        km.ResidualBasedBlockBuilderAndSolver(linear),
        km.Parameters(json.dumps(settings)),
    )
    strategy.Initialize()
    strategy.InitializeSolutionStep()
    if not strategy.SolveSolutionStep():
        sys.exit("Kratos did not converge.")


def main(path: Path, solver: str, tolerance: float) -> None:
    model = km.Model()
    part = model.CreateModelPart("roof", 2)
    build(part, dict(np.load(path)))
    began = time.perf_counter()
    solve(part, solver, tolerance)
    seconds = time.perf_counter() - began
    motion = [list(node.GetSolutionStepValue(km.DISPLACEMENT)) for node in part.Nodes]
    np.save(path.with_name("kratos.npy"), motion)
    print(json.dumps({"seconds": seconds, "iterations": part.ProcessInfo[km.NL_ITERATION_NUMBER]}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], float(sys.argv[3]))
