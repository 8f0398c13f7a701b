"""Marks a module's numeric constants with MicroPython's ``const``, before it is compiled.

On a Pico, each name costs heap and each use a lookup. The source cannot say ``const`` itself,
since the host runs much of it too.
"""

import ast
from collections.abc import Iterator


def with_const(source: str) -> str:
    """Constants are names in capitals that are bound to a literal once, before any use."""
    module = ast.parse(source)
    mentions = list(_mentions(module))
    lines = source.split("\n")
    for statement in reversed(module.body):
        found = _constants_of(statement)
        first = statement.lineno
        unfit = {name for name, line, binds in mentions if line < first or (binds and line > first)}
        if found and all(name.isupper() and name not in unfit for name in found):
            lines[first - 1 : statement.end_lineno] = [
                f"{name} = const({ast.unparse(value)})" for name, value in found.items()
            ]
    return "\n".join(lines)


def _mentions(module: ast.Module) -> Iterator[tuple[str, int, bool]]:
    """Each name, its line, and whether it is bound there."""
    for node in ast.walk(module):
        match node:
            case ast.Name(name, context):
                yield name, node.lineno, not isinstance(context, ast.Load)
            case ast.arg(name):
                yield name, node.lineno, True


def _constants_of(statement: ast.stmt) -> dict[str, ast.expr]:
    match statement:
        case ast.Assign([ast.Name(name)], value):
            names, values = [name], [value]
        case ast.Assign([ast.Tuple(targets)], value):
            names, values = [ast.unparse(target) for target in targets], _items_of(value)
        case _:
            return {}
    if len(names) != len(values) or not all(map(_is_number, values)):
        return {}
    return dict(zip(names, values, strict=True))


def _items_of(value: ast.expr) -> list[ast.expr]:
    match value:
        case ast.Tuple(items):
            return items
        case ast.Call(ast.Name("range"), bounds) if all(map(_is_number, bounds)):
            return [ast.Constant(k) for k in range(*map(ast.literal_eval, bounds))]
    return []


def _is_number(value: ast.expr) -> bool:
    match value:
        case ast.Constant(int() | float()) | ast.UnaryOp(ast.USub(), ast.Constant(int() | float())):
            return True
    return False
