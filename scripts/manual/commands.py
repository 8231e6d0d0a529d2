"""The reference of the commands, from the same text that `--help` prints."""

import re
from typing import Any

import typer

from harness.cli.commands import app
from harness.cli.exits import Exit
from scripts.manual.markdown import attribute_docstring, one_line, table

_INTRODUCTION = """\
# Commands

This page has the text that `canopyfsi COMMAND --help` prints. `canopyfsi --version` prints the
version. If a command fails, see [what to do when a run fails](../how-to/failures.md)."""
_EXAMPLE = "Example: "
# Quoted text, an option, a table, or a key or path with a dot, a slash or an equals sign in it.
_LITERAL = re.compile(r"""(?<!\w)'([^']+)'|("[^"]+"|--[a-z-]+|\[\w+\]|\w+(?:[./=][\w-]+)+)""")


def pages() -> dict[str, str]:
    group: Any = typer.main.get_command(app)
    overview = [
        (f"[`{name}`](#canopyfsi-{name})", _paragraphs(command)[0])
        for name, command in group.commands.items()
    ]
    codes = [(code.value, attribute_docstring(Exit, code.name)) for code in Exit]
    parts = [
        _INTRODUCTION,
        table(["Command", "What it does"], overview),
        *(_section(name, command) for name, command in group.commands.items()),
        "## Exit codes",
        table(["Exit code", "Meaning"], codes),
    ]
    return {"reference/commands.md": "\n\n".join(parts) + "\n"}


def _section(name: str, command: Any) -> str:
    arguments = [one.metavar for one in command.params if one.param_type_name == "argument"]
    options = ["[OPTIONS]"] if len(command.params) > len(arguments) else []
    parts = [
        f"## canopyfsi {name}",
        f"```text\n{' '.join(['canopyfsi', name, *arguments, *options])}\n```",
        *_paragraphs(command),
    ]
    if command.params:
        parts.append(table(["Argument or option", "Meaning"], map(_row, command.params)))
    return "\n\n".join(parts)


def _paragraphs(command: Any) -> list[str]:
    return [
        f"Example: `{text.removeprefix(_EXAMPLE)}`" if text.startswith(_EXAMPLE) else _marked(text)
        for text in map(one_line, command.help.split("\n\n"))
    ]


def _row(parameter: Any) -> tuple[str, str]:
    meaning = _marked(parameter.help)
    if parameter.param_type_name == "argument":
        return f"`{parameter.metavar}`", meaning
    value = "" if parameter.is_flag else f" {parameter.metavar}"
    names = [*parameter.opts, *parameter.secondary_opts]
    if parameter.default:
        meaning += f" The default is `{names[0] if parameter.is_flag else parameter.default}`."
    return ", ".join(f"`{name}{value}`" for name in names), meaning


def _marked(text: str) -> str:
    return _LITERAL.sub(lambda match: f"`{match[1] or match[2]}`", text)
