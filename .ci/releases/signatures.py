"""Checks that a call of a release's Python package is still a call of today's.

usage: signatures.py OLD_SRC NEW_SRC
"""
import ast
import importlib
import inspect
import sys
from collections.abc import Iterator
from inspect import Parameter

Interface = dict[str, list[Parameter]]

# The defaults that changed to correct a wrong result: an answer of None passed.
CORRECTED_DEFAULTS = {f"dmdpcert.testing.assert_optimal({part})" for part in ("policy", "values", "q")}


def interface(source: str) -> Interface:
    """Maps each public name to its parameters. A class also has a name for each base."""
    sys.path.insert(0, source)
    names: Interface = {}
    for module in map(importlib.import_module, ("dmdpcert", "dmdpcert.testing")):
        for name in module.__all__:
            names.update(describe(f"{module.__name__}.{name}", getattr(module, name)))
    sys.path.pop(0)
    for name in [name for name in sys.modules if name.partition(".")[0] == "dmdpcert"]:
        del sys.modules[name]
    return names


def describe(name: str, value: object) -> Iterator[tuple[str, list[Parameter]]]:
    is_function = inspect.isfunction(value)
    yield name, list(inspect.signature(value).parameters.values()) if is_function else []  # type: ignore[arg-type]
    if not isinstance(value, type):
        return
    for base in value.__mro__[1:]:
        yield f"{name} as a {base.__name__}", []
    if hasattr(value, "_fields"):  # it may be unpacked, so it cannot even grow
        yield f"{name} as the tuple {value._fields}", []
    members = {member: x for kind in reversed(value.__mro__) for member, x in vars(kind).items()}
    for member in {*members, *attributes(value)}:
        if not member.startswith("_"):
            yield from describe(f"{name}.{member}", members.get(member))


def attributes(kind: type) -> list[str]:
    """Returns the attributes that the constructor sets."""
    constructor = vars(kind).get("__init__")
    if not inspect.isfunction(constructor):
        return []
    nodes = ast.walk(ast.parse("if True:\n" + inspect.getsource(constructor)))
    return [node.attr for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)]


def breaks(name: str, old: list[Parameter], new: list[Parameter]) -> Iterator[str]:
    by_name = {parameter.name: parameter for parameter in new}
    for position, was in enumerate(old):
        place = f"{name}({was.name})"
        now = by_name.pop(was.name, None)
        if now is None or now.kind != was.kind:
            yield f"{place} is gone, or is passed in another way"
        elif was.kind == Parameter.POSITIONAL_OR_KEYWORD and new.index(now) != position:
            yield f"{place} has moved"
        elif now.default != was.default and place not in CORRECTED_DEFAULTS:
            yield f"{place} has another default"
    for added in by_name.values():
        if added.default is Parameter.empty and added.kind != Parameter.VAR_KEYWORD:
            yield f"{name}({added.name}) is new, and has no default"


def main() -> None:
    old, new = map(interface, sys.argv[1:])
    found = [f"{name} is gone" for name in old if name not in new]
    found += [text for name in old.keys() & new.keys() for text in breaks(name, old[name], new[name])]
    if found:
        sys.exit("\n".join(sorted(found)))
    print(f"{len(old)} names hold")


if __name__ == "__main__":
    main()
