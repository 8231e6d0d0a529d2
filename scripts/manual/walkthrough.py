"""Following a page of the manual from top to bottom, in an empty folder, as a reader would.

A block with a `title` is saved as that file. A `sh` block is run by bash, and a `python` block is
run after the page's earlier ones. A comment on the line above a block or a picture can say more:

    <!-- not run: the reason -->
    <!-- exit 2 -->                        The commands must end with this code.
    <!-- printed -->                       This block is what the last one printed,
    <!-- printed from "A" to "B" -->       or those lines of it. `from` or `to` may stand alone.
    <!-- picture: model.png -->            The picture is this file, or a screenshot of this page.
"""

import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from scripts.manual import ROOT

PART = re.compile(
    r"^(?:<!-- (?P<note>[^\n]*) -->\n)?"
    r"(?:```(?P<language>\w*)(?: title=\"(?P<file>[^\"]+)\")?\n(?P<code>.*?)^```$"
    r"|!\[[^\]]*\]\((?P<picture>[^)]+)\))",
    re.MULTILINE | re.DOTALL,
)
_COLUMNS = 80
# As in a terminal, a failed command does not stop the next, which may be the one that tidies up.
_SHELL = "trap 'code=$?' ERR\n{}\nexit ${{code:-0}}"


@dataclass
class Walkthrough:
    """`text` is the page with its printed output brought up to date."""

    page: Path
    text: str = ""
    pictures: dict[Path, bytes] = field(default_factory=dict)
    _printed: str = ""
    _names: dict[str, Any] = field(default_factory=dict)

    def follow(self, part: re.Match[str]) -> str:
        note, code = part["note"] or "", part["code"]
        if note.startswith("printed"):
            return f"<!-- {note} -->\n```text\n{excerpt(self._printed, note)}\n```"
        if note.startswith("picture: "):
            target = (self.page.parent / part["picture"]).resolve()
            self.pictures[target] = _picture(Path(note.removeprefix("picture: ")))
        elif part["file"]:
            Path(part["file"]).write_text(code, encoding="utf-8")
        elif is_run(part) and part["language"] == "sh":
            self._printed = _run_shell(code, int(note.removeprefix("exit ") or 0))
        elif is_run(part):
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(compile(code, self.page.name, "exec"), self._names)
            self._printed = printed.getvalue()
        return part[0]


def is_run(part: re.Match[str]) -> bool:
    return part["language"] in ("sh", "python") and not (part["note"] or "").startswith("not run: ")


def has_steps(page: Path) -> bool:
    return any(map(is_run, PART.finditer(page.read_text(encoding="utf-8"))))


def walk_through(page: Path) -> Walkthrough:
    walk, before = Walkthrough(page), Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            # The two things in a checkout that the manual's commands name.
            Path(".venv").symlink_to(sys.prefix)
            Path("slurm").symlink_to(ROOT / "slurm")
            walk.text = PART.sub(walk.follow, page.read_text(encoding="utf-8"))
        finally:
            os.chdir(before)
    return walk


def excerpt(printed: str, note: str) -> str:
    lines = [line.rstrip() for line in printed.splitlines()]
    for end, words in re.findall(r'(from|to) "([^"]+)"', note):
        found = next((n for n, line in enumerate(lines) if words in line), None)
        if found is None:
            raise LookupError(f"{words!r} was not printed:\n{printed}")
        lines = lines[found:] if end == "from" else lines[: found + 1]
    lines = textwrap.dedent("\n".join(lines)).strip("\n").splitlines()
    return "\n".join(map(_wrapped, lines))


def _wrapped(line: str) -> str:
    """A line that begins with a label, as those of `check` do, keeps its text in one column."""
    label = re.match(r".{1,10}  (?=\S)", line)
    indent = " " * (label.end() if label else 0)
    return textwrap.fill(line, _COLUMNS, subsequent_indent=indent, break_on_hyphens=False)


def _run_shell(code: str, expected: int) -> str:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", _SHELL.format(code)],
        env=os.environ | {"PATH": path, "COLUMNS": str(_COLUMNS)} | _same_round_off(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    if done.returncode != expected:
        raise RuntimeError(f"exit {done.returncode}, not {expected}, from:\n{code}\n{done.stdout}")
    return done.stdout.replace(f"{Path.cwd()}{os.sep}", "")


def _same_round_off() -> dict[str, str]:
    """OpenBLAS picks its kernels by processor, and the flow turns their round-off into a last
    printed digit. The Haswell kernels run on every processor that has AVX2."""
    processor = Path("/proc/cpuinfo")
    has_avx2 = processor.exists() and "avx2" in processor.read_text(encoding="utf-8").split()
    return {"OPENBLAS_CORETYPE": "Haswell"} if has_avx2 else {}


def _picture(source: Path) -> bytes:
    if source.suffix != ".html":
        return source.read_bytes()
    from tests.browser import chromium, open_report

    with chromium(Path.cwd() / "browser") as browser:
        open_report(browser, source.resolve())
        return browser.get_screenshot_as_png()
