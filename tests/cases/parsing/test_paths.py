"""Keys that name files, and names of files as they are typed on Windows."""

from pathlib import Path

import pytest

from cases.errors import CaseError
from cases.parsing import paths
from cases.parsing.bundled import bundled_cases
from cases.parsing.table import Table
from cases.reading import case_tables, parse_overrides, read_case, validated
from cases.sweeps.reading import read_sweep
from harness.sweeps.clusters.profile import read_profile


@pytest.fixture
def job(tmp_path, monkeypatch):
    """A folder with a case and a mesh in it, seen from another working directory."""
    for name in ("job/roofs/new.obj", "job/studies/new.obj", "here/mine.obj"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "job/case.toml").write_text('[roof]\nfile = "roofs/new.obj"\n')
    monkeypatch.chdir(tmp_path / "here")
    return tmp_path / "job"


class Anything(Table):
    roof: dict


@pytest.mark.parametrize(
    "written",
    [
        '"roofs/new.obj"',
        r"'roofs\new.obj'",
        r'"roofs\\new.obj"',
        r'"roofs\new.obj"',
        r"'.\Roofs\NEW.OBJ'",
        '"~/roofs/new.obj"',
        r"'~\roofs\new.obj'",
    ],
)
def test_a_file_is_found_from_the_case_that_names_it(job, monkeypatch, written):
    monkeypatch.setenv("HOME", str(job))
    (job / "case.toml").write_text(f"[Roof]\nFile = {written}\n")
    assert case_tables("../job/case.toml")["roof"]["file"] in (
        str(job / "roofs/new.obj"),
        str(Path.cwd() / "../job/roofs/new.obj"),
    )


@pytest.mark.parametrize("key", paths.FILE_KEYS)
def test_an_override_is_in_the_working_directory_or_else_beside_the_case(job, key):
    def found(value):
        heading, name = key.split(".")
        return case_tables(job / "case.toml", {key: value})[heading][name]

    assert found(Path("mine.obj")) == str(Path.cwd() / "mine.obj")
    assert found("roofs\new.obj") == str(job / "roofs/new.obj")
    assert found("missing.obj") == str(Path.cwd() / "missing.obj")
    assert found([[1, 2]]) == [[1, 2]]
    (job / "mine.obj").touch()
    assert found("mine.obj") == str(Path.cwd() / "mine.obj")


def test_a_drive_is_found_where_wsl_mounts_it(job, monkeypatch):
    monkeypatch.setattr(paths, "_DRIVES", job.parent)
    (job.parent / "c").symlink_to(job)
    assert paths.locate(r"C:\Roofs\new.obj") == job.parent / "c/roofs/new.obj"


@pytest.mark.parametrize("name", [r"Q:\Jobs\roof.obj", "Q:/Jobs/roof.obj", r"\\nas\jobs\roof.obj"])
def test_a_windows_path_gets_its_mend_unless_the_case_is_a_stored_one(job, name):
    with pytest.raises(CaseError, match=r'roof\.file: .* is a Windows path.*write "roof\.obj"'):
        read_case({"roof": {"file": name}})
    assert validated(Anything, case_tables({"roof": {"file": name, "checksum": "0"}}))
    assert validated(Anything, case_tables({"roof": {"file": name}}, {"roof.file": "mine.obj"}))
    for read in (read_case, read_sweep, read_profile, lambda case: read_sweep({"case": case})):
        with pytest.raises(CaseError, match="is a Windows path"):
            read(name)


def test_two_files_that_differ_in_letter_case_alone_are_not_guessed_between(job):
    (job / "roofs/New.obj").touch()
    assert paths.locate("Roofs/New.obj", job) == job / "roofs/New.obj"
    with pytest.raises(CaseError, match=r"could be .*New\.obj or .*new\.obj"):
        read_case(job / "case.toml", {"roof.file": job / "roofs/NEW.obj"})


def test_a_sweep_names_files_from_its_own_folder_and_shows_them_as_written(job, monkeypatch):
    (job / "studies/sweep.toml").write_text(
        "case = '..\\Case.toml'\nset.neighbours.file = 'walls.obj'\n"
        "variants = [{ name = 'drawn' }, { roof.file = 'new.obj' }]"
    )
    sweep = read_sweep("../job/studies/sweep.toml", parse_overrides(["load.taps=mine.obj"]))
    here = Path.cwd()
    monkeypatch.chdir("/")
    monkeypatch.setattr("cases.sweeps.reading.validated", lambda _, tables: tables)
    drawn, varied = sweep.members
    assert Path(drawn.case()["roof"]["file"]).resolve() == job / "roofs/new.obj"
    assert Path(varied.case()["roof"]["file"]).resolve() == job / "studies/new.obj"
    assert Path(varied.case()["neighbours"]["file"]).resolve() == job / "studies/walls.obj"
    assert varied.case()["load"]["taps"] == str(here / "mine.obj")
    assert (varied.id, varied.values) == ("file=new.obj", {"roof.file": "new.obj"})
    assert drawn.inherited["roof.file"] == "roofs/new.obj"


def test_the_file_on_the_command_line_is_found_likewise(job):
    (job / "roofs/Sail.toml").write_bytes(bundled_cases()["sail"].read_bytes())
    (job / "roofs/site.toml").write_text("jobs = 7")
    assert read_case(r"..\job\roofs\sail.TOML") == read_case("sail")
    assert read_profile(r"..\job\roofs\Site.toml").jobs == 7
