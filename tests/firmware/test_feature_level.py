"""The device's code uses nothing that a Pico's MicroPython lacks.

The bundled MicroPython has more features than a Pico's, so it cannot tell. The unix port has the
Pico's feature level, and is asked what its built-in modules and types hold.
"""

import ast
import builtins
import json

import pytest

from myogauge._wearable.installer import bundle
from myogauge._wearable.simulator import run_script

CORE = ["array", "binascii", "builtins", "cmath", "cryptolib", "errno", "gc", "hashlib", "json"]
CORE += ["math", "micropython", "select", "struct", "sys", "uctypes"]
# These differ between ports. tools/check_boards.py checks their use against the Pico's stubs.
OF_THE_PORT = ["bluetooth", "machine", "os", "rp2", "time", "ulab"]
TYPES = (bytearray, bytes, dict, float, int, list, memoryview, set, str, tuple)
# ulab's arrays have these, whatever the built-in types lack.
OF_ARRAYS = {"copy", "itemsize", "shape", "strides", "tobytes", "tolist", "real", "imag"}
# The unix port's additions, and what a Pico has in a place of its own.
UNIX_ONLY = {"atexit", "exc_info", "executable", "mem_current", "mem_peak", "mem_total"}
PICO_ONLY = {"alloc_emergency_exception_buf"}
SURVEY = f"""
import json
found = {{name: dir(__import__(name)) for name in {CORE}}}
found["types"] = sum([dir(t) for t in ({", ".join(t.__name__ for t in TYPES)})], [])
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def offered(plain_micropython):
    found = json.loads(run_script(SURVEY, interpreter=plain_micropython))
    return {name: set(members) - UNIX_ONLY | PICO_ONLY for name, members in found.items()}


class WhatRuns(ast.NodeTransformer):
    """Drops annotations, and the branches for the type checker and the host."""

    def visit_If(self, node):
        if ast.unparse(node.test).startswith(("TYPE_CHECKING", "not ON_MICROPYTHON")):
            node.body = []
        return self.generic_visit(node)

    def generic_visit(self, node):
        for field in ("annotation", "returns"):
            if hasattr(node, field):
                setattr(node, field, None)
        return super().generic_visit(node)


def lacking(sources, offered):
    nodes = [node for source in sources for node in ast.walk(WhatRuns().visit(ast.parse(source)))]
    nodes = [node for node in nodes if not isinstance(node, ast.alias)]
    ours = {getattr(n, "name", None) or getattr(n, "arg", None) for n in nodes}
    ours |= {
        getattr(n, "attr", None) or getattr(n, "id", None)
        for n in nodes
        if isinstance(getattr(n, "ctx", None), ast.Store)
    }
    methods = {name for kind in TYPES for name in dir(kind)} - offered["types"] - OF_ARRAYS - ours
    offered = offered | {"modules": set(CORE) - ours}
    offered = offered | {"methods": methods, "names": set(dir(builtins)) - ours - {"__name__"}}
    return {missing for node in nodes for missing in lacking_at(node, offered)}


def lacking_at(node, offered):
    modules, members = [], []
    match node:
        case ast.Import():
            modules = [alias.name for alias in node.names]
        case ast.ImportFrom(level=0):
            modules = [node.module]
            members = [(node.module, alias.name) for alias in node.names]
        case ast.Attribute(value=ast.Name(id=owner)) if owner in offered["modules"]:
            members = [(owner, node.attr)]
        case ast.Attribute() if node.attr in offered["methods"] and node.attr[0] != "_":
            yield node.attr
        case ast.Name() if node.id in offered["names"]:
            members = [("builtins", node.id)]
    for name in modules:  # A dotted name fails too: built-in modules have no subpackages.
        if name not in CORE + OF_THE_PORT and not name.startswith(bundle.PACKAGES):
            yield name
    yield from (f"{m}.{name}" for m, name in members if m in CORE and name not in offered[m])


@pytest.mark.parametrize("board", bundle.BOARD_PACKAGES)
def test_what_is_installed_needs_nothing_that_a_pico_lacks(offered, board):
    sources = [path.read_text(encoding="utf-8") for path in bundle._sources(board).values()]
    assert len(sources) > 40
    assert lacking(sources, offered) == set()


@pytest.mark.parametrize(
    ("source", "missing"),
    [
        ("from ulab.scipy.signal import sosfilt", "ulab.scipy.signal"),
        ("import itertools", "itertools"),
        ("import math\nmath.hypot(3, 4)", "math.hypot"),
        ("from struct import iter_unpack", "struct.iter_unpack"),
        ("'a.b'.removeprefix('a')", "removeprefix"),
        ("format(1)", "builtins.format"),
    ],
)
def test_each_kind_of_lack_is_found(offered, source, missing):
    assert lacking([source], offered) == {missing}
