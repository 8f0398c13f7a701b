"""Makes the built-ins that a module calls most its own globals, before it is compiled.

MicroPython finds a built-in only after it has searched the module's globals in vain, and then a
long table. That takes five to ten times as long as finding a global.
"""

import ast

_FREQUENT = ("abs", "any", "float", "int", "len", "max", "min", "round", "sum")


def with_built_ins_bound(source: str) -> str:
    called = {
        node.func.id
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
    }
    # First, so that a module's own binding of such a name still wins.
    return "".join(f"{name} = {name}\n" for name in _FREQUENT if name in called) + source
