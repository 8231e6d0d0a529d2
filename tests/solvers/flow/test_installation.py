import pytest

from solvers.flow.errors import FlowError
from solvers.flow.installation import find_openfoam


def test_the_real_openfoam_is_found():
    assert (find_openfoam().home / "etc/controlDict").is_file()


@pytest.mark.parametrize(
    ("banner", "version", "solver", "wall"),
    [
        ("Using: OpenFOAM- (1912) - visit", "v1912", "simpleFoam", "nutkAtmRoughWallFunction"),
        ("Using: OpenFOAM-v2406 (2406) - visit", "v2406", "simpleFoam", "atmNutkWallFunction"),
        ("Using: OpenFOAM-12 (see", "12", "foamRun", "nutkAtmRoughWallFunction"),
    ],
)
def test_one_loaded_in_the_shell_wins(tmp_path, monkeypatch, shadow, banner, version, solver, wall):
    (tmp_path / "etc").mkdir()
    (tmp_path / "etc/controlDict").touch()
    monkeypatch.setenv("WM_PROJECT_DIR", str(tmp_path))
    shadow("blockMesh", f"echo '{banner}'")
    shadow(solver, "true")
    found = find_openfoam()
    assert (found.home, found.version) == (tmp_path, version)
    assert (found.dialect.solver, found.dialect.rough_wall) == (solver, wall)


@pytest.mark.parametrize(
    ("script", "words"),
    [("echo 'Using: OpenFOAM-8 (see'", "too old"), ("echo no libfoo; exit 127", "no libfoo")],
)
def test_an_unusable_one_is_refused(shadow, script, words):
    shadow("blockMesh", script)
    with pytest.raises(FlowError, match=words):
        find_openfoam()


def test_a_stale_environment_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("WM_PROJECT_DIR", str(tmp_path))
    with pytest.raises(FlowError, match="WM_PROJECT_DIR"):
        find_openfoam()
