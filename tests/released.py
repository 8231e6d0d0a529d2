"""The public names of a release, with their signatures.

In a checkout of a new release, `python -m tests.released` prints the list to store.
"""

import ast
import inspect
import json
from enum import Enum
from importlib import import_module
from pathlib import Path
from typing import Protocol

PACKAGES = ("cases", "harness", "postprocess", "solvers")


def sources(root):
    """Each module's path by its name."""
    paths = sorted(path for package in PACKAGES for path in (root / package).rglob("*.py"))
    names = (".".join(path.relative_to(root).with_suffix("").parts) for path in paths)
    return {name.removesuffix(".__init__"): path for name, path in zip(names, paths, strict=True)}


def offered(path):
    """The names that a file defines, or imports in order to pass them on."""
    for node in ast.parse(path.read_text()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.ImportFrom):
            yield from (one.name for one in node.names if one.asname == one.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            yield from (one.id for one in ast.walk(target) if isinstance(one, ast.Name))


def parameters(function):
    """As in `a b=1 *rest c:=...`: a colon marks a keyword, and `...` a default object."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # a class with a built-in constructor
        return None
    words = []
    for one in signature.parameters.values():
        stars = {one.VAR_POSITIONAL: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "")
        is_plain = isinstance(one.default, bool | int | float | str | None)
        default = "=" + (repr(one.default).replace(" ", "_") if is_plain else "...")
        colon = ":" * (one.kind == one.KEYWORD_ONLY)
        words.append(stars + one.name + colon + default * (one.default is not one.empty))
    return " ".join(words)


def described(name, thing):
    """The parameters of a name, and of each public attribute of a class. Data has None."""
    is_class = inspect.isclass(thing) and thing.__module__.startswith(PACKAGES)
    # Python's own constructors of these differ from version to version.
    has_own_call = is_class and not (issubclass(thing, Enum) or Protocol in thing.__bases__)
    found = {name: parameters(thing) if has_own_call or inspect.isfunction(thing) else None}
    if is_class:
        ours = [base for base in thing.__mro__ if base.__module__.startswith(PACKAGES)]
        own = [key for base in ours for key in vars(base) if not key.startswith("model_")]
        own += [key for base in ours for key in inspect.get_annotations(base)]
        for key in sorted(key for key in own if not key.startswith("_")):
            value = getattr(thing, key, None)
            is_method = inspect.isfunction(value) or inspect.ismethod(value)
            found[f"{name}.{key}"] = parameters(value) if is_method else None
    return found


if __name__ == "__main__":
    release = {}
    for module, path in sources(Path.cwd()).items():
        release[module] = {}
        for name in (name for name in offered(path) if not name.startswith("_")):
            release[module] |= described(name, getattr(import_module(module), name))
    print(json.dumps(release, indent=0))
