"""Which files of the package a source file uses, found by reading its imports."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def used_files(*paths):
    found, waiting = set(), list(paths)
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += filter(None, map(_source_of, imported_names(path)))
    return {path.relative_to(ROOT) for path in found}


def _source_of(name):
    module = ROOT / "src" / name.replace(".", "/")
    options = [module.with_suffix(".py"), module / "__init__.py", module.parent.with_suffix(".py")]
    return next((path for path in options if path.is_file()), None)
