"""What `canopyfsi pergola` and `canopyfsi codes` print."""

from pathlib import Path

from cases.errors import CaseError
from cases.schema import Case
from harness.cli.tables.exhibits import show_exhibit
from harness.terminal import say, say_warnings
from postprocess.design.code_values import no_table_for, provisions_of, read_areas
from postprocess.report.exhibits import code_exhibits
from postprocess.report.pergola_page import headline, meaning, pergola_exhibits
from postprocess.results.pergola import TABLE, PergolaResult


def show_pergola(result: PergolaResult, folder: Path) -> None:
    summary = result.summary
    if summary["title"]:
        say(summary["title"], "bold")
    for exhibit in pergola_exhibits(summary):
        show_exhibit(exhibit)
    say()
    say_warnings(*result.warnings)
    say(summary["scope"])
    say(headline(summary), "bold")
    say(meaning(summary))
    say(f"Table: {folder / TABLE}")


def show_codes(case: Case, areas: list[str]) -> None:
    sizes = read_areas(areas)
    covered = provisions_of(case, sizes)
    if not (covered or case.exposure):
        raise CaseError(no_table_for(case))
    if case.title:
        say(case.title, "bold")
    for exhibit in code_exhibits(case, sizes):
        show_exhibit(exhibit)
    if not covered:
        say(f"{no_table_for(case)}.")
    if site := case.exposure:
        say_warnings(*site.warnings)
