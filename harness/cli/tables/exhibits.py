"""A report's table and its words, in the terminal."""

from harness.terminal import console, plain, say, table
from postprocess.report.exhibits import Exhibit
from postprocess.report.markup import Grid


def show_exhibit(exhibit: Exhibit) -> None:
    say()
    say(exhibit.heading, "bold")
    say(exhibit.lead)
    if exhibit.grid.rows:
        _show_grid(exhibit.grid)
    for note in exhibit.notes:
        say(note)


def _show_grid(grid: Grid) -> None:
    """Wider than the terminal if need be, since a figure cut in two would be misread."""
    shown, screen = table(*grid.headings), console()
    rows = [[cell if isinstance(cell, str) else cell.text for cell in row] for row in grid.rows]
    for row in rows:
        shown.add_row(*map(plain, row))
    widths = [
        max(map(len, [*heading.split(), *cells]))
        for heading, *cells in zip(grid.headings, *rows, strict=True)
    ]
    for place, (column, width) in enumerate(zip(shown.columns, widths, strict=True)):
        column.width, column.justify = width, "left" if place in grid.words else "right"
    screen.width = max(screen.width, sum(widths) + 3 * len(widths))
    screen.print(shown)
