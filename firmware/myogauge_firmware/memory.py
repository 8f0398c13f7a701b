"""The heap's plan. docs/firmware.md explains it.

MicroPython never moves an object, so what lasts must be made together and kept apart from garbage.
"""

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Half a minute of eight channels. The flash takes over when half of it is full.
BACKLOG_BYTES = 8192
# For the passing arrays of a recording, and the notifications that the radio's stack queues.
WORKING_BYTES = 20_000

_PROBE_ITEMS = 4096
_gc: "Any" = gc  # MicroPython's has more functions than CPython's.


class packed:  # noqa: N801
    """Collects so often that what is made in the ``with`` block fills the heap from its start.

    Otherwise it would lie scattered among the garbage, and split the free memory into scraps.
    Each collection takes some 40 ms, and up to ``garbage_bytes`` are left as gaps.
    """

    def __init__(self, garbage_bytes: int = 8192) -> None:
        self._garbage_bytes = garbage_bytes

    def __enter__(self) -> None:
        gc.collect()
        self._earlier_threshold = _gc.threshold()
        _gc.threshold(self._garbage_bytes)

    def __exit__(self, *_: object) -> None:
        _gc.threshold(self._earlier_threshold)
        gc.collect()


def forget_modules(*prefixes: str) -> None:
    """Free the code that only the boot needed. Whatever an object still uses stays alive."""
    names = [name for name in sys.modules if name.startswith(prefixes)]
    for name in sorted(names, reverse=True):
        del sys.modules[name]
        package, _, attribute = name.rpartition(".")
        delattr(sys.modules[package], attribute)


def free_bytes() -> int:
    gc.collect()
    return int(_gc.mem_free())


def fill_gaps() -> object:
    """Take the small gaps among the lasting objects, for as long as the result is kept.

    The allocator searches from the heap's first free block. While that is a gap too small for
    what is wanted, each allocation walks past all that lasts, which triples a recording's work.
    """
    # Only the stretch beyond the lasting objects has room for this.
    beyond = id((None,) * min(free_bytes() // 32, _PROBE_ITEMS))
    gc.collect()
    fillers: Any = ()
    while id(fillers) < beyond or not fillers:
        for _ in range(16):
            fillers = (fillers,)  # Each takes one block.
    return fillers
