import ast
import graphlib
from pathlib import Path

import dmdpcert


def imported_modules(path):
    """Also those that are imported only within a function, or for a type checker."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield from [node.module] if node.module else [alias.name for alias in node.names]


def test_the_package_has_no_import_circle():
    graph = {path.stem: set(imported_modules(path)) for path in Path(dmdpcert.__file__).parent.glob("*.py")}
    order = list(graphlib.TopologicalSorter(graph).static_order())  # raises CycleError
    assert order.index("_errors") < order.index("_solve") and set(order) == set(graph)
