"""The manual names only files and folders that exist."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
_PATH = re.compile(
    r"(?<![\w/-])(?:\.\./)?((?:cases|harness|postprocess|solvers|tests)/[\w./-]*)(<?)"
)


def test_every_path_in_the_manual_exists():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    found = [(page.name, *match) for page in pages for match in _PATH.findall(page.read_text())]
    named = {(page, path.rstrip(".")) for page, path, is_pattern in found if not is_pattern}
    assert ("architecture.md", "cases/codes/") in named
    assert not [(page, path) for page, path in named if not (ROOT / path).exists()]
