"""Roofs from files beside the families that are built in, which are meshed in other ways."""

import numpy as np
import pytest

import harness
from cases.errors import CaseError
from cases.reading import read_case
from tests.mesh_files import write_mesh
from tests.sails import loaded, random_sail

pytestmark = pytest.mark.validation
SITE = np.array([652_431.372, 5_412_908.114, 0.0])


def test_an_outline_on_cables_is_the_sail(tmp_path):
    errors = []
    for seed in range(70):
        tables = random_sail(seed)
        corners = tables["roof"]["corners"]
        path = write_mesh(tmp_path / f"{seed}.obj", corners, [range(len(corners))])
        roof = {"shape": "mesh", "file": str(path), "support": "cables", "supports": corners}
        try:
            _, sail = loaded(tables)
        except CaseError:
            continue
        _, mesh = loaded(tables, roof=roof)
        reactions = np.abs(mesh.reactions - sail.reactions).max() / np.abs(sail.reactions).max()
        errors.append([abs(mesh.max_displacement / sail.max_displacement - 1.0), reactions])
    print(f"{len(errors)} sails. Displacement and reactions: median {np.median(errors, axis=0)}")
    print(f"worst {np.max(errors, axis=0)}")
    assert (np.max(errors, axis=0) < [0.01, 0.03]).all()


def test_two_triangles_in_the_wind_are_the_mono_slope(tmp_path):
    corners = read_case("mono-fixed").roof.corner_points
    runs = {"built in": {}}
    for name, shift in (("near", 0.0), ("far", SITE)):
        path = write_mesh(tmp_path / f"{name}.obj", corners + shift, [[0, 1, 2], [0, 2, 3]])
        runs[name] = {"roof": {"shape": "mesh", "file": str(path)}}
    figures = []
    for name, keys in runs.items():
        result = harness.run("mono-fixed", tmp_path / name, overrides=keys, report=False)
        first, last = (result.summary["passes"][end] for end in (0, -1))
        figures.append([first["CL"], last["CL"], last["max_displacement_m"]])
        print(name, np.round(figures[-1], 4), result.warnings)
    # A fresh mesh of one shape is known to move the lift by up to 2.5%.
    assert figures[1:] == pytest.approx(np.array([figures[0]] * 2), rel=0.025)
