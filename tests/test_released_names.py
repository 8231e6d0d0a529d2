"""A program that was written against a release keeps working."""

import ast
import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest

from tests.released import described, sources

ROOT = Path(__file__).parents[1]
RELEASED = json.loads((ROOT / "tests/data/released-names.json").read_text())
# These two defaults were corrected, since they stopped runs before their loads had settled.
_COUPLING = RELEASED["cases.schema"]
_COUPLING["CouplingTable"] = (
    _COUPLING["CouplingTable"].replace("=12 ", "=40 ").replace("peak", "loads")
)


def accepts(new, old):
    """Whether every call that suits the `old` parameters means the same to the `new` ones."""
    if old is None or new is None:
        return old is None
    new, old = new.split(), old.split()
    new_places, old_places = (
        [w for w in own if w.split("=")[0].isidentifier()] for own in (new, old)
    )

    def keeps(word, was):
        return word == was or word.startswith(f"{was}=")

    return (
        all(map(keeps, new_places, old_places))
        and all(any(keeps(word, was) for word in new) for was in old)
        and all("=" in word or "*" in word or word in old for word in new)
    )


@pytest.mark.parametrize(
    ("new", "old", "expected"),
    [
        ("a b=1 c=2", "a b=1", True),
        ("a b=1 c:=2", "a b", True),
        ("a c=2 b=1", "a b=1", False),
        ("a b=2", "a b=1", False),
        ("a b", "a b=1", False),
        ("a b", "a", False),
        ("a", "a b:=1", False),
        (None, "a", False),
    ],
)
def test_a_changed_signature_is_told_from_an_extended_one(new, old, expected):
    assert accepts(new, old) is expected


@pytest.fixture(scope="module")
def _all_imported():
    """A submodule hides an old name of its package only once it is imported."""
    for module in sources(ROOT):
        import_module(module)


@pytest.mark.usefixtures("_all_imported")
def test_every_released_name_is_at_its_path_with_its_signature():
    broken = []
    for path, names in RELEASED.items():
        module, now = import_module(path), {}
        for name in (name for name in names if "." not in name and hasattr(module, name)):
            now |= described(name, getattr(module, name))
            assert name in dir(module)
        broken += [
            f"{path}:{name} was ({old}), and is ({now.get(name, 'gone')})"
            for name, old in names.items()
            if name not in now or not accepts(now[name], old)
        ]
    assert not broken, "\n".join(broken)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", ["cases.members.layout", "harness.folder", "postprocess.labels", "solvers.surface"]
)
def test_an_old_path_can_be_the_first_import(path):
    name = next(iter(RELEASED[path]))
    subprocess.run([sys.executable, "-c", f"from {path} import *; {name}"], check=True)


@pytest.mark.parametrize("create", [False, True])
def test_a_patch_at_an_old_path_reaches_the_code_and_is_undone(create):
    from cases.meshes import grid

    limit, path = grid.MAX_TRIANGLES, "cases.roofs.grid.MAX_TRIANGLES"
    with mock.patch(path, 10, create=create):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(path, 20)
            grid.limit_triangles(11, 1.0)
        with pytest.raises(ValueError, match="is 10"):
            grid.limit_triangles(11, 1.0)
    assert limit == grid.MAX_TRIANGLES


def test_a_task_from_a_coordinator_of_the_release_can_be_run():
    """As when a queued Slurm job starts after an upgrade."""
    task, ticket, step, lent = pickle.loads((ROOT / "tests/data/released-task.pickle").read_bytes())
    assert (task.__name__, ticket.token, lent.status) == ("run_shared_step", "token", "converged")
    assert step.member.case().wind.speed == step.speed == 25.0


@pytest.mark.slow
def test_the_product_uses_no_old_path():
    """Or the layers that import-linter holds could be passed by."""
    rows = (ROOT / "solvers/moved.txt").read_text().splitlines()
    old = {row.split()[0] for row in rows if row and not row.startswith("#")}
    modules = sources(ROOT)
    for file in modules.values():
        for node in ast.walk(ast.parse(file.read_text())):
            for name in node.names if isinstance(node, ast.ImportFrom) else ():
                is_submodule = f"{node.module}.{name.name}" in modules
                assert is_submodule or not {node.module, f"{node.module}:{name.name}"} & old, file
